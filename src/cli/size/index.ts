import { display, EXIT, UserError } from "../errors";
import { findTarget, type Resolution, type Target } from "../package/entries";
import { openPackage } from "../package/open";
import { painter, Progress, warn } from "../terminal";
import { formatChart } from "./chart";
import { measureExports } from "./measure";

export interface SizeOptions {
  readonly resolution: Resolution;
  readonly json?: boolean;
}

/** Shows what each export costs an application that imports nothing else. */
export async function size(path: string, { resolution, json }: SizeOptions): Promise<number> {
  const opened = await openPackage(withoutDeepImports(findTarget(path, resolution)), resolution);
  const commonJs = opened.entries.find(({ file }) => opened.graph.modules.get(file)?.kind === "commonjs");
  if (commonJs) {
    const problem = "it is CommonJS, so every export costs the whole file. Publish an ES module build.";
    throw new UserError(`${display(commonJs.file)}: ${problem}`);
  }

  const progress = new Progress();
  const rows = await measureExports(opened, progress).finally(() => progress.clear());
  rows.sort((a, b) => b.today.gzipped - a.today.gzipped || b.afterFix.gzipped - a.afterFix.gzipped);
  const { stdout } = process;
  stdout.write(json ? `${JSON.stringify({ exports: rows }, null, 2)}\n` : formatChart(rows, painter(stdout)));
  return EXIT.clean;
}

const MOST_MATCHED_ENTRIES = 100;

/** `"./src/*"` can repeat each export several times over, and bury the package's own list. */
function withoutDeepImports(target: Target): Target {
  const entries = target.entries.filter(({ isMatched }) => !isMatched);
  const matched = target.entries.length - entries.length;
  if (entries.length === 0 || matched <= MOST_MATCHED_ENTRIES) return target;
  warn(`Leaving out ${matched} subpaths that wildcards match. To measure one, name its file.`);
  return { ...target, entries };
}
