import { findSuggestion } from "@babel/helper-validator-option";
import { display, UserError } from "../errors";
import { bundleWithEsbuild, type Build } from "./bundle";
import type { Package } from "./open";

export interface Export {
  readonly subpath: string;
  readonly file: string;
  readonly name: string;
}

/** The bundler follows `export *` for us, but that passes on no default export. */
export async function listExports({ graph, entries }: Package): Promise<Export[]> {
  const build: Build = { graph, isStrict: false };
  const namesIn = (file: string) => {
    const module = graph.modules.get(file);
    return module?.kind === "module" ? [...module.exports] : [];
  };
  const barrels = entries.filter(({ file }) => namesIn(file).includes("*"));
  const bundles = await bundleWithEsbuild(
    build,
    barrels.map(({ file }) => `export * from ${JSON.stringify(file)};`),
  );
  return entries.flatMap((entry) => {
    const own = namesIn(entry.file);
    const named = bundles[barrels.indexOf(entry)]?.exports ?? own.filter((name) => name !== "default").sort();
    return [...named, ...own.filter((name) => name === "default")].map((name) => ({ ...entry, name }));
  });
}

/** The export of this name, from the main entry if that has one. Of its conditions, the most general comes last. */
export function findExport(exports: readonly Export[], name: string): Export {
  const found = exports.filter((each) => each.name === name);
  if (found[0]) return found.findLast(({ subpath }) => subpath === ".") ?? found[0];
  const hint = exports[0]
    ? ` Did you mean ${JSON.stringify(
        findSuggestion(
          name,
          exports.map((each) => each.name),
        ),
      )}?`
    : "";
  throw new UserError(
    `${display(exports[0]?.file ?? ".")}: there is no export ${JSON.stringify(name)}.${hint} \`shakedown size\` lists them all.`,
  );
}

/** An application that uses these exports and no other. */
export const consumerOf = (exports: readonly Pick<Export, "file" | "name">[]): string =>
  exports.map(({ file, name }) => `export { ${JSON.stringify(name)} } from ${JSON.stringify(file)};`).join("\n");
