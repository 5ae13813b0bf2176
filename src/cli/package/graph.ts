import type * as esbuild from "esbuild";
import { isAbsolute, relative, sep } from "node:path";
import { Snapshot } from "../../modules";
import { display, UserError } from "../errors";
import type { Resolution } from "./entries";
import { importOf, loadModule, type EsModule, type Module } from "./modules";
import { withResolver } from "./resolver";

/** The package's own files, and who imports whom. Dependencies are not in it. */
export class Graph {
  readonly modules = new Map<string, Module>();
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
  await withResolver(resolution, async (resolve) => {
    const read = async (path: string) => {
      const [module, self] = await Promise.all([loadModule(path), resolve(path, path)]);
      const specifiers = module.kind === "module" ? module.imports : [];
      return { module, self, results: await Promise.all(specifiers.map((specifier) => resolve(specifier, path))) };
    };
    const queued = new Set(files);
    while (graph.modules.size < queued.size) {
      const batch = [...queued].slice(graph.modules.size, graph.modules.size + BATCH_SIZE);
      for (const { module, self, results } of await Promise.all(batch.map(read))) {
        const { path, kind } = module;
        graph.modules.set(path, module);
        if (!self.sideEffects && self.errors.length === 0) graph.declaredPure.add(path);
        if (kind === "broken") graph.problems.push(module.error);
        if (kind === "module") link(graph, module, root, results);
        for (const next of graph.importsOf(path)) queued.add(next);
      }
    }
  });
  return graph;
}

function link(graph: Graph, module: EsModule, root: string, results: readonly esbuild.ResolveResult[]): void {
  const links = new Map<string, string>();
  graph.links.set(module.path, links);
  module.imports.forEach((specifier, at) => {
    const { path: found, namespace, external, errors } = results[at]!;
    const isRelative = specifier.startsWith(".");
    if (errors.length > 0 && (isRelative || (specifier.startsWith("#") && !mapsToDependency(errors[0]!)))) {
      graph.problems.push(notFound(module, specifier));
    }
    if (errors.length > 0 || external || namespace !== "file" || !isAbsolute(found)) return;
    const steps = relative(root, found).split(sep);
    const isOwn = !steps.includes("node_modules") && (isRelative || steps[0] !== "..");
    if (isOwn) links.set(specifier, found);
  });
}

function notFound(module: EsModule, specifier: string): UserError {
  const { line = 1, column = 0 } = importOf(module, specifier)?.loc?.start ?? {};
  const problem = `cannot find ${JSON.stringify(specifier)}. Correct the path, or build the package first.`;
  return new UserError(`${display(module.path)}:${line}:${column + 1}: ${problem}`);
}

/** `"#fetch": "node-fetch"` is fine even where the dependency is not installed. */
const mapsToDependency = ({ notes }: esbuild.Message) =>
  notes.some(({ text }) => /^The remapped path "[^.]/.test(text));
