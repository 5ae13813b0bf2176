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
export function fixAll(
  { files, settings, progress }: Package,
  paths = [...files.modules.keys()],
): Map<string, Reprinted> {
  const fixed = new Map<string, Reprinted>();
  paths.forEach((path, at) => {
    progress.show("Analysing files", at, paths.length);
    const module = files.modules.get(path);
    const isFixable = module?.kind === "module" && !module.mayBeScript;
    const output = isFixable && fixModule(files, module, module.compiled.code, settings);
    if (output) fixed.set(path, output);
  });
  return fixed;
}
