import type { Definition, UnreadReason } from "../analysis/effects";
import type { Targets } from "./candidates";
import type { Links } from "./links";

/** How one caller reads and resolves modules. */
export interface GraphSource {
  linksOf(path: string): Links | UnreadReason;
  resolve(specifier: string, importer: string): Targets;
}

/** An export of one module. The name "*" stands for the module's namespace. */
export interface ModuleExport {
  readonly path: string;
  readonly name: string;
}

/** Which modules there are, which load which, and where each export is defined, for any way of resolving. */
export class ModuleGraph {
  constructor(private readonly source: GraphSource) {}

  /** The files that a module loads. */
  importsOf(path: string): string[] {
    const links = this.source.linksOf(path);
    return typeof links === "string" ? [] : links.specifiers.flatMap((specifier) => this.filesOf(specifier, path));
  }

  filesOf(specifier: string, importer: string): readonly string[] {
    const targets = this.source.resolve(specifier, importer);
    return targets === "missing" ? [] : targets;
  }

  /** The files that loading these leads to, themselves included, each with an importer on a shortest way to it. */
  reachableFrom(
    paths: Iterable<string>,
    follows: (path: string) => boolean = () => true,
  ): Map<string, string | undefined> {
    const reached = new Map<string, string | undefined>([...paths].filter(follows).map((path) => [path, undefined]));
    for (const path of reached.keys()) {
      for (const next of this.importsOf(path)) if (!reached.has(next) && follows(next)) reached.set(next, path);
    }
    return reached;
  }

  /** Does the module define an export itself, or from which specifier does it pass it on? */
  lookUp(path: string, name: string): Definition | UnreadReason {
    const links = this.source.linksOf(path);
    if (typeof links === "string") return links;
    const from = links.exports.get(name);
    if (from === "own") return { path, name };
    if (from) return { path, name: from.imported, specifier: from.specifier };

    // If no `export *` is seen to have the name, it must come from one that cannot be read.
    const unread: string[] = [];
    const visited = new Set([path]);
    for (const specifier of name === "default" ? [] : links.stars) {
      const answer = this.#provides(specifier, path, name, visited);
      if (answer) return { path, name, specifier };
      if (answer === undefined) unread.push(specifier);
    }
    return unread.length === 1 ? { path, name, specifier: unread[0]! } : "no-export";
  }

  /**
   * The exports that a name passes through, from the one that is asked for to the one that defines it. Where an import
   * may mean several files, the first is followed. It is empty if the module does not have the name.
   */
  wayTo(path: string, name: string): ModuleExport[] {
    const way: ModuleExport[] = [];
    for (let next: ModuleExport | undefined = { path, name }; next;) {
      const here: ModuleExport = next;
      const found: Definition | UnreadReason = here.name === "*" ? here : this.lookUp(here.path, here.name);
      if (typeof found === "string" || way.some((each) => each.path === here.path && each.name === here.name)) break;
      way.push(here);
      const [target] = found.specifier ? this.filesOf(found.specifier, here.path) : [];
      next = target === undefined ? undefined : { path: target, name: found.name };
    }
    return way;
  }

  /** The names that a module exports, with those of each `export *` that can be read. */
  exportsOf(start: string): string[] {
    const names = new Set<string>();
    const reached = new Set([start]);
    for (const path of reached) {
      const links = this.source.linksOf(path);
      if (typeof links === "string") continue;
      for (const name of links.exports.keys()) if (name !== "default" || path === start) names.add(name);
      for (const next of links.stars.flatMap((specifier) => this.filesOf(specifier, path))) reached.add(next);
    }
    return [...names];
  }

  /** Undefined if a file on the way cannot be read. */
  #provides(specifier: string, importer: string, name: string, visited: Set<string>): boolean | undefined {
    const targets = this.source.resolve(specifier, importer);
    if (targets === "missing") return undefined;
    const answers = targets.flatMap((path) => {
      if (visited.has(path)) return false;
      visited.add(path);
      const links = this.source.linksOf(path);
      if (typeof links === "string") return [undefined];
      return links.exports.has(name) || links.stars.map((star) => this.#provides(star, path, name, visited));
    });
    return answers.includes(true) || (answers.includes(undefined) ? undefined : false);
  }
}
