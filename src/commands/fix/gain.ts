import { UserError } from "../errors";
import { bareImport, bundleWithEsbuild, type BundleJob } from "../package/bundle";
import { findTarget } from "../package/entries";
import type { PackageFiles } from "../package/files";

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

/** The minified bytes of a bare import, for a bundler that believes `sideEffects`. Or why they are not known. */
export type BareCost = { readonly before: number; readonly after: number; readonly isSkippable: boolean } | string;

export async function weighBareImport(
  root: string,
  files: PackageFiles,
  modules: readonly string[],
  fixed: BundleJob["overrides"],
): Promise<BareCost> {
  const entries = entriesAmong(root, modules);
  const cost = async (overrides?: BundleJob["overrides"]) =>
    Buffer.byteLength((await bundleWithEsbuild({ files, overrides }, [bareImport(entries)]))[0]!.code);
  try {
    const [before, after] = await Promise.all([cost(), cost(fixed)]);
    return { before, after, isSkippable: entries.some((path) => files.declaredPure.has(path)) };
  } catch (error) {
    if (error instanceof UserError) return error.message;
    throw error;
  }
}
