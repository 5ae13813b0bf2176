import { UserError } from "../errors";
import { listExports, sampleOf } from "../package/exports";
import type { Package } from "../package/open";
import { measureExports } from "../size/measure";

const SAMPLE_SIZE = 32;
const LEAST_GAIN = { bytes: 200, share: 0.2 };

/** The minified bytes of an import of one export, before and after `fix`. */
export interface Gain {
  readonly name: string;
  readonly before: number;
  readonly after: number;
}

/** Under `sideEffects: false` a bare import is free, and yet one export may pay for all its neighbours. */
export async function findHiddenCost(opened: Package): Promise<Gain | undefined> {
  if (opened.files.declaredPure.size === 0) return undefined;
  const sample = sampleOf(listExports(opened), SAMPLE_SIZE);
  try {
    return (await measureExports(opened, sample))
      .map(({ name, today, afterFix }) => ({ name, before: today.minified, after: afterFix.minified }))
      .filter(({ before, after }) => before - after >= Math.max(LEAST_GAIN.bytes, before * LEAST_GAIN.share))
      .sort((a, b) => a.after / a.before - b.after / b.before)[0];
  } catch (error) {
    if (error instanceof UserError) return undefined;
    throw error;
  }
}
