import { readFileSync, realpathSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { LIMITS, type UnreadReason } from "../effects";
import { ENVIRONMENTS, forgetDisk, resolveIn } from "./resolver";
import { isCode, Source } from "./source";

/** The state in which an answer found each path that it rests on. A folder's stamp changes when a file comes or goes. */
export type Stamps = Map<string, string>;

/** Every file that a specifier may mean. There are none for one of Node's own modules. */
export type Targets = readonly string[] | "missing";

type Manifest = Partial<Record<string, unknown>>;

const MISSING = "missing";
const FOLDER = "folder";

export const isFileStamp = (stamp: string): boolean => stamp !== MISSING && !stamp.startsWith(FOLDER);

/** The installed package that holds a path, or "" for the project's own files. */
export const packageOf = (path: string): string =>
  /^.*[\\/]node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+/.exec(path)?.[0] ?? "";

export const isRelative = (specifier: string): boolean => /^\.\.?(\/|$)/.test(specifier);

// These last for the process, and are checked against the disk before each use.
const sources = new Map<string, { stamp: string; source: Source | UnreadReason }>();
const manifests = new Map<string, { stamp: string; manifest: Manifest }>();
const resolutions = new Map<string, { stamps: Stamps; targets: Targets }>();

/** The disk as one transform, or one command, finds it. Each path is looked at once. */
export class Snapshot {
  readonly #stamps: Stamps = new Map();
  readonly #unwritten: ReadonlyMap<string, Source>;
  #hasResolved = false;

  /** `unwritten` holds the text of modules that are not on disk yet, such as a bundler's chunks. */
  constructor(unwritten: Iterable<readonly [path: string, text: string]> = []) {
    this.#unwritten = new Map([...unwritten].map(([path, text]) => [path, new Source(path, text)]));
  }

  /** Looks at a path, and notes in `seen` that the answer at hand rests on it. */
  look(path: string, seen: Stamps): string {
    let stamp = this.#stamps.get(path);
    if (stamp === undefined) this.#stamps.set(path, (stamp = stampOf(path)));
    seen.set(path, stamp);
    return stamp;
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

  source(path: string, seen: Stamps): Source | UnreadReason {
    const unwritten = this.#unwritten.get(path);
    if (unwritten) return unwritten;
    const stamp = this.look(path, seen);
    if (sources.get(path)?.stamp !== stamp) sources.set(path, { stamp, source: readSource(path, stamp) });
    return sources.get(path)!.source;
  }

  /** A package need not be installed to be known as one. A workspace's own package is local, though. */
  isListedDependency(specifier: string, importer: string, seen: Stamps): boolean {
    const name = /^(?:@[^/]+\/)?[^/]+/.exec(specifier)?.[0] ?? "";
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

  resolve(specifier: string, importer: string, seen: Stamps): Targets {
    if (specifier.startsWith("node:")) return [];
    if (isRelative(specifier) && this.#unwritten.has(importer)) {
      // What lies in the output folder is from an earlier build.
      const path = join(dirname(importer), specifier);
      return this.#unwritten.has(path) ? [path] : MISSING;
    }

    const key = `${dirname(importer)}\0${specifier}`;
    const earlier = resolutions.get(key);
    if (earlier && this.confirms(earlier.stamps, seen)) return earlier.targets;
    const stamps: Stamps = new Map();
    const targets = this.#exactFile(specifier, importer, stamps) ?? this.#search(specifier, importer, stamps);
    this.confirms(stamps, seen);
    // An alias rests on a tsconfig.json, and a missing package on folders that we do not know.
    const isLasting = isRelative(specifier) || (targets !== MISSING && targets.every(packageOf));
    if (isLasting) resolutions.set(key, { stamps, targets });
    return targets;
  }

  /** `./a.js` means the same in every environment, unless package.json replaces files. */
  #exactFile(specifier: string, importer: string, stamps: Stamps): Targets | undefined {
    const path = join(dirname(importer), specifier);
    if (!isRelative(specifier) || !isCode(path) || !isFileStamp(this.look(path, stamps))) return undefined;
    const manifest = this.manifestAbove(path, stamps).fields;
    const replacesFiles = typeof manifest.browser === "object" || typeof manifest["react-native"] === "object";
    return replacesFiles ? undefined : [this.realPath(path)];
  }

  #search(specifier: string, importer: string, stamps: Stamps): Targets {
    if (!this.#hasResolved) forgetDisk();
    this.#hasResolved = true;
    const paths = new Set<string>();
    let isFound = false;
    for (const environment of ENVIRONMENTS) {
      const resolved = resolveIn(environment, specifier, importer);
      isFound ||= resolved.kind !== "missing";
      if (resolved.kind !== "file") continue;
      paths.add(resolved.path);
      this.look(dirname(resolved.path), stamps);
      if (resolved.manifest) this.look(resolved.manifest, stamps);
    }
    if (isRelative(specifier)) this.#lookAround(join(dirname(importer), specifier), isFound, stamps);
    else this.#lookAtInstalls(importer, stamps);
    return isFound ? [...paths] : MISSING;
  }

  /** `./a` may come to mean a new `a.ts`, or, if it means nothing yet, a new `a/index.js`. */
  #lookAround(path: string, isFound: boolean, stamps: Stamps): void {
    this.look(dirname(path), stamps);
    if (!isFound) this.look(path, stamps);
  }

  /** A new copy of a package may be installed nearer to the importer, or its link may point elsewhere. */
  #lookAtInstalls(importer: string, stamps: Stamps): void {
    for (let folder = dirname(importer); folder !== dirname(folder); folder = dirname(folder)) {
      this.look(join(folder, "node_modules"), stamps);
    }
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
    // Archives and copies keep the time of the last write, but not that of the last change.
    return `${stats.isFile() ? stats.size : FOLDER} ${stats.mtimeMs} ${stats.ctimeMs} ${freshness}`;
  } catch {
    return MISSING;
  }
}

function readSource(path: string, stamp: string): Source | UnreadReason {
  if (!isFileStamp(stamp)) return MISSING;
  if (!isCode(path)) return "not-javascript";
  if (/\.c[jt]s$/.test(path)) return "commonjs";
  if (parseInt(stamp) > LIMITS.dependencyBytes) return "too-large";
  try {
    return new Source(path, readFileSync(path, "utf8").replace(/^\ufeff/, ""));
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
