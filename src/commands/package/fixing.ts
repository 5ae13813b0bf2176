import type * as t from "@babel/types";
import type { AnnotateSettings } from "../../options";
import type { Reprinted } from "../../syntax/printer";
import { annotateText } from "../../transform/annotate-text";
import { unlink } from "../../transform/classify/omission";
import { restoreKeepComments } from "../keep-comments";
import type { PackageFiles } from "./files";
import { fromBabel, type EsModule } from "./modules";
import type { Package } from "./open";

/** What `shakedown fix` makes of a module's source, or of its compiled form. `leftOut` are the files that it deletes. */
export function fixModule(
  { snapshot, declaredPure }: PackageFiles,
  module: EsModule,
  code: string,
  settings: AnnotateSettings,
  leftOut: ReadonlySet<string> = new Set(),
): Reprinted | undefined {
  const { path } = module;
  const prepare = (program: t.Program) => {
    if (code === module.source) restoreKeepComments(module, program);
    return unlink(program, path, leftOut, snapshot);
  };
  try {
    return annotateText(code, { path, snapshot, prepare, isSkippable: declaredPure.has(path) }, settings).output;
  } catch (error) {
    throw fromBabel(error, path);
  }
}

/** The code that a bundler would get after `fix`, for each of these modules that would change. */
export const fixSome = (opened: Package, paths: readonly string[]): Map<string, Reprinted> =>
  new Map(fixEach(opened, paths));

/** The same for every module, without the mappings, which would keep each module's tree in memory. */
export const fixAll = (opened: Package): Map<string, { readonly code: string }> =>
  new Map(Array.from(fixEach(opened, [...opened.files.modules.keys()]), ([path, { code }]) => [path, { code }]));

function* fixEach({ files, settings, progress }: Package, paths: readonly string[]): Generator<[string, Reprinted]> {
  for (const [at, path] of paths.entries()) {
    progress.show("Analysing files", at, paths.length);
    const module = files.modules.get(path);
    const isFixable = module?.kind === "module" && !module.mayBeScript;
    const output = isFixable && fixModule(files, module, module.compiled.code, settings);
    if (output) yield [path, output];
  }
}
