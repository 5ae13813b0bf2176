import { gzipSync } from "node:zlib";
import { display } from "../errors";
import { bundleWithEsbuild, type Build } from "../package/bundle";
import type { Export } from "../package/exports";
import type { Package } from "../package/open";
import { shakeAll } from "../package/shake";
import type { Progress } from "../terminal";
import { Definitions, type Consumer } from "./definitions";

interface Cost {
  readonly minified: number;
  readonly gzipped: number;
}

export interface Row extends Export {
  readonly today: Cost;
  readonly afterFix: Cost;
}

/** esbuild parses the package once for each batch. */
const BATCH_SIZE = 128;

/** Bundles each export by itself, as it is and as `fix` would leave it. */
export async function measureExports(target: Package, exports: readonly Export[], progress: Progress): Promise<Row[]> {
  const today: Build = { graph: target.graph, isStrict: false };
  const afterFix: Build = { ...today, overrides: shakeAll(target.graph, {}, progress) };

  const definitions = new Definitions(target.graph);
  const wanted = exports.map((item) => definitions.consumerOf(item));
  const distinct = [...new Map(wanted.map((consumer) => [consumer.code, consumer])).values()];
  const isChanged = ({ file }: Consumer) =>
    [...target.graph.reachableFrom([file])].some((path) => afterFix.overrides!.has(path));
  const changed = distinct.filter(isChanged);

  let done = 0;
  const measure = async (consumers: readonly Consumer[], build: Build) => {
    const costs = new Map<string, Cost>();
    while (costs.size < consumers.length) {
      progress.show("Measuring exports", done, distinct.length + changed.length);
      const batch = consumers.slice(costs.size, costs.size + BATCH_SIZE).map(({ code }) => code);
      (await bundleWithEsbuild(build, batch)).forEach(({ code }, at) => costs.set(batch[at]!, costOf(code)));
      done += batch.length;
    }
    return costs;
  };
  const [before, after] = await Promise.all([measure(distinct, today), measure(changed, afterFix)]);
  return exports.map((item, at) => {
    const { code } = wanted[at]!;
    return {
      ...item,
      file: display(item.file),
      today: before.get(code)!,
      afterFix: after.get(code) ?? before.get(code)!,
    };
  });
}

export const costOf = (code: string): Cost => ({ minified: Buffer.byteLength(code), gzipped: gzipSync(code).length });
