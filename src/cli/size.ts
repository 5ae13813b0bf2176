import { gzipSync } from "node:zlib";
import { display, EXIT, UserError } from "./errors";
import { bundleWithEsbuild, type Build } from "./package/bundle";
import { findTarget, type Resolution, type Target } from "./package/entries";
import type { Graph } from "./package/graph";
import { openPackage } from "./package/open";
import { shake } from "./package/shake";
import { formatBytes, painter, plain, Progress, warn } from "./terminal";

export interface SizeOptions {
  readonly resolution: Resolution;
  readonly json?: boolean;
}

interface Cost {
  minified: number;
  gzipped: number;
}

interface Row {
  subpath: string;
  file: string;
  name: string;
  today: Cost;
  afterFix: Cost;
}

/** esbuild parses the package once for each batch. */
const BATCH_SIZE = 48;
const MOST_MATCHED_ENTRIES = 100;
const BAR_WIDTH = 24;

/** Shows what each export costs an application that imports nothing else. */
export async function size(path: string, { resolution, json }: SizeOptions): Promise<number> {
  const { graph, entries } = await openPackage(withoutDeepImports(findTarget(path, resolution)), resolution);
  const commonJs = entries.find(({ file }) => graph.modules.get(file)?.kind === "commonjs");
  if (commonJs)
    throw new UserError(
      `${display(commonJs.file)}: it is CommonJS, so every export costs the whole file. Publish an ES module build.`,
    );

  const progress = new Progress();
  try {
    const today: Build = { graph, isStrict: false };
    const afterFix: Build = { ...today, overrides: shakeAll(graph, progress) };
    const whole = await bundleWithEsbuild(
      today,
      entries.map(
        ({ file }) =>
          `export * from ${JSON.stringify(file)};${hasDefault(graph, file) ? reexport("default", file) : ""}`,
      ),
    );
    const exports = entries.flatMap((entry, at) => whole[at]!.exports.map((name) => ({ ...entry, name })));

    const rows: Row[] = [];
    for (let start = 0; start < exports.length; start += BATCH_SIZE) {
      progress.show("Measuring exports", start, exports.length);
      const batch = exports.slice(start, start + BATCH_SIZE);
      const [before, after] = await Promise.all(
        [today, afterFix].map((build) =>
          bundleWithEsbuild(
            build,
            batch.map(({ name, file }) => reexport(name, file)),
          ),
        ),
      );
      rows.push(
        ...batch.map(({ subpath, file, name }, at) => ({
          subpath,
          file: display(file),
          name,
          today: costOf(before![at]!.code),
          afterFix: costOf(after![at]!.code),
        })),
      );
    }
    rows.sort((a, b) => b.today.gzipped - a.today.gzipped || b.afterFix.gzipped - a.afterFix.gzipped);
    progress.clear();
    process.stdout.write(json ? `${JSON.stringify({ exports: rows }, null, 2)}\n` : formatChart(rows));
    return EXIT.clean;
  } finally {
    progress.clear();
  }
}

/** `"./src/*"` can repeat each export several times over, and bury the package's own list. */
function withoutDeepImports(target: Target): Target {
  const entries = target.entries.filter(({ isMatched }) => !isMatched);
  const matched = target.entries.length - entries.length;
  if (entries.length === 0 || matched <= MOST_MATCHED_ENTRIES) return target;
  warn(`Leaving out ${matched} subpaths that wildcards match. To measure one, name its file.`);
  return { ...target, entries };
}

const reexport = (name: string, file: string) =>
  `export { ${/^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(name) ? name : JSON.stringify(name)} } from ${JSON.stringify(file)};`;
const costOf = (code: string): Cost => ({ minified: Buffer.byteLength(code), gzipped: gzipSync(code).length });

function hasDefault(graph: Graph, file: string): boolean {
  const module = graph.modules.get(file);
  return module?.kind === "module" && module.exports.has("default");
}

function shakeAll(graph: Graph, progress: Progress): Map<string, string> {
  const shaken = new Map<string, string>();
  [...graph.modules.values()].forEach((module, at) => {
    progress.show("Analysing files", at, graph.modules.size);
    const output = module.kind === "module" && shake(graph, module.path, module.compiled.code);
    if (output) shaken.set(module.path, output.code);
  });
  return shaken;
}

function formatChart(rows: readonly Row[]): string {
  if (rows.length === 0) return "The package exports nothing of its own.\n";
  const paint = painter(process.stdout);
  const isOneFile = rows.every(({ file }) => file === rows[0]!.file);
  const table = rows.map(({ file, name, today, afterFix }) => [
    plain(isOneFile ? name : `${name} (${file})`),
    ...[today.minified, today.gzipped, afterFix.minified, afterFix.gzipped].map(formatBytes),
  ]);
  const heading = ["export", "minified", "gzipped", "after fix", "gzipped"];
  const widths = heading.map((title, at) =>
    table.reduce((widest, cells) => Math.max(widest, cells[at]!.length), title.length),
  );
  const line = (cells: string[]) =>
    cells.map((cell, at) => (at === 0 ? cell.padEnd(widths[at]!) : cell.padStart(widths[at]!))).join("  ");

  const scale = (bytes: number) => Math.max(1, Math.round((bytes / rows[0]!.today.gzipped) * BAR_WIDTH));
  const bar = ({ today, afterFix }: Row) => {
    const stays = scale(Math.min(today.gzipped, afterFix.gzipped));
    return paint("green", "█".repeat(stays)) + paint("dim", "░".repeat(scale(today.gzipped) - stays));
  };
  return `${[paint("bold", line(heading)), ...rows.map((row, at) => `${line(table[at]!)}  ${bar(row)}`), paint("dim", "█ gzipped bytes that stay, ░ those that `shakedown fix` frees")].join("\n")}\n`;
}
