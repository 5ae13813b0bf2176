// `import tree from "./file.js?tree"` gives the file's statements as JSON. The build and Vitest both use this.
// Parsing the prelude would cost every process a fifth of a second, and reading its JSON costs a twentieth of that.
import { parse } from "@babel/parser";
import { readFileSync } from "node:fs";
import { basename, dirname } from "node:path";

const PLACES = new Set(["start", "end", "loc", "raw", "rawValue", "parenStart"]);

export function treeModuleFor(path) {
  const { body } = parse(readFileSync(path, "utf8"), { sourceType: "module", attachComment: false }).program;
  // Imports and exports are there for editors and the linter. All the prelude's files share one scope.
  const statements = body
    .filter(({ type }) => type !== "ImportDeclaration")
    .map((statement) => ({
      ...(statement.declaration ?? statement),
      place: `${basename(dirname(path))}/${basename(path)}:${statement.loc.start.line}`,
    }));
  const json = JSON.stringify(statements, function (key, value) {
    // A template's `raw` text is part of its value.
    return PLACES.has(key) && !("cooked" in this) ? undefined : value;
  });
  return `export default ${JSON.stringify(json)};`;
}
