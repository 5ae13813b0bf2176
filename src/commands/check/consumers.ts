import type { Package } from "../package/open";
import { declaresEffects } from "../package/side-effects-field";

/** The ways in which a consumer can import the package, and what each loads. */
export class Consumers {
  readonly #loaded = new Map<string, ReadonlyMap<string, unknown>>();

  constructor(private readonly opened: Package) {}

  #loads(entryFile: string, path: string): boolean {
    if (!this.#loaded.has(entryFile)) this.#loaded.set(entryFile, this.opened.files.graph.reachableFrom([entryFile]));
    return this.#loaded.get(entryFile)!.has(path);
  }

  /** The entries that load a file, as a consumer writes them. The main one comes first, and then the file's own. */
  of(path: string): string[] {
    const rank = ({ subpath, file }: Package["entries"][number]) => (subpath === "." ? 0 : file === path ? 1 : 2);
    const entries = this.opened.entries.filter(({ file }) => this.#loads(file, path)).sort((a, b) => rank(a) - rank(b));
    const { name } = this.opened.target.manifest;
    return [...new Set(entries.map(({ subpath }) => (typeof name === "string" ? name + subpath.slice(1) : subpath)))];
  }

  /** Is it an entry such as `kit/register`, which `sideEffects` lists, and which only those who ask for it get? */
  optsInto(path: string): boolean {
    const { files, entries } = this.opened;
    const manifest = files.snapshot.manifestAbove(path);
    const { sideEffects } = manifest.fields;
    const isList = typeof sideEffects === "string" || Array.isArray(sideEffects);
    if (!isList || !declaresEffects(sideEffects, manifest.path, path)) return false;
    const own = new Set(entries.filter(({ file }) => file === path).map(({ subpath }) => subpath));
    return entries.every(({ subpath, file }) =>
      own.has(subpath) ? subpath.startsWith("./") : !this.#loads(file, path),
    );
  }
}
