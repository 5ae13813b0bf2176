import type * as t from "@babel/types";
import { dirname } from "node:path";
import type { Flag } from "../options";
import { DiskSnapshot, findSources, hasTwin, HostAnswers, packageOf, parseFile, SourceText, twinFor } from "../project";
import { SourceError } from "../report";
import { wordsOf } from "../syntax";
import { Search, type Constants } from "./derived-search";
import { sourceFileOf } from "./source-file";
import { derivedModule, findConstantExports, resolverFor, strip, withFlags, type StripConfig } from "./strip";

// An export is a flag of its own if its value follows from the listed ones. It is found by stripping its file on the
// disk. That is a guess, since a plugin or a loader may give the host another file, or other code. The proof is the same
// constant in the code that the host has compiled. Such a flag only saves bytes, so any doubt leaves it out.

/** How one host finds and loads the project's files. */
export interface Surroundings {
  readonly snapshot: DiskSnapshot;
  /** The one file that an import means, with symbolic links resolved. */
  readonly resolve: (specifier: string, importer: string) => string | undefined;
  readonly loadsOnFirstUse: boolean;
}

export interface CompiledModule {
  readonly path: string;
  /** A package's is not needed. */
  readonly code?: string | null | undefined;
}

/** What a bundler can do for derived flags. */
export interface DerivingHost {
  /** Takes each file that a derived flag rests on. A host whose cache cannot follow them leaves this out, and gets no such flags. */
  readonly dependOn?: ((path: string) => void) | undefined;
  /** The module that an import means, as the host has compiled it. Only a host that can show this gets derived flags by default. */
  readonly load?: ((specifier: string, importer: string) => Promise<CompiledModule | undefined>) | undefined;
}

export interface Derivation {
  readonly flags: readonly Flag[];
  /** The files that they rest on. */
  readonly reads: readonly string[];
}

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
  readonly #stripped = new Map<string, { key: string; text: string; constants: Constants }>();

  constructor(private readonly config: StripConfig) {}

  /** May this file import a derived flag? If not, it need not be parsed for them. */
  mayBeUsedIn(path: string, text: string): boolean {
    if (this.config.settings.flags.length === 0 || packageOf(path)) return false;
    const names = this.#scan();
    return [...names].some((name) => text.includes(name)) && wordsOf(text).some((word) => names.has(word));
  }

  /** The derived flags that a file imports. */
  importedBy(program: t.Program, path: string, text: string, host: Surroundings): Derivation {
    const search = this.#searchOnDisk(this.#scan(), host);
    return { flags: search.importedBy(program, path, text), reads: [...search.reads] };
  }

  /** The same under a bundler, whose resolver answers later, and whose compiled modules are the proof. */
  async importedUnderBundler(
    program: t.Program,
    { path, text, load, dependOn }: DerivingHost & { readonly path: string; readonly text: string },
    answers: HostAnswers,
    snapshot: DiskSnapshot,
  ): Promise<readonly Flag[]> {
    const host = { snapshot, resolve: answers.of, loadsOnFirstUse: false };
    const { flags, reads } = await answers.settle(() => this.importedBy(program, path, text, host));
    for (const each of reads) dependOn!(each);
    // With `derive`, the user gives their word that the host builds the files as they are on the disk.
    if (!load || flags.length === 0 || this.config.settings.derive) return flags;

    const compiled = new Map<string, SourceText>();
    const loaded = new HostAnswers(async (specifier, importer) => {
      const { path: file, code } = (await load(specifier, importer)) ?? {};
      // webpack resolves a loader's request as it does a `require`, so the import's own answer must agree.
      if (!file || snapshot.realPath(file) !== answers.of(specifier, importer)) return undefined;
      if (code) compiled.set(snapshot.realPath(file), new SourceText(file, code));
      return file;
    }, snapshot);
    return loaded.settle(() => this.#provedIn(program, path, text, flags, { resolve: loaded.of }, compiled));
  }

  /** Of the imports that `guessed` has, the flags that stand in the host's own code. `compiled` has that by path. */
  #provedIn(
    program: t.Program,
    path: string,
    text: string,
    guessed: readonly Flag[],
    host: Pick<Surroundings, "resolve">,
    compiled: ReadonlyMap<string, SourceText>,
  ): Flag[] {
    const modules = new Set(guessed.map(({ module }) => module));
    const body = program.body.filter(
      (node) => node.type === "ImportDeclaration" && modules.has(derivedModule(node.source.value)),
    );
    const constantsOf = ({ program: loaded }: SourceText): Constants =>
      loaded === "unparsable" ? new Map<never, never>() : findConstantExports(loaded);
    const names = new Set(guessed.map((flag) => flag.path[0]!));
    const search = new Search(names, this.config, {
      resolve: host.resolve,
      sourceOf: (file) => compiled.get(file),
      constantsOf,
    });
    return search.importedBy({ body }, path, text);
  }

  #searchOnDisk(names: ReadonlySet<string>, host: Surroundings): Search {
    const search: Search = new Search(names, this.config, {
      resolve: (specifier, importer) => host.resolve(specifier, importer),
      sourceOf(path) {
        const source = host.snapshot.source(path);
        return typeof source === "string" ? undefined : source;
      },
      constantsOf: (source) => {
        const { path, text } = source;
        const program = wordsOf(text).some((word) => names.has(word)) ? source.program : "unparsable";
        return this.#strip(source, program === "unparsable" ? [] : search.importedBy(program, path, text), host);
      },
      avoidsCycles: true,
    });
    return search;
  }

  /** The project's own modules. */
  get sources(): ReadonlySet<string> {
    return (this.#sources ??= new Set(findSources(new DiskSnapshot().realPath(this.config.root))));
  }

  /** The same as `importedBy`, for one of the `sources` as it is on the disk. */
  importedByFile(path: string, host: Surroundings): readonly Flag[] {
    const source = this.sources.has(path) ? host.snapshot.source(path) : "not-allowed";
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
      const source = host.snapshot.source(path);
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
      const search = this.#searchOnDisk(names, host);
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

  #strip(source: SourceText, imported: readonly Flag[], host: Surroundings): Constants {
    const { path, text } = source;
    const isTwin = hasTwin(path, host.snapshot);
    const resolved = new Map<string, readonly string[]>();
    const listed = this.config.settingsFor(path, imported.length > 0 || isTwin ? undefined : text);
    if (!listed || text.includes("eval")) return new Map();
    const { links } = source;
    for (const specifier of typeof links === "string" || !this.config.resolvesImports ? [] : links.specifiers) {
      resolved.set(specifier, [host.resolve(specifier, path) ?? []].flat());
    }
    const key = JSON.stringify([imported, [...resolved], isTwin, host.loadsOnFirstUse]);
    const earlier = this.#stripped.get(path);
    if (earlier?.key === key && earlier.text === text) return earlier.constants;

    let constants: Constants = new Map();
    try {
      // Stripping changes the tree, and others share the source's own.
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
