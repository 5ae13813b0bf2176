import { availableParallelism } from "node:os";
import { isDeepStrictEqual } from "node:util";
import { batchesOf, bundleWithEsbuild } from "../package/bundle";
import { fixAll } from "../package/fixing";
import type { Package } from "../package/open";
import type { Runner } from "./run";

const LONGEST_LINE = 200;
const MOST_PROCESSES = 4;

/** A consumer of one export, which it takes from `file`. */
export interface Probe {
  readonly name: string;
  readonly file: string;
  readonly code: string;
}

export interface Comparison {
  /** For each probe that differs, the first difference. */
  readonly differences: Map<Probe, string>;
  /** For each probe that throws both before and after, what it throws. */
  readonly unloadable: Map<Probe, string>;
  /** The probes whose two bundles are one text, and were not run. */
  readonly identical: Set<Probe>;
  /** How many files `fix` changes. */
  readonly changed: number;
}

const throws = (lines: readonly string[]) => lines[0]!.startsWith("throws: ");

/** Bundles each probe before and after `fix`, and runs the bundles that differ. */
export async function compareAll(opened: Package, probes: readonly Probe[], runner: Runner): Promise<Comparison> {
  const { files, progress } = opened;
  const overrides = fixAll(opened);
  const identical = new Set(probes);
  const result: Comparison = { differences: new Map(), unloadable: new Map(), identical, changed: overrides.size };
  const compare = async (probe: Probe, before: string, after: string) => {
    if (before === after) return;
    identical.delete(probe);
    let expected = await runner.run(before, false);
    // A new realm may be at fault: `instanceof Uint8Array` is false there for what `TextEncoder` makes.
    const inOwnRealm =
      throws(expected) && !/^throws: (the process|"ReferenceError|"Error: Cannot find)/.test(expected[0]!);
    const run = (code: string) => runner.run(code, inOwnRealm);
    if (inOwnRealm) expected = await run(before);
    const actual = await run(after);
    const at = isDeepStrictEqual(expected, actual) ? -1 : firstDifference(expected, actual, await run(before));
    if (at >= 0) result.differences.set(probe, describeDifference(expected, actual, at));
    else if (throws(expected)) result.unloadable.set(probe, show(expected[0]));
  };

  let done = 0;
  for (const batch of overrides.size > 0 ? batchesOf(files, probes) : []) {
    const codes = batch.map(({ code }) => code);
    const before = await bundleWithEsbuild({ files, isRunnable: true }, codes);
    const after = await bundleWithEsbuild({ files, isRunnable: true, overrides }, codes);
    const pending = batch.entries();
    const work = async () => {
      for (const [at, probe] of pending) {
        progress.show("Running exports", done++, probes.length);
        await compare(probe, before[at]!.code, after[at]!.code);
      }
    };
    await Promise.all(Array.from({ length: Math.min(availableParallelism(), MOST_PROCESSES) }, work));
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
