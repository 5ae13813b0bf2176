import { readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { LIMITS, type UnreadReason } from "../analysis/effects";
import { findCandidates, stemOf, type Disk, type Manifest, type Targets } from "./candidates";
import { isCode, isRelative, packageNameIn, packageOf } from "./paths";
import { forgetDisk } from "./resolver";
import { SourceText } from "./source";

/** The state in which an answer found each path that it rests on. A folder's stamp changes when a file comes or goes. */
export type Stamps = Map<string, string>;

/** A host's own resolver. Undefined if it finds nothing. */
export type HostResolver = (specifier: string, importer: string) => string | undefined;

const MISSING = "missing";
const FOLDER = "folder";

/** Opens the key of a question to the host's resolver, whose stamp is the answer. No path has this character. */
const QUESTION = "\0";

export const isFileStamp = (stamp: string): boolean => /^\d/.test(stamp);

// These last for the process, and are checked against the disk before each use.
const sources = new Map<string, { stamp: string; source: SourceText | UnreadReason }>();
const manifests = new Map<string, { stamp: string; manifest: Manifest }>();
const listings = new Map<string, { stamp: string; files: Map<string, string[]> }>();
const resolutions = new Map<string, { stamps: Stamps; targets: Targets }>();

/** The disk as one transform, or one command, finds it. Each path is looked at once. */
export class DiskSnapshot {
  /** All that has been looked at. */
  readonly stamps: Stamps = new Map();
  readonly #unwritten: ReadonlyMap<string, SourceText>;
  #hasResolved = false;

  /** `unwritten` holds the text of modules that are not on disk yet, such as a bundler's chunks. */
  constructor(
    unwritten: Iterable<readonly [path: string, text: string]> = [],
    readonly hostResolver?: HostResolver,
  ) {
    this.#unwritten = new Map([...unwritten].map(([path, text]) => [path, new SourceText(path, text)]));
  }

  /** Looks at a path, and notes in `seen` that the answer at hand rests on it. */
  look(path: string, seen: Stamps): string {
    let stamp = this.stamps.get(path);
    if (stamp === undefined) {
      this.stamps.set(path, (stamp = path.startsWith(QUESTION) ? this.#ask(path) : stampOf(path)));
    }
    seen.set(path, stamp);
    return stamp;
  }

  #ask(question: string): string {
    const [, specifier, importer] = question.split(QUESTION);
    const path = this.hostResolver?.(specifier!, importer!);
    return path === undefined ? MISSING : QUESTION + path;
  }

  /** Does an earlier answer still hold? If so, the answer at hand now rests on the same paths. */
  confirms(earlier: Stamps, seen: Stamps): boolean {
    for (const [path, stamp] of earlier) if (this.look(path, seen) !== stamp) return false;
    return true;
  }

  realPath(path: string): string {
    try {
      // Babel is often given a name that no file has, and an error costs more than a look.
      const isOnDisk = !this.#unwritten.has(path) && this.look(path, new Map()) !== MISSING;
      return isOnDisk ? realpathSync.native(path) : path;
    } catch {
      return path;
    }
  }

  source(path: string, seen: Stamps): SourceText | UnreadReason {
    const unwritten = this.#unwritten.get(path);
    if (unwritten) return unwritten;
    const stamp = this.look(path, seen);
    if (sources.get(path)?.stamp !== stamp) sources.set(path, { stamp, source: readSource(path, stamp) });
    return sources.get(path)!.source;
  }

  /** A package need not be installed to be known as one. A workspace's own package is local, though. */
  isListedDependency(specifier: string, importer: string, seen: Stamps): boolean {
    const name = packageNameIn(specifier);
    const manifest = this.manifestAbove(importer, seen).fields;
    return ["dependencies", "peerDependencies", "optionalDependencies"].some((field) => {
      const range = (manifest[field] as Manifest | null | undefined)?.[name];
      return typeof range === "string" && !/^(workspace|link|file):/.test(range);
    });
  }

  /** The nearest package.json above a file. */
  manifestAbove(file: string, seen: Stamps = new Map()): { path: string; fields: Manifest } {
    const path = join(dirname(file), "package.json");
    const stamp = this.look(path, seen);
    if (!isFileStamp(stamp)) {
      return dirname(file) === file ? { path, fields: {} } : this.manifestAbove(dirname(file), seen);
    }
    if (manifests.get(path)?.stamp !== stamp) manifests.set(path, { stamp, manifest: readManifest(path) });
    return { path, fields: manifests.get(path)!.manifest };
  }

  /** The names of the files beside a path that start as its own does, up to the first dot. */
  namesakesOf(path: string): readonly string[] {
    return (
      this.#disk(new Map())
        .filesByStem(dirname(path))
        .get(stemOf(basename(path))) ?? []
    );
  }

  resolve(specifier: string, importer: string, seen: Stamps = new Map()): Targets {
    if (specifier.startsWith("node:")) return [];
    if (isRelative(specifier) && this.#unwritten.has(importer)) {
      // What lies in the output folder is from an earlier build.
      const path = join(dirname(importer), specifier);
      return this.#unwritten.has(path) ? [path] : MISSING;
    }

    if (this.hostResolver) {
      const answer = this.look(QUESTION + specifier + QUESTION + importer, seen);
      return answer === MISSING ? MISSING : [answer.slice(QUESTION.length)];
    }

    const key = `${dirname(importer)}\0${specifier}`;
    const earlier = resolutions.get(key);
    if (earlier && this.confirms(earlier.stamps, seen)) return earlier.targets;
    const stamps: Stamps = new Map();
    const targets = findCandidates(specifier, importer, this.#disk(stamps));
    this.confirms(stamps, seen);
    // An alias rests on a tsconfig.json, and a missing package on folders that we do not know.
    const isLasting = isRelative(specifier) || (targets !== MISSING && targets.every(packageOf));
    if (isLasting) resolutions.set(key, { stamps, targets });
    return targets;
  }

  #disk(seen: Stamps): Disk {
    return {
      kindOf: (path) => {
        const stamp = this.look(path, seen);
        return stamp === MISSING ? stamp : isFileStamp(stamp) ? "file" : "folder";
      },
      realPath: (path) => (this.look(path, seen), this.realPath(path)),
      filesByStem: (folder) => {
        const stamp = this.look(folder, seen);
        if (listings.get(folder)?.stamp !== stamp) listings.set(folder, { stamp, files: listFiles(folder) });
        return listings.get(folder)!.files;
      },
      manifestAbove: (file) => this.manifestAbove(file, seen),
      refresh: () => {
        if (!this.#hasResolved) forgetDisk();
        this.#hasResolved = true;
      },
    };
  }
}

function listFiles(folder: string): Map<string, string[]> {
  const files = new Map<string, string[]>();
  try {
    for (const entry of readdirSync(folder, { withFileTypes: true })) {
      const isFile = entry.isSymbolicLink() ? isFileStamp(stampOf(join(folder, entry.name))) : entry.isFile();
      if (isFile) files.set(stemOf(entry.name), [...(files.get(stemOf(entry.name)) ?? []), entry.name]);
    }
  } catch {
    // It is no folder, or not ours to read.
  }
  return files;
}

const CLOCK_TICK_MS = 50;
let freshPaths = 0;

function stampOf(path: string): string {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats) return MISSING;
    // A second change within one tick of the file system's clock would not show, so a fresh path matches nothing.
    const freshness = Math.abs(Date.now() - stats.ctimeMs) < CLOCK_TICK_MS ? ++freshPaths : 0;
    // Archives and copies keep the time of the last write, but not that of the last change.
    return `${stats.isFile() ? stats.size : FOLDER} ${stats.mtimeMs} ${stats.ctimeMs} ${freshness}`;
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
