import type { Trust } from "../../effects";
import { shakeModule, type Output } from "../../standalone";
import type { Graph } from "./graph";
import { fromBabel } from "./modules";

/** What `shakedown fix` makes of one module's code. */
export function shake(graph: Graph, path: string, code: string, trust?: Trust): Output | undefined {
  try {
    return shakeModule(code, path.replace(/\.\w+$/, ".mjs"), { trust, cycles: graph.mayBeInCycle(path) }).output;
  } catch (error) {
    throw fromBabel(error, path);
  }
}
