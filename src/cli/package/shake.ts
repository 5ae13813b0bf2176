import type { Trust } from "../../effects";
import { shakeModule, type Output } from "../../standalone";
import { display, UserError } from "../errors";
import type { Graph } from "./graph";

/** What `shakedown fix` makes of one module's code. */
export function shake(graph: Graph, path: string, code: string, trust?: Trust): Output | undefined {
  try {
    return shakeModule(code, path.replace(/\.\w+$/, ".mjs"), { trust, cycles: graph.mayBeInCycle(path) }).output;
  } catch (error) {
    const { loc, message } = error as Error & { loc?: { line: number; column: number } };
    if (error instanceof RangeError) throw new UserError(`${display(path)}: it nests too deeply for Babel.`);
    if (!loc) throw error;
    const problem = message.split("\n")[0]!.replace(/^.*?\.mjs: | \(\d+:\d+\):?$/g, "");
    throw new UserError(
      `${display(path)}:${loc.line}:${loc.column + 1}: ${problem}. Compile it to standard JavaScript first.`,
    );
  }
}
