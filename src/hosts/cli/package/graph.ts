import { relative, sep } from "node:path";
import { isRelative, linksOf, resolveIn, DiskSnapshot, targetsOf } from "../../../project";
import { display, UserError } from "../errors";
import { isFile } from "../files";
import { Progress } from "../terminal";
import { RESOLUTIONS, type Resolution } from "./entries";
import { importOf, loadModule, programOf, type EsModule, type PackageFile } from "./modules";
import { declaresEffects } from "./side-effects-field";

/** The package's own files, and who imports whom. Dependencies are not in it. */
export class Graph {
  readonly modules = new Map<string, PackageFile>();
  /** For each module, the file that each of its own-package specifiers means. */
  readonly links = new Map<string, Map<string, string>>();
  /** The files that the `sideEffects` field lets a bundler skip. */
  readonly declaredPure = new Set<string>();
  readonly problems: UserError[] = [];
  readonly snapshot = new DiskSnapshot();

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

/** Under "any", a module is linked to every file that some bundler would take. */
export async function loadGraph(
  root: string,
  files: readonly string[],
  resolution: Resolution | "any",
): Promise<Graph> {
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
      if (kind === "module" && resolution === "any") linkToAny(graph, module, root);
      else if (kind === "module") link(graph, module, root, resolution as Resolution);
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
    if (isOwn(root, specifier, resolved.path)) {
      links.set(specifier, isFile(resolved.path) ? resolved.path : resolved.path.replace(/[?#][^/]*$/, ""));
    }
  }
}

/** The keys are paths here, since one specifier has several. */
function linkToAny(graph: Graph, module: EsModule, root: string): void {
  const own = [...candidatesOf(graph, module)].flatMap(([specifier, paths]) =>
    paths.filter((path) => isOwn(root, specifier, path)),
  );
  graph.links.set(module.path, new Map(own.map((path) => [path, path])));
}

/** The files that each import may mean. Under `verbatimModuleSyntax`, even `import { type A }` loads its module. */
export function candidatesOf({ snapshot }: Graph, module: EsModule): Map<string, readonly string[]> {
  const specifiers = /tsx?$/.test(module.path)
    ? [...module.imports, ...linksOf(programOf(module)).specifiers]
    : module.imports;
  return new Map(
    specifiers.map((specifier) => {
      const targets = snapshot.resolve(specifier.replace(/\?.*/, ""), module.path);
      return [specifier, targets === "missing" ? [] : targets];
    }),
  );
}

/** A build may copy its dependencies into `dist/node_modules`. */
function isOwn(root: string, specifier: string, path: string): boolean {
  const steps = relative(root, path).split(sep);
  if (isRelative(specifier)) return steps[0] === ".." ? !steps.includes("node_modules") : steps[0] !== "node_modules";
  return steps[0] !== ".." && !steps.includes("node_modules");
}

/** A dependency need not be installed, even behind `"#fetch": "node-fetch"`. */
function mustExist({ snapshot }: Graph, { path }: EsModule, specifier: string): boolean {
  if (!specifier.startsWith("#")) return isRelative(specifier);
  return targetsOf(snapshot.manifestAbove(path).fields.imports, specifier).every(({ target }) => isRelative(target));
}

function notFound(module: EsModule, specifier: string): UserError {
  const { line = 1, column = 0 } = importOf(module, specifier)?.loc?.start ?? {};
  const problem = `cannot find ${JSON.stringify(specifier)}. Correct the path, or build the package first.`;
  return new UserError(`${display(module.path)}:${line}:${column + 1}: ${problem}`);
}
