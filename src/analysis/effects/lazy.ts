import type * as Interpreter from "./analyze";
import load from "./analyze?lazy";

/** The interpreter and its prelude are most of the package, and many builds have no file that needs them. */
export const analyze: typeof Interpreter.analyze = (outline, settings) =>
  (load() as typeof Interpreter).analyze(outline, settings);
