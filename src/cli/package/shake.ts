import type { AnnotateOptions } from "../../options";
import { shakeModule, type Output } from "../../plugin/standalone";
import { restoreKeepComments } from "../keep-comments";
import type { Graph } from "./graph";
import { fromBabel, type EsModule } from "./modules";

/** What `shakedown fix` makes of a module's source, or of its compiled form. */
export function shake(graph: Graph, module: EsModule, code: string, options: AnnotateOptions = {}): Output | undefined {
  const { path } = module;
  const restoreComments = code === module.source ? restoreKeepComments(module) : undefined;
  try {
    return shakeModule(code, { path, snapshot: graph.snapshot, restoreComments }, options).output;
  } catch (error) {
    throw fromBabel(error, path);
  }
}
