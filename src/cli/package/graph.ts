import { relative, sep } from "node:path";
import { isRelative, resolveIn, Snapshot } from "../../modules";
import { display, UserError } from "../errors";
import { isFile } from "../files";
import { Progress } from "../terminal";
import { RESOLUTIONS, type Resolution } from "./entries";
import { targetsOf } from "./exports-field";
import { importOf, loadModule, type EsModule, type PackageFile } from "./modules";
import { declaresEffects } from "./side-effects-field";

/** The package's own files, and who imports whom. Dependencies are not in it. */
export class Graph {
  readonly modules = new Map<string, PackageFile>();
  /** For each module, the file that each of its own-package specifiers means. */
  readonly links = new Map<string, Map<string, string>>();
  /** The files that the `sideEffects` field lets a bundler skip. */
  readonly declaredPure = new Set<string>();
  readonly problems: UserError[] = [];
  readonly snapshot = new Snapshot();

  importsOf(path: string): string[] {
    return [...(this.links.get(path)?.values() ?? [])];
  }

  /** The files that loading these leads to, themselves included. */
  reachableFrom(paths: readonly string[], follows: (path: string) => boolean = () => true): Set<string> {
    const reached = new Set(paths.filter(follows));
    for (const path of reached) for (const next of this.importsOf(path)) if (follows(next)) reached.add(next);
    return reached;
  }

  /** For commands that cannot go on without every file. */
  assertComplete(): void {
    if (this.problems.length > 0) throw new UserError(this.problems.map(({ message }) => message).join("\n"));
  }
}

/** Files that are read at a time. More would only fill the memory. */
const BATCH_SIZE = 64;

export async function loadGraph(root: string, files: readonly string[], resolution: Resolution): Promise<Graph> {
  const graph = new Graph();
  const queued = new Set(files);
  const progress = new Progress();
  while (graph.modules.size < queued.size) {
    progress.show("Reading files", graph.modules.size, queued.size);
    const batch = [...queued].slice(graph.modules.size, graph.modules.size + BATCH_SIZE);
    for (const module of await Promise.all(batch.map(loadModule))) {
      const { path, kind } = module;
      const { path: manifestPath, fields } = graph.snapshot.manifestAbove(path);
      graph.modules.set(path, module);
      if (!declaresEffects(fields.sideEffects, manifestPath, path)) graph.declaredPure.add(path);
      if (kind === "broken") graph.problems.push(module.error);
      if (kind === "module") link(graph, module, root, resolution);
      for (const next of graph.importsOf(path)) queued.add(next);
    }
  }
  progress.clear();
  return graph;
}

function link(graph: Graph, module: EsModule, root: string, resolution: Resolution): void {
  const links = new Map<string, string>();
  graph.links.set(module.path, links);
  for (const specifier of module.imports) {
    const resolved = resolveIn(RESOLUTIONS[resolution], specifier, module.path);
    if (resolved.kind === "missing" && mustExist(graph, module, specifier)) {
      graph.problems.push(notFound(module, specifier));
    }
    if (resolved.kind !== "file") continue;
    const steps = relative(root, resolved.path).split(sep);
    const isOwn = !steps.includes("node_modules") && (isRelative(specifier) || steps[0] !== "..");
    if (isOwn) links.set(specifier, isFile(resolved.path) ? resolved.path : resolved.path.replace(/[?#][^/]*$/, ""));
  }
}

/** A dependency need not be installed, even behind `"#fetch": "node-fetch"`. */
function mustExist({ snapshot }: Graph, { path }: EsModule, specifier: string): boolean {
  if (!specifier.startsWith("#")) return isRelative(specifier);
  return targetsOf(snapshot.manifestAbove(path).fields.imports, specifier).every(isRelative);
}

function notFound(module: EsModule, specifier: string): UserError {
  const { line = 1, column = 0 } = importOf(module, specifier)?.loc?.start ?? {};
  const problem = `cannot find ${JSON.stringify(specifier)}. Correct the path, or build the package first.`;
  return new UserError(`${display(module.path)}:${line}:${column + 1}: ${problem}`);
}
