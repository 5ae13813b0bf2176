import { display, EXIT, UserError } from "../errors";
import { bundleWithEsbuild } from "../package/bundle";
import { findTarget, type Resolution, type Target } from "../package/entries";
import { consumerOf, findExport, listExports, type Export } from "../package/exports";
import { isBuilt, openPackage, type Package } from "../package/open";
import { count, painter, Progress, say, warn } from "../terminal";
import { formatChart } from "./chart";
import { costOf, measureExports } from "./measure";

export interface SizeOptions {
  readonly resolution: Resolution;
  readonly json?: boolean;
  readonly import?: string[];
  readonly max?: number;
}

/** Shows what each export costs an application that imports nothing else. */
export async function size(path: string, options: SizeOptions): Promise<number> {
  const { resolution, json } = options;
  const opened = await openPackage(withoutDeepImports(findTarget(path, resolution)), resolution);
  const commonJs = opened.entries.filter(({ file }) => opened.graph.modules.get(file)?.kind === "commonjs");
  for (const { file, subpath } of commonJs) {
    const problem = `${display(file)}: it is CommonJS, so every export costs the whole file.`;
    if (subpath === "." || commonJs.length === opened.entries.length) {
      throw new UserError(`${problem} Publish an ES module build.`);
    }
    warn(`${problem} It is left out.`);
  }

  const exports = await listExports(opened);
  if (options.import ?? options.max !== undefined) return checkBudget(opened, exports, options);
  const progress = new Progress();
  const rows = await measureExports(opened, exports, progress).finally(() => progress.clear());
  rows.sort((a, b) => b.today.gzipped - a.today.gzipped || b.afterFix.gzipped - a.afterFix.gzipped);
  const { stdout } = process;
  stdout.write(json ? `${JSON.stringify({ exports: rows }, null, 2)}\n` : formatChart(rows, painter(stdout)));
  return EXIT.clean;
}

/** What some exports cost together, as the package is now. With no names, all those of the main entry. */
async function checkBudget(
  { graph, entries }: Package,
  exports: readonly Export[],
  { import: names, max, json }: SizeOptions,
): Promise<number> {
  const main = entries.findLast(({ subpath }) => subpath === ".") ?? entries[0]!;
  const chosen = names
    ? [...new Set(names)].map((name) => findExport(exports, name))
    : exports.filter(({ subpath, file }) => subpath === main.subpath && file === main.file);
  const [bundle] = await bundleWithEsbuild({ graph, isStrict: false }, [consumerOf(chosen)]);
  const { minified, gzipped } = costOf(bundle!.code);
  if (json) {
    process.stdout.write(
      `${JSON.stringify({ imports: chosen.map(({ name }) => name), minified, gzipped, max: max ?? null }, null, 2)}\n`,
    );
  } else say(`${names?.join(", ") ?? "All exports"}: ${minified} bytes minified, ${gzipped} gzipped.`);
  if (max === undefined || gzipped <= max) return EXIT.clean;
  warn(
    `That is ${count(gzipped - max, "gzipped byte")} over the budget of ${max}. \`shakedown why ${chosen[0]?.name}\` says what is in it.`,
  );
  return EXIT.findings;
}

const MOST_MATCHED_ENTRIES = 100;

/** `"./src/*"` can repeat each export several times over, and bury the package's own list. */
export function withoutDeepImports(target: Target): Target {
  const entries = target.entries.filter(({ isMatched }) => !isMatched);
  if (entries.length === 0) return target;
  // Beside a build, TypeScript sources are there for editors, and may not compile one by one.
  const built = target.entries.filter(({ isMatched, files }) => !isMatched || files.some(isBuilt));
  const matched = built.length - entries.length;
  if (matched <= MOST_MATCHED_ENTRIES) return { ...target, entries: built };
  warn(`Leaving out ${matched} subpaths that wildcards match. To measure one, name its file.`);
  return { ...target, entries };
}
