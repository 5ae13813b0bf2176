import { lexLinks, type Links } from "../../../project";
import type { Graph } from "../package/graph";

interface Binding {
  readonly file: string;
  readonly name: string;
}

/** An application that uses one export. */
export interface Consumer {
  readonly file: string;
  readonly code: string;
}

/** Sees through re-exports, so that a barrel of hundreds of files is not linked again for each of its names. */
export class Definitions {
  readonly #links = new Map<string, Links | undefined>();
  readonly #isSkippable = new Map<string, boolean>();

  constructor(private readonly graph: Graph) {}

  of(exported: Binding): Binding {
    return (this.#skipsUnused(exported.file) && this.#find(exported, new Set())) || exported;
  }

  consumerOf(exported: Binding): Consumer {
    const { file, name } = this.of(exported);
    return {
      file,
      code: `export { ${JSON.stringify(name)} as ${JSON.stringify(exported.name)} } from ${JSON.stringify(file)};`,
    };
  }

  /** Otherwise the files on the way to a name may add to its cost. */
  #skipsUnused(file: string): boolean {
    const { graph } = this;
    if (!this.#isSkippable.has(file)) {
      this.#isSkippable.set(
        file,
        [...graph.reachableFrom([file])].every((path) => graph.declaredPure.has(path)),
      );
    }
    return this.#isSkippable.get(file)!;
  }

  #find({ file, name }: Binding, seen: Set<string>): Binding | undefined {
    const module = this.graph.modules.get(file);
    if (module?.kind !== "module" || seen.has(file)) return undefined;
    seen.add(file);
    if (!this.#links.has(file)) this.#links.set(file, lexLinks(module.compiled.code));
    const links = this.#links.get(file);
    const follow = (specifier: string, inner: string) =>
      this.#find({ file: this.graph.links.get(file)?.get(specifier) ?? "", name: inner }, seen);

    const source = links?.exports.get(name);
    if (source) {
      return (
        (source !== "own" && source.imported !== "*" && follow(source.specifier, source.imported)) || { file, name }
      );
    }
    for (const specifier of links?.stars ?? []) {
      const found = follow(specifier, name);
      if (found) return found;
    }
    return undefined;
  }
}
