import { gzipSync } from "node:zlib";
import { display } from "../errors";
import { batchesOf, bundleWithEsbuild, type BundleJob } from "../package/bundle";
import { shortcutsIn, type Export } from "../package/exports";
import { fixAll } from "../package/fixing";
import type { Package } from "../package/open";

export interface Cost {
  readonly minified: number;
  readonly gzipped: number;
}

export interface Row extends Export {
  readonly today: Cost;
  readonly afterFix: Cost;
}

/** Bundles each export by itself, as it is and as `fix` would leave it. */
export async function measureExports(opened: Package, exports: readonly Export[]): Promise<Row[]> {
  const { files, progress } = opened;
  const overrides = fixAll(opened);
  const shortcutOf = shortcutsIn(opened);
  const wanted = exports.map((item) => {
    const { file, name } = shortcutOf(item);
    return {
      file,
      code: `export { ${JSON.stringify(name)} as ${JSON.stringify(item.name)} } from ${JSON.stringify(file)};`,
    };
  });
  const distinct = [...new Map(wanted.map((consumer) => [consumer.code, consumer])).values()];
  const changed = distinct.filter(({ file }) => [...files.loadedBy(file)].some((path) => overrides.has(path)));

  let done = 0;
  const measure = async (consumers: typeof wanted, job: BundleJob) => {
    const costs = new Map<string, Cost>();
    for (const batch of batchesOf(files, consumers)) {
      progress.show("Measuring exports", done, distinct.length + changed.length);
      const codes = batch.map(({ code }) => code);
      (await bundleWithEsbuild(job, codes)).forEach(({ code }, at) => costs.set(codes[at]!, costOf(code)));
      done += batch.length;
    }
    return costs;
  };
  const before = await measure(distinct, { files });
  const after = await measure(changed, { files, overrides });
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
