import { bundlerTasks } from "../../src/options";
import { pruneApplication } from "../../src/transform/prune";

/** Prunes these chunks as a bundler's plugin with these options would. */
export const prune = (chunks, options) =>
  pruneApplication({ chunks, root: ".", outputFolder: "." }, bundlerTasks(options, "applications").prune);
