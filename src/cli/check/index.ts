import { display, EXIT } from "../errors";
import { bareImport, bundleWithEsbuild, bundleWithRollup, type Bundler } from "../package/bundle";
import { findTarget, type Resolution } from "../package/entries";
import type { Graph } from "../package/graph";
import { openPackage } from "../package/open";
import { Places } from "../places";
import { count, painter, Progress } from "../terminal";
import { Explainer, type Finding } from "./findings";
import { findingAsJson, formatFindings } from "./print";
import { findRoots } from "./roots";
import { PackageUnits } from "./statements";
import { Suppressions } from "./suppressions";

export interface CheckOptions {
  readonly resolution: Resolution;
  readonly bundler: Bundler;
  readonly strict?: boolean;
  readonly json?: boolean;
}

/** A real bundler says whether a bare import leaves code behind. The analysis says why. */
export async function check(path: string, options: CheckOptions): Promise<number> {
  const { graph, entries } = await openPackage(findTarget(path, options.resolution), options.resolution);
  const files = [...new Set(entries.map(({ file }) => file))];
  const progress = new Progress();
  const statements = new PackageUnits(graph, progress);
  const findings = await examine(graph, statements, files, options).finally(() => progress.clear());
  findings.sort((a, b) => Number(b.isHidden) - Number(a.isHidden) || b.bytes - a.bytes);

  if (options.json) {
    const result = {
      clean: findings.length === 0,
      entries: entries.map(({ subpath, file }) => ({ subpath, file: display(file) })),
      findings: findings.map(findingAsJson),
    };
    process.stdout.write(`${JSON.stringify(result, null, 2)}\n`);
  } else if (findings.length > 0) {
    process.stderr.write(formatFindings(findings, painter(process.stderr)));
  } else if (process.stdout.isTTY) {
    const verdict = painter(process.stdout)("green", "Tree-shakable:");
    process.stdout.write(`${verdict} a bare import leaves nothing behind (${count(files.length, "entry file")}).\n`);
  }
  return findings.length > 0 ? EXIT.findings : EXIT.clean;
}

async function examine(
  graph: Graph,
  statements: PackageUnits,
  files: readonly string[],
  { bundler, strict: isStrict = false }: CheckOptions,
): Promise<Finding[]> {
  const places = new Places();
  const explainer = new Explainer(graph, places);
  const suppressions = new Suppressions(places);

  // What any one entry leaves behind, all of them together do too.
  const build = { graph, isStrict };
  const bundle =
    bundler === "rollup"
      ? await bundleWithRollup(build, bareImport(files))
      : (await bundleWithEsbuild(build, [bareImport(files)], true))[0]!;
  const roots = findRoots(statements.leftIn(bundle), statements, (statement) => suppressions.covers(statement));
  const findings = [...roots].map(([root, bytes]): Finding | undefined => explainer.ofStatement(root, bytes));

  const isSkipped = (file: string) => !isStrict && graph.declaredPure.has(file);
  const loaded = graph.reachableFrom(files, (file) => !isSkipped(file));
  for (const file of graph.reachableFrom(files)) {
    if (loaded.has(file) || files.includes(file)) findings.push(explainer.ofWholeFile(file, false));
    else if (isSkipped(file)) findings.push(explainer.ofWholeFile(file, true));
    if (!isSkipped(file)) continue;
    for (const statement of statements.of(file)?.statements ?? []) {
      const hidden = !roots.has(statement) && explainer.ofHiddenEffect(statement);
      if (hidden && !suppressions.covers(statement)) findings.push(hidden);
    }
  }
  return findings.filter((finding) => finding !== undefined);
}
