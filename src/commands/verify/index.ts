import { isAnnotation } from "../../syntax";
import { listExports, shortcutsIn } from "../package/exports";
import type { PackageFile } from "../package/modules";
import { openExports, type PackageJob } from "../package/open";
import { compareAll } from "./compare";
import { observe, probeOf } from "./run";

/** Each item is an export's name, and what was seen. */
type Sightings = readonly (readonly [name: string, seen: string])[];

export interface VerifyResult {
  readonly exportCount: number;
  readonly changedFileCount: number;
  readonly faults: Sightings;
  /** These differ only because the package's own annotations give an effect up. */
  readonly excused: Sightings;
  /** These throw both before and after `fix`. */
  readonly unloadable: Sightings;
}

/** Bundles each export by itself, before and after `fix`, runs both bundles, and compares what they hold and do. */
export async function verify(job: PackageJob, seconds: number): Promise<VerifyResult> {
  const opened = await openExports(job);
  const shortcutOf = shortcutsIn(opened);
  const probes = new Map(
    listExports(opened).map((item) => {
      const { file, name } = shortcutOf(item);
      return [
        probeOf(file, name, item.name),
        item.subpath.startsWith("./") ? `${item.name} of ${item.subpath}` : item.name,
      ];
    }),
  );

  const run = (code: string) => observe(code, opened.target.root, seconds);
  const { differences, unloadable, changed } = await compareAll(opened, [...probes.keys()], run);
  // An author may mark a call with an effect as pure. Once `fix` has freed its last user, a bundler takes that word.
  if (differences.size > 0) removeAnnotations(opened.files.modules);
  const unexcused =
    differences.size > 0 ? (await compareAll(opened, [...differences.keys()], run)).differences : differences;
  const named = (seen: Iterable<[string, string]>): Sightings =>
    [...seen].map(([probe, text]) => [probes.get(probe)!, text] as const).sort();
  return {
    exportCount: probes.size,
    changedFileCount: changed,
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
