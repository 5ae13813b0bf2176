import { UserError } from "../errors";
import { bundleWithEsbuild, type BundleJob } from "../package/bundle";
import { consumerOf, listExports, sampleOf } from "../package/exports";
import type { Package } from "../package/open";

const SAMPLE_SIZE = 8;

/** The minified bytes of an import of one export, under the field as it was and as it is. */
export interface Change {
  readonly name: string;
  readonly before: number;
  readonly after: number;
}

/** Of some exports, the one whose size changes most when bundlers may skip these files. Undefined if none changes. */
export async function findLargestChange(opened: Package, skippable: ReadonlySet<string>): Promise<Change | undefined> {
  const { files } = opened;
  const weigh = async (job: BundleJob, consumer: string) =>
    Buffer.byteLength((await bundleWithEsbuild(job, [consumer]))[0]!.code);
  const changes: Change[] = [];
  try {
    for (const item of sampleOf(listExports(opened), SAMPLE_SIZE)) {
      const consumer = consumerOf([item]);
      const [before, after] = await Promise.all([weigh({ files }, consumer), weigh({ files, skippable }, consumer)]);
      if (before !== after) changes.push({ name: item.name, before, after });
    }
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
  }
  return changes.sort((a, b) => Math.abs(b.after - b.before) - Math.abs(a.after - a.before))[0];
}
