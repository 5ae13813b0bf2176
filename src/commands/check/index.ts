import { display } from "../errors";
import { bareImport, bundleWithEsbuild, bundleWithRollup, type Bundler, type BundleJob } from "../package/bundle";
import { contentsOf } from "../package/contents";
import { MissedEffects } from "../package/effects";
import { fixSome } from "../package/fixing";
import { openPackage, type Package, type PackageJob } from "../package/open";
import { PackageUnits } from "../package/units";
import { Places } from "../places";
import { Consumers } from "./consumers";
import { Explainer, type Finding, type ReachedFinding } from "./findings";
import { findHiddenCost, type Gain } from "./hint";
import { findRoots } from "./roots";
import { Suppressions } from "./suppressions";

export interface CheckJob extends PackageJob {
  readonly bundler: Bundler;
  /** Pay no heed to the `sideEffects` field. */
  readonly isStrict: boolean;
  readonly wantsGain: boolean;
}

export interface CheckResult {
  readonly entries: readonly { readonly subpath: string; readonly file: string }[];
  /** Lost effects come first, and then the largest. */
  readonly findings: readonly ReachedFinding[];
  /** If there is no finding: the export that `fix` would help most. */
  readonly gain: Gain | undefined;
}

/** A real bundler says whether a bare import leaves code behind. The analysis says why. */
export async function check(job: CheckJob): Promise<CheckResult> {
  const opened = await openPackage(job);
  const consumers = new Consumers(opened);
  const paths = [...new Set(opened.entries.map(({ file }) => file))];
  const imported = job.isStrict ? paths : paths.filter((path) => !consumers.optsInto(path));
  const findings = (await examine(opened, paths, imported, job))
    .map((finding) => ({ ...finding, entries: consumers.of(finding.module) }))
    .sort((a, b) => Number(b.isHidden) - Number(a.isHidden) || b.bytes - a.bytes);
  // The builds for several conditions have one source.
  const keys = findings.map(({ place, code, isHidden }) =>
    [place.file, place.line, place.column, code, isHidden].join(),
  );
  const firsts = new Map([...keys.entries()].reverse().map(([at, key]) => [key, at]));
  return {
    entries: opened.entries.map(({ subpath, file }) => ({ subpath, file: display(file) })),
    findings: findings.filter((_, at) => firsts.get(keys[at]!) === at),
    gain: findings.length === 0 && job.wantsGain ? await findHiddenCost(opened) : undefined,
  };
}

/** Of the entries' `paths`, the `imported` ones must leave nothing behind. None may hide an effect. */
async function examine(
  opened: Package,
  paths: readonly string[],
  imported: readonly string[],
  { bundler, isStrict }: CheckJob,
): Promise<Finding[]> {
  const { files } = opened;
  const units = new PackageUnits(opened);
  const places = new Places();
  const explainer = new Explainer(files, places);
  const suppressions = new Suppressions(places);

  const skippable = isStrict ? new Set<string>() : files.declaredPure;

  // What any one entry leaves behind, all of them together do too.
  opened.progress.show("Bundling", 0, 1);
  const bundle = async (job: BundleJob) =>
    bundler === "rollup"
      ? bundleWithRollup(job, bareImport(imported))
      : (await bundleWithEsbuild(job, [bareImport(imported)], true))[0]!;
  const left = contentsOf(await bundle({ files, skippable }), units);
  const roots = findRoots(left, units, (statement) => suppressions.covers(statement));
  const hasHarmless = [...roots.keys()].some(({ fact }) => fact.causes.length === 0);
  const overrides = hasHarmless && fixSome(opened, [...new Set([...left.keys()].map(({ file }) => file.module.path))]);
  const leftAfterFix = overrides ? contentsOf(await bundle({ files, skippable, overrides }), units, overrides) : left;
  const findings = [...roots].map(([root, bytes]): Finding | undefined =>
    explainer.ofStatement(root, bytes, !leftAfterFix.has(root)),
  );

  const isSkipped = (path: string) => skippable.has(path);
  const missed = new MissedEffects(units, opened.entries);
  const loaded = files.graph.reachableFrom(imported, (path) => !isSkipped(path));
  for (const path of files.graph.reachableFrom(paths).keys()) {
    if (loaded.has(path)) findings.push(explainer.ofWholeFile(path, false));
    else if (isSkipped(path)) findings.push(explainer.ofWholeFile(path, true));
    if (!isSkipped(path)) continue;
    for (const statement of units.of(path)?.statements ?? []) {
      const cause = !roots.has(statement) && missed.of(statement);
      if (cause && !suppressions.covers(statement)) findings.push(explainer.ofHiddenEffect(statement, cause));
    }
  }
  return findings.filter((finding) => finding !== undefined);
}
