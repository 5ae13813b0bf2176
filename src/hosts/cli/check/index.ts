import { display, EXIT } from "../errors";
import { bareImport, bundleWithEsbuild, bundleWithRollup, type Bundler } from "../package/bundle";
import { findTarget, type Resolution } from "../package/entries";
import type { Graph } from "../package/graph";
import { openPackage } from "../package/open";
import { Places } from "../places";
import { count, painter, Progress, say } from "../terminal";
import { Consumers } from "./consumers";
import { Explainer, type Finding } from "./findings";
import { describeHiddenCost } from "./hint";
import { findingAsJson, formatFindings } from "./print";
import { findRoots } from "./roots";
import { PackageUnits } from "../package/units";
import { Suppressions } from "./suppressions";

export interface CheckOptions {
  readonly resolution: Resolution;
  readonly bundler: Bundler;
  readonly strict?: boolean;
  readonly json?: boolean;
}

/** A real bundler says whether a bare import leaves code behind. The analysis says why. */
export async function check(path: string, options: CheckOptions): Promise<number> {
  const target = findTarget(path, options.resolution);
  const { graph, entries } = await openPackage(target, options.resolution);
  const files = [...new Set(entries.map(({ file }) => file))];
  const consumers = new Consumers({ graph, entries }, target.manifest.name);
  const imported = options.strict ? files : files.filter((file) => !consumers.optsInto(file));
  const progress = new Progress();
  const found = await examine(graph, progress, files, imported, options).finally(() => progress.clear());
  const findings = found
    .map((finding) => ({ ...finding, entries: consumers.of(finding.module) }))
    .sort((a, b) => Number(b.isHidden) - Number(a.isHidden) || b.bytes - a.bytes);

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
  const hint =
    findings.length === 0 &&
    !options.json &&
    (await describeHiddenCost({ graph, entries }, progress).finally(() => progress.clear()));
  if (hint) say(hint);
  return findings.length > 0 ? EXIT.findings : EXIT.clean;
}

/** Of the entries' `files`, the `imported` ones must leave nothing behind. None may hide an effect. */
async function examine(
  graph: Graph,
  progress: Progress,
  files: readonly string[],
  imported: readonly string[],
  { bundler, strict: isStrict = false }: CheckOptions,
): Promise<Finding[]> {
  const statements = new PackageUnits(graph, progress);
  const places = new Places();
  const explainer = new Explainer(graph, places);
  const suppressions = new Suppressions(places);

  // What any one entry leaves behind, all of them together do too.
  const build = { graph, isStrict };
  progress.show("Bundling", 0, 1);
  const bundle =
    bundler === "rollup"
      ? await bundleWithRollup(build, bareImport(imported))
      : (await bundleWithEsbuild(build, [bareImport(imported)], true))[0]!;
  const roots = findRoots(statements.leftIn(bundle), statements, (statement) => suppressions.covers(statement));
  const findings = [...roots].map(([root, bytes]): Finding | undefined => explainer.ofStatement(root, bytes));

  const isSkipped = (file: string) => !isStrict && graph.declaredPure.has(file);
  const loaded = graph.reachableFrom(imported, (file) => !isSkipped(file));
  for (const file of graph.reachableFrom(files)) {
    if (loaded.has(file) || imported.includes(file)) findings.push(explainer.ofWholeFile(file, false));
    else if (isSkipped(file)) findings.push(explainer.ofWholeFile(file, true));
    if (!isSkipped(file)) continue;
    for (const statement of statements.of(file)?.statements ?? []) {
      const hidden = !roots.has(statement) && explainer.ofHiddenEffect(statement);
      if (hidden && !suppressions.covers(statement)) findings.push(hidden);
    }
  }
  return findings.filter((finding) => finding !== undefined);
}
