import type * as t from "@babel/types";
import { isBuiltin } from "node:module";
import { isLocalSpecifier } from "../syntax";
import { LIMITS, type Definition, type Reader, type Unread, type UnreadReason } from "../analysis/effects";
import { Basis, type Memory } from "./basis";
import { ModuleGraph } from "./graph";
import { linksOf, type Links } from "./links";
import { isAsset, packageOf } from "./paths";
import { DiskSnapshot } from "./snapshot";
import type { SourceText } from "./source";

export type ReadScope = "everything" | "packages" | "nothing";

/** Which files may be read. */
export interface ReadPolicy {
  readonly scope: ReadScope;
  /** Why the others are not. */
  readonly reason?: UnreadReason | undefined;
  /** Tells the files that the build may strip, whose text on the disk is not what runs. `key` tells one such test from another. */
  readonly stripConfig?: { readonly key: string; mayChange(path: string, text: string): boolean } | undefined;
}

export interface ReaderOptions {
  /** The module whose imports are read. */
  readonly path: string;
  readonly program: t.Program;
  readonly policy?: ReadPolicy;
  readonly snapshot?: DiskSnapshot;
  /** The `cycles` option, which outranks the graph. */
  readonly cycles?: boolean | undefined;
}

/** What readers with the same policy have found, by path. */
class Memories {
  readonly modules: Memory<unknown> = new Map();
  /** By path and the export's name. */
  readonly definitions: Memory<Definition | UnreadReason> = new Map();
  /** The files that a module loads and that could close a cycle. Undefined if they cannot all be seen. */
  readonly nearImports: Memory<readonly string[] | undefined> = new Map();
}

const memoriesByPolicy = new Map<string, Memories>();

/** Finds the files behind one module's imports, and knows which of them may import it back. */
export class FileReader implements Reader {
  readonly #policy: ReadPolicy;
  readonly #snapshot: DiskSnapshot;
  readonly #memories: Memories;
  readonly #results = new Map<string, unknown>();
  /** Files from which no chain of imports leads to this module. */
  readonly #cleared = new Set<string>();
  #realPath: string | undefined;
  #mayBeInCycle: boolean | undefined;
  /** Two packages import each other, so the result depends on which was asked for first. */
  #isOrderDependent = false;

  constructor(
    private readonly options: ReaderOptions,
    private readonly parent?: FileReader,
    private readonly basis = new Basis(),
  ) {
    this.#policy = options.policy ?? { scope: "everything" };
    this.#snapshot = options.snapshot ?? new DiskSnapshot();
    const { scope, reason, stripConfig } = this.#policy;
    const key = `${scope} ${reason} ${stripConfig?.key} ${Boolean(this.#snapshot.hostResolver)}`;
    if (!memoriesByPolicy.has(key)) memoriesByPolicy.set(key, new Memories());
    this.#memories = memoriesByPolicy.get(key)!;
    this.#mayBeInCycle = options.cycles;
  }

  get #path(): string {
    return (this.#realPath ??= this.#snapshot.realPath(this.options.path));
  }

  /** The other files on which the answers so far depend. */
  get filesRead(): string[] {
    return [...this.basis.files].filter((path) => path !== this.#path).sort();
  }

  get mayBeInCycle(): boolean {
    return (this.#mayBeInCycle ??= linksOf(this.options.program).specifiers.some((specifier) => {
      const files = this.#nearFiles(specifier, this.#path);
      return !files || files.some((file) => this.#mayLeadBack(file));
    }));
  }

  mayBeLocal(specifier: string): boolean {
    return this.#nearFiles(specifier, this.#path)?.length !== 0;
  }

  isInstalled(path: string): boolean {
    return packageOf(path) !== "";
  }

  find(specifier: string, name: string, importer = this.#path): readonly Definition[] | Unread {
    const unread = (reason: UnreadReason): Unread => ({ reason, specifier });
    if (this.#policy.scope === "nothing") return unread(this.#policy.reason ?? "not-allowed");
    const targets = this.#snapshot.resolve(specifier, importer, this.basis);
    if (targets === "missing") return unread("missing");
    if (targets.length === 0) return unread(isBuiltin(specifier) ? "built-in" : "not-javascript");

    const definitions: Definition[] = [];
    for (const path of targets) {
      const definition = this.#lookUp(path, name);
      if (typeof definition === "string") return unread(definition);
      definitions.push(definition);
    }
    return definitions;
  }

  #lookUp(path: string, name: string): Definition | UnreadReason {
    return this.#snapshot.recall(this.#memories.definitions, `${name} ${path}`, this.basis, (own) => {
      const linksOf = (file: string) => this.#links(file, own);
      const resolve = (specifier: string, importer: string) => this.#snapshot.resolve(specifier, importer, own);
      return new ModuleGraph({ linksOf, resolve }).lookUp(path, name);
    });
  }

  mayHaveDrain(path: string): boolean {
    return (this.#snapshot.source(path, this.basis) as SourceText).mayHaveDrain;
  }

  load<Result>(path: string, build: (program: t.Program, reader: Reader) => Result): Result | UnreadReason {
    if (!this.#results.has(path)) this.#results.set(path, this.#load(path, build));
    return this.#results.get(path) as Result | UnreadReason;
  }

  #load(path: string, build: (program: t.Program, reader: Reader) => unknown): unknown {
    // A module in a cycle with us may not have run yet when we call it.
    if (this.options.cycles !== false && this.#isNear(path) && this.#mayLeadBack(path)) return "cycle";
    if (this.#isLoading(path)) return "cycle";

    let isOrderDependent = false as boolean;
    const result = this.#snapshot.recall(this.#memories.modules, path, this.basis, (own) => {
      const { program } = this.#snapshot.source(path, own) as SourceText;
      if (program === "unparsable") return program;
      const reader = new FileReader({ path, program, policy: this.#policy, snapshot: this.#snapshot }, this, own);
      const built = build(program, reader);
      isOrderDependent = reader.#isOrderDependent;
      return built;
    });
    if (isOrderDependent) this.#memories.modules.delete(path);
    return result;
  }

  #isLoading(path: string): boolean {
    const isLoading = this.#path === path || (this.parent !== undefined && this.parent.#isLoading(path));
    this.#isOrderDependent ||= isLoading;
    return isLoading;
  }

  #links(path: string, basis: Basis): Links | UnreadReason {
    const { scope, reason = "not-allowed", stripConfig } = this.#policy;
    if (scope === "nothing" || (scope === "packages" && !packageOf(path))) return reason;
    const source = this.#snapshot.source(path, basis);
    if (typeof source === "string") return source;
    return stripConfig?.mayChange(path, source.text) ? "stripped" : source.links;
  }

  /** A package is taken not to import the project, or another package that imports it. */
  #isNear(path: string): boolean {
    const home = packageOf(path);
    return home === "" || home === packageOf(this.#path);
  }

  /** The files behind a specifier that could import us back. Undefined if it may be local, but does not resolve. */
  #nearFiles(specifier: string, importer: string, basis = this.basis): readonly string[] | undefined {
    if (isAsset(specifier)) return [];
    if (this.#policy.scope === "nothing" && isLocalSpecifier(specifier)) return undefined;
    const targets = this.#snapshot.resolve(specifier, importer, basis);
    if (targets !== "missing") return targets.filter((path) => this.#isNear(path) && !isAsset(path));
    return this.#snapshot.isListedDependency(specifier, importer, basis) ? [] : undefined;
  }

  #nearImportsOf(path: string): readonly string[] | undefined {
    const home = packageOf(this.#path);
    return this.#snapshot.recall(this.#memories.nearImports, home + path, this.basis, (own) => {
      const links = this.#links(path, own);
      if (typeof links === "string") return undefined;
      const files = links.specifiers.map((specifier) => this.#nearFiles(specifier, path, own));
      return files.every((each) => each !== undefined) ? files.flat() : undefined;
    });
  }

  /** Each transform must check all the files behind a "no" again, so the search has a limit. */
  #mayLeadBack(start: string): boolean {
    const reached = new Set([start]);
    for (const path of reached) {
      if (this.#cleared.has(path)) continue;
      const files = path === this.#path ? undefined : this.#nearImportsOf(path);
      if (!files) return true;
      for (const file of files) reached.add(file);
      if (reached.size > LIMITS.cycleSearchModules) return true;
    }
    for (const path of reached) this.#cleared.add(path);
    return false;
  }
}
