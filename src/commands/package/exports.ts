import { findSuggestion } from "@babel/helper-validator-option";
import { splitIntoUnits } from "../../syntax";
import { display, UserError } from "../errors";
import { parseModuleOf } from "./modules";
import type { Package } from "./open";

export interface Export {
  readonly subpath: string;
  readonly file: string;
  readonly name: string;
}

/** By default, the exports of the files that a production build gets. */
export const listExports = (
  { files, entries }: Package,
  chosen: Package["entries"] = entries.filter(({ isTaken }) => isTaken),
): Export[] =>
  chosen.flatMap(({ subpath, file }) =>
    files.graph
      .exportsOf(file)
      .sort()
      .map((name) => ({ subpath, file, name })),
  );

/** At most this many exports, evenly spread. */
export const sampleOf = (exports: readonly Export[], size: number): Export[] =>
  exports.filter((_, at) => at % Math.ceil(exports.length / size) === 0);

/** The export of this name, from the main entry if that has one. */
export function findExport(exports: readonly Export[], name: string): Export {
  const found = exports.filter((each) => each.name === name);
  if (found[0]) return found.find(({ subpath }) => subpath === ".") ?? found[0];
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

/**
 * An export that a bundler gives the same code for, nearer to where it is defined. That saves linking a barrel of hundreds
 * of files for each of its names. A file can be passed over if it holds no code, and all that it loads may be skipped.
 */
export function shortcutsIn({ files }: Package): (exported: Export) => Export {
  const { graph, modules, declaredPure } = files;
  const answers = new Map<string, boolean>();
  const isMereBarrel = (path: string, module = modules.get(path)) => {
    if (!answers.has(path)) {
      const hasNoCode =
        module?.kind === "module" && splitIntoUnits(parseModuleOf(module)).every(({ kind }) => kind === "passive");
      answers.set(path, hasNoCode);
    }
    return answers.get(path)!;
  };
  const isSkippable = new Map<string, boolean>();
  return (exported) => {
    const { file } = exported;
    if (!isSkippable.has(file)) {
      isSkippable.set(
        file,
        [...files.loadedBy(file)].every((path) => declaredPure.has(path)),
      );
    }
    const way = isSkippable.get(file) ? graph.wayTo(file, exported.name).filter(({ name }) => name !== "*") : [];
    const nearest = way.find((step) => step === way.at(-1) || !isMereBarrel(step.path));
    return nearest ? { ...exported, file: nearest.path, name: nearest.name } : exported;
  };
}
