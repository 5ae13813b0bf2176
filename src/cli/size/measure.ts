import { gzipSync } from "node:zlib";
import { display } from "../errors";
import { isTooLong } from "../fix/limits";
import { bundleWithEsbuild, type Build } from "../package/bundle";
import type { Graph } from "../package/graph";
import type { Package } from "../package/open";
import { shake } from "../package/shake";
import type { Progress } from "../terminal";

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
const BATCH_SIZE = 48;

/** Bundles each export by itself, as it is and as `fix` would leave it. */
export async function measureExports(target: Package, progress: Progress): Promise<Row[]> {
  const today: Build = { graph: target.graph, isStrict: false };
  const afterFix: Build = { ...today, overrides: shakeAll(target.graph, progress) };
  const exports = await listExports(target, today);

  const rows: Row[] = [];
  while (rows.length < exports.length) {
    progress.show("Measuring exports", rows.length, exports.length);
    const batch = exports.slice(rows.length, rows.length + BATCH_SIZE);
    const [before, after] = await Promise.all([costsOf(batch, today), costsOf(batch, afterFix)]);
    batch.forEach((item, at) =>
      rows.push({ ...item, file: display(item.file), today: before[at]!, afterFix: after[at]! }),
    );
  }
  return rows;
}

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
  const consumers = entries.map(({ file }) => `export * from ${JSON.stringify(file)};`);
  const bundles = await bundleWithEsbuild(build, consumers);
  return entries.flatMap((entry, at) => {
    const module = graph.modules.get(entry.file);
    const hasDefault = module?.kind === "module" && module.exports.has("default");
    return [...bundles[at]!.exports, ...(hasDefault ? ["default"] : [])].map((name) => ({ ...entry, name }));
  });
}

async function costsOf(exports: readonly Export[], build: Build): Promise<Cost[]> {
  const consumers = exports.map(({ name, file }) => `export { ${JSON.stringify(name)} } from ${JSON.stringify(file)};`);
  const bundles = await bundleWithEsbuild(build, consumers);
  return bundles.map(({ code }) => ({ minified: Buffer.byteLength(code), gzipped: gzipSync(code).length }));
}
