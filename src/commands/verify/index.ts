import { isAnnotation } from "../../syntax";
import { listExports, shortcutsIn } from "../package/exports";
import type { PackageFile } from "../package/modules";
import { openExports, type Package, type PackageJob } from "../package/open";
import { compareAll, type Probe } from "./compare";
import { bundleDependencies } from "./dependencies";
import { probeOf, Runner } from "./run";

/** Each item is an export's name, and what was seen. */
type Sightings = readonly (readonly [name: string, seen: string])[];

export interface VerifyResult {
  readonly exportCount: number;
  readonly changedFileCount: number;
  /** How many exports have the very same bundle after `fix`, and so were not run. */
  readonly identicalCount: number;
  readonly faults: Sightings;
  /** These differ only because the package's own annotations give an effect up. */
  readonly excused: Sightings;
  /** These throw both before and after `fix`. */
  readonly unloadable: Sightings;
}

/** Bundles each export by itself, before and after `fix`, runs both bundles, and compares what they hold and do. */
export async function verify(job: PackageJob, seconds: number): Promise<VerifyResult> {
  const opened = await openExports(job);
  const runner = new Runner(opened.target.root, await bundleDependencies(opened), seconds);
  try {
    return await compareExports(opened, runner);
  } finally {
    runner.close();
  }
}

function probesOf(opened: Package): Probe[] {
  const shortcutOf = shortcutsIn(opened);
  const probes = listExports(opened, opened.entries).map((item) => {
    const { file, name } = shortcutOf(item);
    const label = item.subpath.startsWith("./") ? `${item.name} of ${item.subpath}` : item.name;
    return { name: label, file, code: probeOf(file, name, item.name) };
  });
  return [...new Map(probes.map((probe) => [probe.code, probe])).values()];
}

async function compareExports(opened: Package, runner: Runner): Promise<VerifyResult> {
  const probes = probesOf(opened);
  const { differences, unloadable, identical, changed } = await compareAll(opened, probes, runner);
  // An author may mark a call with an effect as pure. Once `fix` has freed its last user, a bundler takes that word.
  if (differences.size > 0) removeAnnotations(opened.files.modules);
  const unexcused =
    differences.size > 0 ? (await compareAll(opened, [...differences.keys()], runner)).differences : differences;
  const named = (seen: Iterable<[Probe, string]>): Sightings =>
    [...seen].map(([{ name }, text]) => [name, text] as const).sort();
  return {
    exportCount: probes.length,
    changedFileCount: changed,
    identicalCount: identical.size,
    faults: named([...differences].filter(([probe]) => unexcused.has(probe))),
    excused: named([...differences].filter(([probe]) => !unexcused.has(probe))),
    unloadable: named(unloadable),
  };
}

function removeAnnotations(modules: Map<string, PackageFile>): void {
  for (const [path, module] of modules) {
    if (module.kind !== "module") continue;
    const code = module.compiled.code.replace(/\/\*([^*]*)\*\//g, (comment, text: string) =>
      isAnnotation(text) ? " " : comment,
    );
    modules.set(path, { ...module, compiled: { code } });
  }
}
