import { UserError } from "../errors";
import { listExports } from "../package/exports";
import type { Package } from "../package/open";
import { measureExports } from "../size/measure";
import { formatBytes, type Progress } from "../terminal";

const SAMPLE_SIZE = 32;
const LEAST_GAIN = { bytes: 200, share: 0.2 };

/** Under `sideEffects: false` a bare import is free, and yet one export may pay for all its neighbours. */
export async function describeHiddenCost(opened: Package, progress: Progress): Promise<string | undefined> {
  if (opened.graph.declaredPure.size === 0) return undefined;
  try {
    const exports = await listExports(opened);
    const sample = exports.filter((_, at) => at % Math.ceil(exports.length / SAMPLE_SIZE) === 0);
    const rows = await measureExports(opened, sample, progress);
    const [best] = rows
      .map(({ name, today, afterFix }) => ({ name, before: today.minified, after: afterFix.minified }))
      .filter(({ before, after }) => before - after >= Math.max(LEAST_GAIN.bytes, before * LEAST_GAIN.share))
      .sort((a, b) => a.after / a.before - b.after / b.before);
    return (
      best &&
      `\`shakedown fix\` would take an import of ${best.name} from ${formatBytes(best.before)} to ${formatBytes(best.after)}. \`shakedown size\` shows every export.`
    );
  } catch (error) {
    if (error instanceof UserError) return undefined;
    throw error;
  }
}
