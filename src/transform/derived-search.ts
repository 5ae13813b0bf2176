import type * as t from "@babel/types";
import { relative, sep } from "node:path";
import { CALL, type Flag } from "../options";
import { isComponent, ModuleGraph, packageOf, type SourceText } from "../project";
import { importedName, isTypeImport, wordsOf } from "../syntax";
import { derivedModule, type ExportedFlag, type StripConfig } from "./strip";

/** A module's constant exports, by name. */
export type Constants = ReadonlyMap<string, readonly ExportedFlag[]>;

/** The project's modules, as they are on the disk or as the host has compiled them. */
export interface Modules {
  resolve(specifier: string, importer: string): string | undefined;
  sourceOf(path: string): SourceText | undefined;
  constantsOf(source: SourceText): Constants;
  /** Leave out a flag whose module may import its user back. */
  readonly avoidsCycles?: boolean;
}

const MOST_LOADED = 60;

/** A framework gives an importer a stub in place of such a module's exports. */
const BOUNDARY = /["']use (client|server)["']/;

/** Follows some imports to their definitions. */
export class Search {
  readonly reads = new Set<string>();
  readonly #constants = new Map<string, Constants>();
  readonly #graph = new ModuleGraph({
    linksOf: (path) => this.#sourceOf(path)?.links ?? "not-allowed",
    resolve: (specifier, importer) => {
      const file = this.#resolve(specifier, importer);
      return file === undefined ? "missing" : [file];
    },
  });

  constructor(
    private readonly names: ReadonlySet<string>,
    private readonly config: StripConfig,
    private readonly modules: Modules,
  ) {}

  importedBy({ body }: Pick<t.Program, "body">, path: string, text: string): Flag[] {
    return body.flatMap((node) => {
      if (node.type !== "ImportDeclaration" || isTypeImport(node) || node.attributes?.length) return [];
      const imported = node.specifiers.map(importedName).flatMap((name) => (name === "*" ? wordsOf(text) : name));
      const wanted = [...new Set(imported)].filter((name) => this.names.has(name));
      const module = wanted.length > 0 ? this.#resolve(node.source.value, path) : undefined;
      if (module === undefined) return [];
      const flags = wanted
        .filter((name) => this.config.listedAt(module, name).length === 0)
        .flatMap((name) =>
          this.flagsOf(module, name).map((flag) => ({
            spelling: `./${relative(this.config.root, module).replaceAll(sep, "/")}#${[name, ...flag.path].join(".").replace(`.${CALL}`, CALL)}`,
            ...flag,
            module: derivedModule(node.source.value),
            path: [name, ...flag.path],
          })),
        );
      return flags.length === 0 || (this.modules.avoidsCycles && this.#mayLoad(module, path)) ? [] : flags;
    });
  }

  /** In an import cycle, the importer may read a constant before it is set. A component, or a module that loads many files, is not searched. */
  #mayLoad(module: string, importer: string): boolean {
    let count = 0;
    const loaded = this.#graph.reachableFrom([module], (path) => !packageOf(path) && ++count <= MOST_LOADED);
    return count > MOST_LOADED || loaded.has(importer) || [...loaded.keys()].some(isComponent);
  }

  flagsOf(path: string, name: string): readonly ExportedFlag[] {
    const way = this.#graph.wayTo(path, name);
    for (const step of way) {
      const found = this.#graph.lookUp(step.path, step.name);
      const specifier = typeof found === "string" ? undefined : found.specifier;
      const listed = [
        ...this.config.listedAt(step.path, step.name),
        ...(specifier && typeof found !== "string" ? this.config.listedAt(specifier, found.name) : []),
      ];
      if (listed.length > 0) return listed.map((flag) => ({ ...flag, path: flag.path.slice(1) }));
    }
    const last = way.at(-1);
    return (last && this.#constantsOf(last.path).get(last.name)) ?? [];
  }

  #constantsOf(path: string): Constants {
    if (!this.#constants.has(path)) {
      // Nothing follows from a file that an import cycle leads back to.
      this.#constants.set(path, new Map());
      const source = this.#sourceOf(path);
      if (source) this.#constants.set(path, this.modules.constantsOf(source));
    }
    return this.#constants.get(path)!;
  }

  /** With a query or a loader, an import is not of the file's own exports. */
  #resolve(specifier: string, importer: string): string | undefined {
    return /[?!]/.test(specifier) ? undefined : this.modules.resolve(specifier, importer);
  }

  #sourceOf(path: string) {
    const source = packageOf(path) ? undefined : this.modules.sourceOf(path);
    if (!source) return undefined;
    this.reads.add(path);
    return BOUNDARY.test(source.text) ? undefined : source;
  }
}
