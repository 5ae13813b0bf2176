import { readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { LIMITS, type UnreadReason } from "../analysis/effects";
import { Basis, isFileStamp, type Memory } from "./basis";
import { findCandidates, type Targets } from "./candidates";
import { isCode, isRelative, packageNameIn, stemOf } from "./paths";
import { forgetDisk } from "./resolver";
import { SourceText } from "./source";

export type Manifest = Partial<Record<string, unknown>>;

/** A host's own resolver. Undefined if it finds nothing. */
export type HostResolver = (specifier: string, importer: string) => string | undefined;

const MISSING = "missing";
const FOLDER = "folder";

/** Opens the key of a question to the host's resolver, whose stamp is the answer. No path has this character. */
const QUESTION = "\0";

const sources: Memory<SourceText | UnreadReason> = new Map();
const manifests: Memory<{ path: string; fields: Manifest }> = new Map();
const listings: Memory<ReadonlyMap<string, readonly string[]>> = new Map();

/**
 * The disk as one transform, or one command, finds it. Each path is looked at once.
 * A method that takes a basis notes there what its answer rests on.
 */
export class DiskSnapshot {
  /** All that has been looked at. */
  readonly stamps = new Map<string, string>();
  readonly #id = Symbol();
  readonly #unwritten: ReadonlyMap<string, SourceText>;
  #hasResolved = false;

  /** `unwritten` holds the text of modules that are not on disk yet, such as a bundler's chunks. */
  constructor(
    unwritten: Iterable<readonly [path: string, text: string]> = [],
    readonly hostResolver?: HostResolver,
  ) {
    this.#unwritten = new Map([...unwritten].map(([path, text]) => [path, new SourceText(path, text)]));
    for (const path of this.#unwritten.keys()) this.stamps.set(path, `unwritten ${++freshPaths}`);
  }

  readonly look = (path: string, basis?: Basis): string => {
    let stamp = this.stamps.get(path);
    if (stamp === undefined) {
      this.stamps.set(path, (stamp = path.startsWith(QUESTION) ? this.#ask(path) : stampOf(path)));
    }
    basis?.stamps.set(path, stamp);
    return stamp;
  };

  #ask(question: string): string {
    const [, specifier, importer] = question.split(QUESTION);
    const path = this.hostResolver?.(specifier!, importer!);
    return path === undefined ? MISSING : QUESTION + path;
  }

  /** The earlier answer, if the disk still bears it out, or else a new one. */
  recall<Value>(memory: Memory<Value>, key: string, basis: Basis | undefined, find: (own: Basis) => Value): Value {
    let answer = memory.get(key);
    if (!answer?.basis.holdsIn(this.#id, this.look)) {
      const own = new Basis();
      memory.set(key, (answer = { value: find(own), basis: own }));
    }
    basis?.parts.add(answer.basis);
    return answer.value;
  }

  kindOf(path: string, basis?: Basis): "file" | "folder" | "missing" {
    const stamp = this.look(path, basis);
    return stamp === MISSING ? stamp : stamp.startsWith(FOLDER) ? FOLDER : "file";
  }

  realPath(path: string, basis?: Basis): string {
    try {
      // Babel is often given a name that no file has, and an error costs more than a look.
      const isOnDisk = !this.#unwritten.has(path) && this.look(path, basis) !== MISSING;
      return isOnDisk ? realpathSync.native(path) : path;
    } catch {
      return path;
    }
  }

  source(path: string, basis?: Basis): SourceText | UnreadReason {
    const unwritten = this.#unwritten.get(path);
    if (unwritten) this.look(path, basis);
    return unwritten ?? this.recall(sources, path, basis, (own) => readSource(path, this.look(path, own)));
  }

  /** A package need not be installed to be known as one. A workspace's own package is local, though. */
  isListedDependency(specifier: string, importer: string, basis?: Basis): boolean {
    const name = packageNameIn(specifier);
    const manifest = this.manifestAbove(importer, basis).fields;
    return ["dependencies", "peerDependencies", "optionalDependencies"].some((field) => {
      const range = (manifest[field] as Manifest | null | undefined)?.[name];
      return typeof range === "string" && !/^(workspace|link|file):/.test(range);
    });
  }

  /** The nearest package.json above a file. */
  manifestAbove(file: string, basis?: Basis): { path: string; fields: Manifest } {
    const folder = dirname(file);
    return this.recall(manifests, folder, basis, (own) => {
      const path = join(folder, "package.json");
      if (this.kindOf(path, own) === "file") return { path, fields: readManifest(path) };
      return dirname(folder) === folder ? { path, fields: {} } : this.manifestAbove(folder, own);
    });
  }

  /** The names of the files beside a path that start as its own does, up to the first dot. */
  namesakesOf(path: string, basis?: Basis): readonly string[] {
    const folder = dirname(path);
    const files = this.recall(listings, folder, basis, (own) =>
      this.kindOf(folder, own) === FOLDER ? this.#listFiles(folder, own) : new Map(),
    );
    return files.get(stemOf(basename(path))) ?? [];
  }

  #listFiles(folder: string, basis: Basis): Map<string, string[]> {
    const files = new Map<string, string[]>();
    // A link to a file can break or be mended with no change to the folder. pnpm's links to folders are too many to note.
    const leadsToFile = (link: string) => !stampOf(link).startsWith(FOLDER) && this.kindOf(link, basis) === "file";
    try {
      for (const entry of readdirSync(folder, { withFileTypes: true })) {
        const isFile = entry.isSymbolicLink() ? leadsToFile(join(folder, entry.name)) : entry.isFile();
        if (isFile) files.set(stemOf(entry.name), [...(files.get(stemOf(entry.name)) ?? []), entry.name]);
      }
    } catch {
      // It is not ours to read.
    }
    return files;
  }

  resolve(specifier: string, importer: string, basis = new Basis()): Targets {
    if (specifier.startsWith("node:")) return [];
    if (isRelative(specifier) && this.#unwritten.has(importer)) {
      // What lies in the output folder is from an earlier build.
      const path = join(dirname(importer), specifier);
      return this.#unwritten.has(path) ? [path] : MISSING;
    }
    if (!this.hostResolver) return findCandidates(specifier, importer, this, basis);
    const answer = this.look(QUESTION + specifier + QUESTION + importer, basis);
    return answer === MISSING ? MISSING : [answer.slice(QUESTION.length)];
  }

  /** Call it before asking our resolver, which remembers what earlier snapshots saw. */
  refreshResolver(): void {
    if (!this.#hasResolved) forgetDisk();
    this.#hasResolved = true;
  }
}

const CLOCK_TICK_MS = 50;
let freshPaths = 0;

function stampOf(path: string): string {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats) return MISSING;
    // A second change within one tick of the file system's clock would not show, so a fresh path matches nothing.
    const freshness = Math.abs(Date.now() - stats.ctimeMs) < CLOCK_TICK_MS ? ++freshPaths : 0;
    // Archives and copies keep the time of the last write, but not that of the last change. Moving a folder keeps both.
    return `${stats.isFile() ? stats.size : FOLDER} ${stats.ino} ${stats.mtimeMs} ${stats.ctimeMs} ${freshness}`;
  } catch {
    return MISSING;
  }
}

function readSource(path: string, stamp: string): SourceText | UnreadReason {
  if (!isFileStamp(stamp)) return MISSING;
  if (!isCode(path)) return "not-javascript";
  if (/\.c[jt]s$/.test(path)) return "commonjs";
  if (parseInt(stamp) > LIMITS.dependencyBytes) return "too-large";
  try {
    return new SourceText(path, readFileSync(path, "utf8").replace(/^\ufeff/, ""));
  } catch {
    return MISSING;
  }
}

function readManifest(path: string): Manifest {
  try {
    return { ...(JSON.parse(readFileSync(path, "utf8").replace(/^\ufeff/, "")) as object) };
  } catch {
    return {};
  }
}
