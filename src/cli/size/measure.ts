import { gzipSync } from "node:zlib";
import { display } from "../errors";
import { isTooLong } from "../fix/limits";
import { bundleWithEsbuild, type Build } from "../package/bundle";
import type { Graph } from "../package/graph";
import type { Package } from "../package/open";
import { shake } from "../package/shake";
import type { Progress } from "../terminal";
import { Definitions, type Consumer } from "./definitions";

interface Cost {
  readonly minified: number;
  readonly gzipped: number;
}

interface Export {
  readonly subpath: string;
  readonly file: string;
  readonly name: string;
}

export interface Row extends Export {
  readonly today: Cost;
  readonly afterFix: Cost;
}

/** esbuild parses the package once for each batch. */
const BATCH_SIZE = 128;

/** Bundles each export by itself, as it is and as `fix` would leave it. */
export async function measureExports(target: Package, progress: Progress): Promise<Row[]> {
  const today: Build = { graph: target.graph, isStrict: false };
  const afterFix: Build = { ...today, overrides: shakeAll(target.graph, progress) };
  const exports = await listExports(target, today);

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

const costOf = (code: string): Cost => ({ minified: Buffer.byteLength(code), gzipped: gzipSync(code).length });

function shakeAll(graph: Graph, progress: Progress): Map<string, string> {
  const shaken = new Map<string, string>();
  [...graph.modules.values()].forEach((module, at) => {
    progress.show("Analysing files", at, graph.modules.size);
    const output = module.kind === "module" && !isTooLong(module) && shake(graph, module, module.compiled.code);
    if (output) shaken.set(module.path, output.code);
  });
  return shaken;
}

/** The bundler follows `export *` for us, but that passes on no default export. */
async function listExports({ graph, entries }: Package, build: Build): Promise<Export[]> {
  const namesIn = (file: string) => {
    const module = graph.modules.get(file);
    return module?.kind === "module" ? [...module.exports] : [];
  };
  const barrels = entries.filter(({ file }) => namesIn(file).includes("*"));
  const bundles = await bundleWithEsbuild(
    build,
    barrels.map(({ file }) => `export * from ${JSON.stringify(file)};`),
  );
  return entries.flatMap((entry) => {
    const own = namesIn(entry.file);
    const named = bundles[barrels.indexOf(entry)]?.exports ?? own.filter((name) => name !== "default").sort();
    return [...named, ...own.filter((name) => name === "default")].map((name) => ({ ...entry, name }));
  });
}
