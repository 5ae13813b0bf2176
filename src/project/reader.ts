import type * as t from "@babel/types";
import { isBuiltin } from "node:module";
import { isLocalSpecifier } from "../syntax";
import type { Definition, Reader, Unread, UnreadReason } from "../analysis/effects";
import { ModuleGraph } from "./graph";
import { linksOf, type Links } from "./links";
import { isAsset, packageOf } from "./paths";
import { isFileStamp, DiskSnapshot, type Stamps } from "./snapshot";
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

interface Loaded {
  readonly result: unknown;
  readonly stamps: Stamps;
}

/** What was made of each module under each policy, for as long as its text and all that it read stay the same. */
const loaded = new WeakMap<SourceText, Map<string, Loaded>>();

/** Finds the files behind one module's imports, and knows which of them may import it back. */
export class FileReader implements Reader {
  readonly #stamps: Stamps = new Map();
  readonly #policy: ReadPolicy;
  readonly #snapshot: DiskSnapshot;
  readonly #graph = new ModuleGraph({
    linksOf: (path) => this.#links(path),
    resolve: (specifier, importer) => this.#snapshot.resolve(specifier, importer, this.#stamps),
  });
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
  ) {
    this.#policy = options.policy ?? { scope: "everything" };
    this.#snapshot = options.snapshot ?? new DiskSnapshot();
    this.#mayBeInCycle = options.cycles;
  }

  get #path(): string {
    return (this.#realPath ??= this.#snapshot.realPath(this.options.path));
  }

  /** The other files on which the answers so far depend. */
  get filesRead(): string[] {
    return [...this.#stamps].flatMap(([path, stamp]) => (isFileStamp(stamp) && path !== this.#path ? path : [])).sort();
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
    const targets = this.#snapshot.resolve(specifier, importer, this.#stamps);
    if (targets === "missing") return unread("missing");
    if (targets.length === 0) return unread(isBuiltin(specifier) ? "built-in" : "not-javascript");

    const definitions: Definition[] = [];
    for (const path of targets) {
      const definition = this.#graph.lookUp(path, name);
      if (typeof definition === "string") return unread(definition);
      definitions.push(definition);
    }
    return definitions;
  }

  mayHaveDrain(path: string): boolean {
    return (this.#snapshot.source(path, this.#stamps) as SourceText).mayHaveDrain;
  }

  load<Result>(path: string, build: (program: t.Program, reader: Reader) => Result): Result | UnreadReason {
    if (!this.#results.has(path)) this.#results.set(path, this.#load(path, build));
    return this.#results.get(path) as Result | UnreadReason;
  }

  #load(path: string, build: (program: t.Program, reader: Reader) => unknown): unknown {
    // A module in a cycle with us may not have run yet when we call it.
    if (this.options.cycles !== false && this.#isNear(path) && this.#mayLeadBack(path)) return "cycle";
    if (this.#isLoading(path)) return "cycle";
    const source = this.#snapshot.source(path, this.#stamps) as SourceText;
    const key = `${this.#policy.scope} ${this.#policy.stripConfig?.key} ${Boolean(this.#snapshot.hostResolver)}`;
    const earlier = loaded.get(source)?.get(key);
    if (earlier && this.#snapshot.confirms(earlier.stamps, this.#stamps)) return earlier.result;

    const { program } = source;
    if (program === "unparsable") return program;
    const reader = new FileReader({ path, program, policy: this.#policy, snapshot: this.#snapshot }, this);
    const result = build(program, reader);
    this.#snapshot.confirms(reader.#stamps, this.#stamps);
    if (!reader.#isOrderDependent) {
      loaded.set(
        source,
        (loaded.get(source) ?? new Map<string, Loaded>()).set(key, { result, stamps: reader.#stamps }),
      );
    }
    return result;
  }

  #isLoading(path: string): boolean {
    const isLoading = this.#path === path || (this.parent !== undefined && this.parent.#isLoading(path));
    this.#isOrderDependent ||= isLoading;
    return isLoading;
  }

  #links(path: string): Links | UnreadReason {
    const { scope, reason = "not-allowed", stripConfig } = this.#policy;
    if (scope === "nothing" || (scope === "packages" && !packageOf(path))) return reason;
    const source = this.#snapshot.source(path, this.#stamps);
    if (typeof source === "string") return source;
    return stripConfig?.mayChange(path, source.text) ? "stripped" : source.links;
  }

  /** A package is taken not to import the project, or another package that imports it. */
  #isNear(path: string): boolean {
    const home = packageOf(path);
    return home === "" || home === packageOf(this.#path);
  }

  /** The files behind a specifier that could import us back. Undefined if it may be local, but does not resolve. */
  #nearFiles(specifier: string, importer: string): readonly string[] | undefined {
    if (isAsset(specifier)) return [];
    if (this.#policy.scope === "nothing" && isLocalSpecifier(specifier)) return undefined;
    const targets = this.#snapshot.resolve(specifier, importer, this.#stamps);
    if (targets !== "missing") return targets.filter((path) => this.#isNear(path) && !isAsset(path));
    return this.#snapshot.isListedDependency(specifier, importer, this.#stamps) ? [] : undefined;
  }

  #mayLeadBack(start: string): boolean {
    const reached = new Set([start]);
    for (const path of reached) {
      if (this.#cleared.has(path)) continue;
      const links = path === this.#path ? "cycle" : this.#links(path);
      if (typeof links === "string") return true;
      for (const specifier of links.specifiers) {
        const files = this.#nearFiles(specifier, path);
        if (!files) return true;
        for (const file of files) reached.add(file);
      }
    }
    for (const path of reached) this.#cleared.add(path);
    return false;
  }
}
