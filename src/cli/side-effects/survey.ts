import { isBuiltin } from "node:module";
import { reasonFor } from "../../effects";
import { resolveIn } from "../../modules";
import { mainCause } from "../../report";
import { PackageUnits } from "../check/statements";
import { display, UserError } from "../errors";
import { packageRootOf, RESOLUTIONS, type Resolution } from "../package/entries";
import { loadGraph, type Graph } from "../package/graph";
import { programOf, type EsModule } from "../package/modules";
import type { Progress } from "../terminal";
import { loadImportable } from "./files";

/** A file that a bundler must not skip. */
export interface Listing {
  readonly path: string;
  readonly reason: string;
  /** The package.json whose `sideEffects` says otherwise today. */
  readonly deniedBy: string | undefined;
}

/** Finds the files whose loading has an effect, or may have one. */
export class Survey {
  /** The dependencies that got the benefit of the doubt. */
  readonly unread = new Set<string>();
  readonly #dependencies = new Map<string, boolean | undefined>();
  readonly #statementReasons = new Map<string, string | undefined>();

  constructor(private readonly progress: Progress) {}

  async ofPackage(root: string): Promise<Listing[]> {
    const listings = new Map<string, Listing>();
    for (const resolution of ["web", "base"] as const) {
      const graph = await loadImportable(root, resolution);
      for (const [path, reason] of withImporters(
        graph,
        await this.#effectsIn(graph, graph.modules.keys(), resolution),
      )) {
        const deniedBy = graph.declaredPure.has(path) ? graph.snapshot.manifestAbove(path).path : undefined;
        listings.set(path, { path, reason, deniedBy });
      }
    }
    return [...listings.keys()].sort().map((path) => listings.get(path)!);
  }

  async #effectsIn(graph: Graph, paths: Iterable<string>, resolution: Resolution): Promise<Map<string, string>> {
    const reasons = new Map<string, string>();
    let done = 0;
    for (const path of paths) {
      this.progress.show("Analysing files", done++, graph.modules.size);
      const reason = await this.#reasonOf(graph, path, resolution);
      if (reason) reasons.set(path, reason);
    }
    return reasons;
  }

  async #reasonOf(graph: Graph, path: string, resolution: Resolution): Promise<string | undefined> {
    const module = graph.modules.get(path)!;
    if (module.kind === "stylesheet") return "it is a stylesheet";
    if (module.kind === "commonjs") return "it is CommonJS, which is not analysed";
    if (module.kind === "broken") return `it cannot be read. ${module.error.message}`;
    if (module.kind === "asset") {
      return /\.(vue|svelte|astro|html|wasm|node)$/.test(path) ? "it is not JavaScript, and may run code" : undefined;
    }
    if (module.kind !== "module") return undefined;
    try {
      if (!this.#statementReasons.has(path)) this.#statementReasons.set(path, statementReason(graph, path));
      return this.#statementReasons.get(path) ?? (await this.#importReason(graph, module, resolution));
    } catch (error) {
      if (error instanceof UserError) return `it cannot be read. ${error.message}`;
      throw error;
    }
  }

  /** A bundler that skips a file skips its dependencies too. */
  async #importReason(graph: Graph, module: EsModule, resolution: Resolution): Promise<string | undefined> {
    for (const specifier of module.imports) {
      const own = graph.links.get(module.path)?.get(specifier);
      const isBare = programOf(module).body.some(
        (node) => node.type === "ImportDeclaration" && node.source.value === specifier && node.specifiers.length === 0,
      );
      if (own !== undefined || isBuiltin(specifier)) continue;
      const resolved = resolveIn(RESOLUTIONS[resolution], specifier, module.path);
      const hasEffects = resolved.kind === "file" ? await this.#hasEffects(resolved.path, resolution) : undefined;
      if (hasEffects ?? isBare) {
        return `it imports ${specifier}, which ${hasEffects ? "has or " : ""}may have an effect`;
      }
      if (hasEffects === undefined) this.unread.add(specifier);
    }
    return undefined;
  }

  /** Undefined for a dependency that says nothing and cannot be read. */
  async #hasEffects(path: string, resolution: Resolution): Promise<boolean | undefined> {
    const key = `${resolution} ${path}`;
    if (this.#dependencies.has(key)) return this.#dependencies.get(key);
    // In a circle of dependencies, the way back to this one adds no effect to those that we are about to find.
    const earlier = this.#dependencies.size;
    this.#dependencies.set(key, false);
    const graph = await loadGraph(packageRootOf(path), [path], resolution);
    const loaded = [...graph.reachableFrom([path])].filter((file) => !graph.declaredPure.has(file));
    const isDeclared = graph.snapshot.manifestAbove(path).fields.sideEffects !== undefined;
    const isOpaque = graph.modules.get(path)!.kind === "commonjs" && !isDeclared;
    const hasEffects = isOpaque ? undefined : (await this.#effectsIn(graph, loaded, resolution)).size > 0;
    // If it does have some, those that were cleared meanwhile may import it, and must be judged again.
    for (const [other, answer] of hasEffects ? [...this.#dependencies].slice(earlier) : []) {
      if (answer === false) this.#dependencies.delete(other);
    }
    this.#dependencies.set(key, hasEffects);
    return hasEffects;
  }
}

function statementReason(graph: Graph, path: string): string | undefined {
  const { statements } = new PackageUnits(graph).of(path)!;
  const fact = statements.find((statement) => statement.fact.causes.length > 0)?.fact;
  return fact && `at line ${fact.unit.node.loc!.start.line}, ${reasonFor(mainCause(fact.causes))}`;
}

/** webpack skips an unlisted `index.js` whose own code is unused, and its `import "./boot.js"` with it. */
function withImporters(graph: Graph, effects: ReadonlyMap<string, string>): Map<string, string> {
  const importers = new Map<string, string[]>([...graph.modules.keys()].map((path) => [path, []]));
  for (const path of graph.modules.keys()) {
    for (const imported of graph.importsOf(path)) importers.get(imported)!.push(path);
  }
  const reasons = new Map(effects);
  for (const path of reasons.keys()) {
    for (const importer of importers.get(path)!) {
      if (!reasons.has(importer)) reasons.set(importer, `it loads ${display(path)}`);
    }
  }
  return reasons;
}
