import type { AnnotateOptions } from "../../../options";
import { isAnnotation } from "../../../syntax";
import { EXIT } from "../errors";
import { findTarget, type Resolution } from "../package/entries";
import { listExports } from "../package/exports";
import { Graph } from "../package/graph";
import type { PackageFile } from "../package/modules";
import { openPackage } from "../package/open";
import { withoutDeepImports } from "../size";
import { Definitions } from "../size/definitions";
import { count, say, warn } from "../terminal";
import { compareAll } from "./compare";
import { observe, probeOf } from "./run";

export interface VerifyOptions extends AnnotateOptions {
  readonly resolution: Resolution;
  readonly timeout: number;
}

/** Bundles each export by itself, before and after `fix`, runs both bundles, and compares what they hold and do. */
export async function verify(path: string, { resolution, timeout, ...options }: VerifyOptions): Promise<number> {
  const target = withoutDeepImports(findTarget(path, resolution));
  const opened = await openPackage(target, resolution);
  const { graph } = opened;
  const definitions = new Definitions(graph);
  const exports = await listExports(opened);
  const probes = new Map(
    exports.map((item) => {
      const { file, name } = definitions.of(item);
      return [
        probeOf(file, name, item.name),
        item.subpath.startsWith("./") ? `${item.name} of ${item.subpath}` : item.name,
      ];
    }),
  );

  const run = (code: string) => observe(code, target.root, timeout);
  const { differences, unloadable, changed } = await compareAll(graph, [...probes.keys()], options, run);
  // An author may mark a call with an effect as pure. Once `fix` has freed its last user, a bundler takes that word.
  const differing = [...differences.keys()];
  const unexcused =
    differing.length > 0
      ? (await compareAll(withoutAnnotations(graph), differing, options, run)).differences
      : differences;
  const describe = (probe: string) => `${probes.get(probe)} differs after fix.\n${differences.get(probe)}`;
  const faults = [...unexcused.keys()].map(describe).sort();
  const excused = differing
    .filter((probe) => !unexcused.has(probe))
    .map(describe)
    .sort();

  faults.forEach(warn);
  if (excused.length > 0) {
    warn(
      `The package's own /*#__PURE__*/ comments let ${count(excused.length, "export")} lose an effect, which is not counted as a fault. ${excused[0]}`,
    );
  }
  if (unloadable.size > 0) {
    const [first] = [...unloadable].map(([probe, error]) => `${probes.get(probe)} ${error}`).sort();
    warn(`${count(unloadable.size, "export")} cannot be loaded in Node, before fix or after. ${first}`);
  }
  const same = probes.size - differences.size - unloadable.size;
  say(`${same} of ${count(probes.size, "export")} load the same after fix, which changes ${count(changed, "file")}.`);
  if (faults.length === 0) return EXIT.clean;
  warn("Check your --pure and --trust flags. If you gave none, this is a fault of shakedown's: please report it.");
  return EXIT.findings;
}

function withoutAnnotations(graph: Graph): Graph {
  const modules = [...graph.modules].map(([path, module]): [string, PackageFile] => {
    if (module.kind !== "module") return [path, module];
    const code = module.compiled.code.replace(/\/\*([^*]*)\*\//g, (comment, text: string) =>
      isAnnotation(text) ? " " : comment,
    );
    return [path, { ...module, compiled: { code } }];
  });
  return Object.assign(new Graph(), graph, { modules: new Map(modules) });
}
