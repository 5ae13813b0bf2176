import * as esbuild from "esbuild";
import { dirname, isAbsolute, relative, sep } from "node:path";
import { nodesInCycles } from "../../cycles";
import { display, UserError } from "../errors";
import { extensionsFor, type Resolution } from "./entries";
import { loadModule, type EsModule, type Module } from "./modules";

/** The package's own files, and who imports whom. Dependencies are not in it. */
export class Graph {
  readonly modules = new Map<string, Module>();
  /** For each module, the file that each of its own-package specifiers means. */
  readonly links = new Map<string, Map<string, string>>();
  /** The files that the `sideEffects` field lets a bundler skip. */
  readonly declaredPure = new Set<string>();
  readonly problems: UserError[] = [];
  /** Modules that import a local file that we could not follow. */
  readonly unsure = new Set<string>();
  #inCycles: Set<string> | undefined;

  importsOf(path: string): string[] {
    return [...(this.links.get(path)?.values() ?? [])];
  }

  /** The files that loading these leads to, themselves included. */
  reachableFrom(paths: readonly string[], follows: (path: string) => boolean = () => true): Set<string> {
    const reached = new Set(paths.filter(follows));
    for (const path of reached) for (const next of this.importsOf(path)) if (follows(next)) reached.add(next);
    return reached;
  }

  mayBeInCycle(path: string): boolean {
    if (!this.#inCycles) {
      const paths = [...this.modules.keys()];
      // What we could not read may import anything.
      const unseen = "";
      const importsOf = (from: string) =>
        this.unsure.has(from) ? [...this.importsOf(from), unseen] : this.importsOf(from);
      this.#inCycles = nodesInCycles(
        new Map([[unseen, paths], ...paths.map((from): [string, string[]] => [from, importsOf(from)])]),
      );
    }
    return this.#inCycles.has(path);
  }

  /** For commands that cannot go on without every file. */
  assertComplete(): void {
    if (this.problems.length > 0) throw new UserError(this.problems.map(({ message }) => message).join("\n"));
  }
}

type Resolve = (specifier: string, from: string) => Promise<esbuild.ResolveResult>;

/** Borrows esbuild's resolver, which knows `imports`, `browser`, `sideEffects` and tsconfig's `paths`. */
async function withResolver(resolution: Resolution, use: (resolve: Resolve) => Promise<void>): Promise<void> {
  let resolve!: Resolve;
  const setup = (build: esbuild.PluginBuild) => {
    resolve = (specifier, from) =>
      build.resolve(specifier, { kind: "import-statement", importer: from, resolveDir: dirname(from) });
  };
  const isWeb = resolution === "web";
  const context = await esbuild.context({
    bundle: true,
    platform: isWeb ? "browser" : "neutral",
    mainFields: isWeb ? ["browser", "module", "main"] : ["module", "main"],
    conditions: ["module"],
    resolveExtensions: extensionsFor(resolution),
    logLevel: "silent",
    plugins: [{ name: "resolver", setup }],
  });
  try {
    await use(resolve);
  } finally {
    await context.dispose();
  }
}

export async function loadGraph(root: string, files: readonly string[], resolution: Resolution): Promise<Graph> {
  const graph = new Graph();
  await withResolver(resolution, async (resolve) => {
    const queue = new Set(files);
    for (const path of queue) {
      const [module, { sideEffects, errors }] = await Promise.all([loadModule(path), resolve(path, path)]);
      graph.modules.set(path, module);
      if (!sideEffects && errors.length === 0) graph.declaredPure.add(path);
      if (module.kind === "broken") graph.problems.push(module.error);
      if (module.kind === "broken" || module.kind === "commonjs") graph.unsure.add(path);
      if (module.kind === "module") await link(graph, module, root, resolve);
      for (const next of graph.importsOf(path)) queue.add(next);
    }
  });
  return graph;
}

async function link(graph: Graph, { path, imports }: EsModule, root: string, resolve: Resolve): Promise<void> {
  const links = new Map<string, string>();
  graph.links.set(path, links);
  const results = await Promise.all(imports.map(({ specifier }) => resolve(specifier, path)));
  imports.forEach(({ specifier, node }, at) => {
    const { path: found, namespace, external, errors } = results[at]!;
    const isRelative = specifier.startsWith(".");
    if (errors.length > 0 && (isRelative || (specifier.startsWith("#") && !mapsToDependency(errors[0]!)))) {
      const place = node?.loc ? `:${node.loc.start.line}:${node.loc.start.column + 1}` : "";
      graph.problems.push(
        new UserError(
          `${display(path)}${place}: cannot find ${JSON.stringify(specifier)}. Correct the path, or build the package first.`,
        ),
      );
      graph.unsure.add(path);
    }
    if (errors.length > 0 || external || namespace !== "file" || !isAbsolute(found)) return;
    const steps = relative(root, found).split(sep);
    const isOwn = !steps.includes("node_modules") && (isRelative || steps[0] !== "..");
    if (isOwn) links.set(specifier, found);
  });
}

/** `"#fetch": "node-fetch"` is fine even where the dependency is not installed. */
const mapsToDependency = ({ notes }: esbuild.Message) =>
  notes.some(({ text }) => /^The remapped path "[^.]/.test(text));
