import { availableParallelism } from "node:os";
import type { AnnotateOptions } from "../../../options";
import { display, EXIT } from "../errors";
import { bundleWithEsbuild } from "../package/bundle";
import { findTarget, type Resolution } from "../package/entries";
import { listExports } from "../package/exports";
import { openPackage } from "../package/open";
import { shakeAll } from "../package/shake";
import { withoutDeepImports } from "../size";
import { Definitions } from "../size/definitions";
import { count, Progress, say, warn } from "../terminal";
import { observe, probeOf } from "./run";

export interface VerifyOptions extends AnnotateOptions {
  readonly resolution: Resolution;
  readonly timeout: number;
}

const BATCH_SIZE = 32;
const LONGEST_LINE = 200;

/** Bundles each export by itself, before and after `fix`, runs both bundles, and compares what they hold and do. */
export async function verify(path: string, { resolution, timeout, ...options }: VerifyOptions): Promise<number> {
  const target = withoutDeepImports(findTarget(path, resolution));
  const opened = await openPackage(target, resolution);
  const { graph } = opened;
  const progress = new Progress();
  const overrides = shakeAll(graph, options, progress);
  const definitions = new Definitions(graph);
  const exports = await listExports(opened);
  const probes = new Map(
    exports.map((item) => {
      const { file, name } = definitions.of(item);
      return [
        probeOf(file, name, item.name),
        item.subpath.startsWith("./") ? `${item.name} of ${item.subpath}` : item.name,
      ];
    }),
  );

  const differences: string[] = [];
  const unloadable: string[] = [];
  const compare = async (label: string, before: string, after: string) => {
    if (before === after) return;
    const run = (code: string) => observe(code, target.root, timeout);
    const [expected, actual] = [await run(before), await run(after)];
    const difference = firstDifference(expected, actual) && firstDifference(expected, actual, await run(before));
    if (difference) differences.push(`${label} differs after fix.\n${difference}`);
    else if (expected[0]!.startsWith("throws: ")) unloadable.push(`${label} ${expected[0]!.slice(0, LONGEST_LINE)}`);
  };

  const all = overrides.size > 0 ? [...probes.keys()] : [];
  for (let done = 0; done < all.length; done += BATCH_SIZE) {
    progress.show("Running exports", done, all.length);
    const batch = all.slice(done, done + BATCH_SIZE);
    const build = { graph, isStrict: false, isRunnable: true };
    const [before, after] = await Promise.all([
      bundleWithEsbuild(build, batch),
      bundleWithEsbuild({ ...build, overrides }, batch),
    ]);
    const pending = batch.entries();
    const work = async () => {
      for (const [at, probe] of pending) await compare(probes.get(probe)!, before[at]!.code, after[at]!.code);
    };
    await Promise.all(Array.from({ length: availableParallelism() }, work));
  }
  progress.clear();

  differences.sort().forEach(warn);
  if (unloadable.length > 0)
    warn(
      `${count(unloadable.length, "export")} cannot be loaded in Node, before fix or after. ${unloadable.sort()[0]}`,
    );
  const same = probes.size - differences.length - unloadable.length;
  say(
    `${display(target.root)}: ${same} of ${count(probes.size, "export")} load the same after fix, which changes ${count(overrides.size, "file")}.`,
  );
  if (differences.length > 0)
    warn("Check your --pure and --trust flags. If you gave none, this is a fault of shakedown's: please report it.");
  return differences.length > 0 ? EXIT.findings : EXIT.clean;
}

/** A line that differs in `again`, a second run of the first bundle, holds a time or a random number, and does not count. */
function firstDifference(expected: readonly string[], actual: readonly string[], again = expected): string | undefined {
  const at = [...expected, undefined].findIndex((line, index) => line === again[index] && line !== actual[index]);
  const show = (line: string | undefined) => line?.slice(0, LONGEST_LINE) ?? "nothing more";
  return at < 0 ? undefined : `  before  ${show(expected[at])}\n  after   ${show(actual[at])}`;
}
