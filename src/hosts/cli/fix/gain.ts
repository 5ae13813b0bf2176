import { UserError } from "../errors";
import { bareImport, bundleWithEsbuild } from "../package/bundle";
import { findTarget } from "../package/entries";
import type { Graph } from "../package/graph";
import { formatBytes } from "../terminal";

/** What a consumer can import of these modules: the package's entries, or any of them if none is one. */
function entriesAmong(root: string, modules: readonly string[]): readonly string[] {
  try {
    const files = new Set(findTarget(root, "base").entries.flatMap((entry) => entry.files));
    return modules.some((path) => files.has(path)) ? modules.filter((path) => files.has(path)) : modules;
  } catch (error) {
    if (error instanceof UserError) return modules;
    throw error;
  }
}

/** The closing line of `fix`: what a consumer's bundler, which believes `sideEffects`, keeps before and after. */
export async function describeGain(
  root: string,
  graph: Graph,
  modules: readonly string[],
  fixed: ReadonlyMap<string, string>,
): Promise<string> {
  const entries = entriesAmong(root, modules);
  const cost = async (overrides?: ReadonlyMap<string, string>) => {
    const [bundle] = await bundleWithEsbuild({ graph, isStrict: false, overrides }, [bareImport(entries)]);
    return formatBytes(Buffer.byteLength(bundle!.code));
  };
  try {
    const [before, after] = await Promise.all([cost(), cost(fixed)]);
    const gain = `A bare import costs ${before} before, and ${after} after.`;
    return entries.some((path) => graph.declaredPure.has(path))
      ? `${gain} \`sideEffects\` lets bundlers skip unused files, so run \`shakedown size\` for the gain on each export.`
      : gain;
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return `The cost of a bare import is not known: ${error.message}`;
  }
}
