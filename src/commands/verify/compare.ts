import { availableParallelism } from "node:os";
import { isDeepStrictEqual } from "node:util";
import { bundleWithEsbuild } from "../package/bundle";
import { fixAll } from "../package/fixing";
import type { Package } from "../package/open";

const BATCH_SIZE = 32;
const LONGEST_LINE = 200;

export interface Comparison {
  /** For each probe that differs, the first difference. */
  readonly differences: Map<string, string>;
  /** For each probe that throws both before and after, what it throws. */
  readonly unloadable: Map<string, string>;
  /** How many files `fix` changes. */
  readonly changed: number;
}

/** Bundles each probe before and after `fix`, and runs the bundles that differ. */
export async function compareAll(
  opened: Package,
  probes: readonly string[],
  run: (code: string) => Promise<string[]>,
): Promise<Comparison> {
  const { files, progress } = opened;
  const overrides = fixAll(opened);
  const result: Comparison = { differences: new Map(), unloadable: new Map(), changed: overrides.size };
  const compare = async (probe: string, before: string, after: string) => {
    if (before === after) return;
    const [expected, actual] = [await run(before), await run(after)];
    const at = isDeepStrictEqual(expected, actual) ? -1 : firstDifference(expected, actual, await run(before));
    if (at >= 0) result.differences.set(probe, describeDifference(expected, actual, at));
    else if (expected[0]!.startsWith("throws: ")) result.unloadable.set(probe, show(expected[0]));
  };

  for (let done = 0; overrides.size > 0 && done < probes.length; done += BATCH_SIZE) {
    progress.show("Running exports", done, probes.length);
    const batch = probes.slice(done, done + BATCH_SIZE);
    const build = { files, isRunnable: true };
    const [before, after] = await Promise.all([
      bundleWithEsbuild(build, batch),
      bundleWithEsbuild({ ...build, overrides }, batch),
    ]);
    const pending = batch.entries();
    const work = async () => {
      for (const [at, probe] of pending) await compare(probe, before[at]!.code, after[at]!.code);
    };
    await Promise.all(Array.from({ length: availableParallelism() }, work));
  }
  return result;
}

const show = (line: string | undefined) => line?.slice(0, LONGEST_LINE) ?? "nothing there";
const placeIn = (line: string | undefined) => line?.split(": ")[0];

/** A line that differs in `again`, a second run of the first bundle, holds a time or a random number, and does not count. */
function firstDifference(expected: readonly string[], actual: readonly string[], again: readonly string[]): number {
  return [...expected, undefined].findIndex((line, at) => line === again[at] && line !== actual[at]);
}

function describeDifference(expected: readonly string[], actual: readonly string[], at: number): string {
  const pair = (before?: string, after?: string) => `  before  ${show(before)}\n  after   ${show(after)}`;
  const [before, after] = [expected[at], actual[at]];
  if (placeIn(before) === placeIn(after)) return pair(before, after);
  // Where one side lacks a line, its next one has moved up, and has nothing to do with the difference.
  if (expected.includes(after!, at + 1)) return pair(before, undefined);
  return pair(actual.includes(before!, at + 1) ? undefined : before, after);
}
