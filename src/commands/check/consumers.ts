import type { Package } from "../package/open";
import { declaresEffects } from "../package/side-effects-field";

/** The ways in which a consumer can import the package, and what each loads. */
export class Consumers {
  constructor(private readonly opened: Package) {}

  #loading(path: string): Package["entries"][number][] {
    return this.opened.entries.filter(({ file }) => this.opened.files.loadedBy(file).has(path));
  }

  /** The entries that load a file, as a consumer writes them. The main one comes first, and then the file's own. */
  of(path: string): string[] {
    const rank = ({ subpath, file }: Package["entries"][number]) => (subpath === "." ? 0 : file === path ? 1 : 2);
    const entries = this.#loading(path).sort((a, b) => rank(a) - rank(b));
    const { name } = this.opened.target.manifest;
    return [...new Set(entries.map(({ subpath }) => (typeof name === "string" ? name + subpath.slice(1) : subpath)))];
  }

  /** Is it an entry such as `kit/register`, which `sideEffects` lists, and which only those who ask for it get? */
  optsInto(path: string): boolean {
    return (
      this.#isListed(path) &&
      this.#loading(path).every(({ subpath, file }) => subpath.startsWith("./") && this.#isListed(file))
    );
  }

  #isListed(path: string): boolean {
    const manifest = this.opened.files.snapshot.manifestAbove(path);
    const { sideEffects } = manifest.fields;
    const isList = typeof sideEffects === "string" || Array.isArray(sideEffects);
    return isList && declaresEffects(sideEffects, manifest.path, path);
  }
}
