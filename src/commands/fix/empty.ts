import { join } from "node:path";
import { isCode, parseFile } from "../../project";
import { isRuntimeFree } from "../../transform/classify";
import { Omissions } from "../../transform/classify/omission";
import { sourceFileOf } from "../../transform/source-file";
import { readText } from "../files";
import type { PackageFiles } from "../package/files";
import { fromBabel } from "../package/modules";
import { publishedFiles } from "../package/published";

const ENTRY_FIELDS = ["exports", "imports", "main", "module", "browser", "react-native", "bin"];
const LONGEST_EMPTY_MODULE = 20_000;

const stringsIn = (value: unknown): string[] =>
  typeof value === "string"
    ? [value]
    : Object.entries(value ?? {}).flatMap(([key, inner]) => (key === "types" ? [] : stringsIn(inner)));

function parse(path: string) {
  const { text } = readText(path);
  try {
    return sourceFileOf(parseFile(text, path), text, path);
  } catch (error) {
    throw fromBabel(error, path);
  }
}

/** The modules with no runtime code that can be deleted, once the `editable` ones no longer load them. */
export async function findEmpty(
  root: string,
  files: PackageFiles,
  inputs: readonly string[],
  editable: ReadonlySet<string>,
): Promise<Set<string>> {
  const isEmpty = (path: string, module = files.modules.get(path)) => {
    if (module?.kind !== "module" || module.source.length > LONGEST_EMPTY_MODULE || module.source.startsWith("#!")) {
      return false;
    }
    const file = parse(path);
    return isRuntimeFree(file) && file.ast.program.directives.every(({ value }) => value.value === "use strict");
  };
  const omissions = new Omissions(
    inputs.filter((path) => isEmpty(path)),
    files.snapshot,
  );
  if (omissions.files.size === 0) return omissions.files;

  const manifest = files.snapshot.manifestAbove(join(root, "package.json")).fields;
  for (const target of ["index.js", ...ENTRY_FIELDS.flatMap((field) => stringsIn(manifest[field]))]) {
    omissions.keepNamed(join(root, target));
  }
  const published = await publishedFiles({ root, manifest, entries: [] });
  for (const path of new Set([...inputs, ...published, ...files.modules.keys()])) {
    if (isCode(path)) omissions.consider(path, parse(path).ast.program, editable.has(path));
  }
  return omissions.files;
}
