import type * as t from "@babel/types";
import { dirname, relative, sep } from "node:path";
import { CALL, type Flag } from "../options";
import { DiskSnapshot, findSources, hasTwin, ModuleGraph, packageOf, parseFile, twinFor } from "../project";
import { SourceError } from "../report";
import { importedName, isTypeImport } from "../syntax";
import { sourceFileOf } from "./source-file";
import {
  derivedModule,
  findConstantExports,
  resolverFor,
  strip,
  withFlags,
  type ExportedFlag,
  type StripConfig,
} from "./strip";

// An export is a flag of its own if its value follows from the listed ones. It is found by stripping its file, and is
// proved anew for each importer, through the host's resolver. Such a flag only saves bytes, so any doubt leaves it out.

/** How one host finds and loads the project's files. */
export interface Surroundings {
  readonly snapshot: DiskSnapshot;
  /** The one file that an import means, with symbolic links resolved. */
  resolve(specifier: string, importer: string): string | undefined;
  readonly loadsOnFirstUse: boolean;
}

export interface Derivation {
  readonly flags: readonly Flag[];
  /** The files that they rest on. */
  readonly reads: readonly string[];
}

const MOST_LOADED = 60;

const WORD = /[\p{ID_Continue}$]+/gu;

/** A framework gives an importer a stub in place of such a module's exports. */
const BOUNDARY = /["']use (client|server)["']/;

/** Saves parsing a file that exports only components, or functions with parameters. */
const MAY_EXPORT_CONSTANT =
  /export\s*(const\s+(?![A-Z][a-z])[\w$][^=]*=(?!\s*(\([^)]*\w[^)]*\)\s*(=>|:)|async\b))|const\s[^=]*=\s*Object\.freeze|function\s+(?![A-Z])[\w$]+\s*\(\s*\)|\{)/;

/** An earlier build's output may lie in a folder of any name. It is large, or has long lines. */
const looksBuilt = (text: string) => text.length > 100_000 || text.length > 200 * text.split("\n").length + 200;

/** For a host with no resolver to ask. An import that may mean several files is followed only if `platform` picks one. */
export function surroundingsOnDisk(
  snapshot: DiskSnapshot,
  platform: string | undefined,
  loadsOnFirstUse: boolean,
): Surroundings {
  const answers = new Map<string, string | undefined>();
  const resolve = (specifier: string, importer: string) => {
    const key = `${dirname(importer)}\0${specifier}`;
    if (!answers.has(key)) {
      const paths = resolverFor(importer, snapshot)(specifier);
      answers.set(key, paths.length === 1 ? paths[0] : platform && twinFor(platform, paths));
    }
    return answers.get(key);
  };
  return { snapshot, resolve, loadsOnFirstUse };
}

const instances = new WeakMap<StripConfig, DerivedFlags>();

export function derivedFlagsOf(config: StripConfig): DerivedFlags {
  if (!instances.has(config)) instances.set(config, new DerivedFlags(config));
  return instances.get(config)!;
}

export class DerivedFlags {
  #sources: Set<string> | undefined;
  #names: Set<string> | undefined;
  readonly #stripped = new Map<string, { key: string; text: string; constants: Map<string, ExportedFlag[]> }>();

  constructor(private readonly config: StripConfig) {}

  /** May this file import a derived flag? If not, it need not be parsed for them. */
  mayBeUsedIn(path: string, text: string): boolean {
    if (this.config.settings.flags.length === 0 || packageOf(path)) return false;
    const names = this.#scan();
    return [...names].some((name) => text.includes(name)) && wordsOf(text).some((word) => names.has(word));
  }

  /** The derived flags that a file imports. */
  importedBy(program: t.Program, path: string, text: string, host: Surroundings): Derivation {
    const search = new Search(this.#scan(), this.config, host, (...args) => this.#strip(...args));
    return { flags: search.importedBy(program, path, text), reads: [...search.reads] };
  }

  /** The project's own modules. */
  get sources(): ReadonlySet<string> {
    return (this.#sources ??= new Set(findSources(new DiskSnapshot().realPath(this.config.root))));
  }

  /** The same as `importedBy`, for one of the `sources` as it is on the disk. */
  importedByFile(path: string, host: Surroundings): readonly Flag[] {
    const source = this.sources.has(path) ? host.snapshot.source(path, new Map()) : "not-allowed";
    if (typeof source === "string" || !this.mayBeUsedIn(path, source.text) || source.program === "unparsable") {
      return [];
    }
    return this.importedBy(source.program, path, source.text, host).flags;
  }

  /** The names that are worth a look. A wrong or a stale answer costs time or bytes, and changes no program. */
  #scan(): Set<string> {
    if (this.#names) return this.#names;
    const listed = this.config.settings.flags.flatMap(({ module, path, isUniversal }) =>
      module && !isUniversal ? path[0]! : [],
    );
    const names = (this.#names = new Set(listed.filter((name) => name !== "default")));
    const host = surroundingsOnDisk(new DiskSnapshot(), this.config.settings.target, false);
    const sources = [...this.sources].flatMap((path) => {
      const source = host.snapshot.source(path, new Map());
      return typeof source !== "string" && !looksBuilt(source.text) && MAY_EXPORT_CONSTANT.test(source.text)
        ? source
        : [];
    });
    const mentions = (text: string, words: readonly string[]) => words.some((word) => text.includes(word));
    let pending = sources.filter(
      ({ path, text }) =>
        this.config.mayChange(path, text) || mentions(text, [...names]) || hasTwin(path, host.snapshot),
    );
    while (pending.length > 0) {
      const search = new Search(names, this.config, host, (...args) => this.#strip(...args));
      const found = pending.flatMap(({ path, links }) =>
        [...(typeof links === "string" ? [] : links.exports.keys())].filter(
          (name) => name !== "default" && !names.has(name) && search.flagsOf(path, name).length > 0,
        ),
      );
      for (const name of found) names.add(name);
      pending = sources.filter(({ text }) => mentions(text, found));
    }
    return names;
  }

  #strip(path: string, text: string, imported: readonly Flag[], host: Surroundings): Map<string, ExportedFlag[]> {
    const isTwin = hasTwin(path, host.snapshot);
    const resolved = new Map<string, readonly string[]>();
    const listed = this.config.settingsFor(path, imported.length > 0 || isTwin ? undefined : text);
    if (!listed || text.includes("eval")) return new Map();
    const source = host.snapshot.source(path, new Map());
    const links = typeof source === "string" ? source : source.links;
    for (const specifier of typeof links === "string" || !this.config.resolvesImports ? [] : links.specifiers) {
      resolved.set(specifier, [host.resolve(specifier, path) ?? []].flat());
    }
    const key = JSON.stringify([imported, [...resolved], isTwin, host.loadsOnFirstUse]);
    const earlier = this.#stripped.get(path);
    if (earlier?.key === key && earlier.text === text) return earlier.constants;

    let constants = new Map<string, ExportedFlag[]>();
    try {
      const ast = parseFile(text, path);
      const resolve = (specifier: string) => resolved.get(specifier) ?? [];
      const context = { path, resolve, jsxFactories: () => [], loadsOnFirstUse: host.loadsOnFirstUse };
      const { hasChanged } = strip(sourceFileOf(ast, text, path), context, withFlags(listed, imported));
      if (hasChanged || isTwin) constants = findConstantExports(ast.program);
    } catch (error) {
      // The build reports such a fault when it comes to the file.
      if (!(error instanceof SourceError || error instanceof SyntaxError || error instanceof RangeError)) throw error;
    }
    this.#stripped.set(path, { key, text, constants });
    return constants;
  }
}

const wordsOf = (text: string): string[] => text.match(WORD) ?? [];

type Stripping = (
  path: string,
  text: string,
  imported: readonly Flag[],
  host: Surroundings,
) => Map<string, ExportedFlag[]>;

/** Follows some imports to their definitions, on one state of the disk. */
class Search {
  readonly reads = new Set<string>();
  readonly #constants = new Map<string, Map<string, ExportedFlag[]>>();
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
    private readonly host: Surroundings,
    private readonly stripping: Stripping,
  ) {}

  importedBy({ body }: t.Program, path: string, text: string): Flag[] {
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
      return flags.length === 0 || this.#mayLoad(module, path) ? [] : flags;
    });
  }

  /** In an import cycle, the importer may read a constant before it is set. A module that loads many files is not searched. */
  #mayLoad(module: string, importer: string): boolean {
    let count = 0;
    const loaded = this.#graph.reachableFrom([module], (path) => !packageOf(path) && ++count <= MOST_LOADED);
    return count > MOST_LOADED || loaded.has(importer);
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

  #constantsOf(path: string): Map<string, ExportedFlag[]> {
    if (!this.#constants.has(path)) {
      // Nothing follows from a file that an import cycle leads back to.
      this.#constants.set(path, new Map());
      const source = this.#sourceOf(path);
      const mayImport = source && wordsOf(source.text).some((word) => this.names.has(word));
      const program = mayImport ? source.program : "unparsable";
      const imported = program === "unparsable" ? [] : this.importedBy(program, path, source!.text);
      if (source) this.#constants.set(path, this.stripping(path, source.text, imported, this.host));
    }
    return this.#constants.get(path)!;
  }

  /** With a query or a loader, an import is not of the file's own exports. */
  #resolve(specifier: string, importer: string): string | undefined {
    return /[?!]/.test(specifier) ? undefined : this.host.resolve(specifier, importer);
  }

  #sourceOf(path: string) {
    const source = packageOf(path) ? "not-allowed" : this.host.snapshot.source(path, new Map());
    if (typeof source === "string") return undefined;
    this.reads.add(path);
    return BOUNDARY.test(source.text) ? undefined : source;
  }
}
