import type * as t from "@babel/types";
import type { AnnotateOptions } from "../../../options";
import type { Reprinted } from "../../../syntax/printer";
import { unlink } from "../../../transform/classify/omission";
import { annotateText, whyTooLarge } from "../../../transform/text";
import { restoreKeepComments } from "../keep-comments";
import type { Progress } from "../terminal";
import type { Graph } from "./graph";
import { fromBabel, type EsModule } from "./modules";

/** What `shakedown fix` makes of a module's source, or of its compiled form. `leftOut` are the files that it deletes. */
export function shake(
  graph: Graph,
  module: EsModule,
  code: string,
  options: AnnotateOptions,
  leftOut: ReadonlySet<string> = new Set(),
): Reprinted | undefined {
  const { path } = module;
  const { snapshot } = graph;
  const prepare = (program: t.Program) => {
    if (code === module.source) restoreKeepComments(module, program);
    return unlink(program, path, leftOut, snapshot);
  };
  try {
    return annotateText(code, { path, snapshot, prepare, isSkippable: graph.declaredPure.has(path) }, options).output;
  } catch (error) {
    throw fromBabel(error, path);
  }
}

/** The code that a bundler would get after `fix`, for each module that would change. */
export function shakeAll(graph: Graph, options: AnnotateOptions, progress: Progress): Map<string, string> {
  const shaken = new Map<string, string>();
  [...graph.modules.values()].forEach((module, at) => {
    progress.show("Analysing files", at, graph.modules.size);
    const isFixable = module.kind === "module" && !module.mayBeScript && !whyTooLarge(module.source);
    const output = isFixable && shake(graph, module, module.compiled.code, options);
    if (output) shaken.set(module.path, output.code);
  });
  return shaken;
}
