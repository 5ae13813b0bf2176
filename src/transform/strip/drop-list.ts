import { isAbsolute, relative, resolve, sep } from "node:path";
import type Picomatch from "picomatch";
import { isRelative, lazyRequire } from "../../project";
import type { StripSettings } from "../../options";

const picomatch = lazyRequire<typeof Picomatch>("picomatch");

export const isPath = (name: string): boolean => isRelative(name) || isAbsolute(name);

const isGlob = (name: string) => /[*{]/.test(name);

const matcherOf = (globs: string[]) => (globs.length > 0 ? picomatch()(globs, { dot: true }) : () => false);

/** The modules that `strip.drop` lists. */
export class DropList {
  /** Some are listed by their paths, so it matters where an import resolves. */
  readonly hasPaths: boolean;
  readonly #hasSpecifier: (specifier: string) => boolean;
  readonly #hasFile: (file: string) => boolean;

  /** `filesAt` gives the files that a path from the root means. */
  constructor(drop: StripSettings["drop"], root: string, filesAt: (path: string) => readonly string[]) {
    const names = drop === true ? [] : drop;
    const [paths, specifiers] = [names.filter(isPath), names.filter((name) => !isPath(name))];
    // The root's own name may have signs that mean something in a glob.
    const fromRoot = (path: string) => relative(root, resolve(root, path)).replaceAll(sep, "/");
    const files = new Set(paths.filter((path) => !isGlob(path)).flatMap(filesAt));
    const matchesPath = matcherOf(paths.filter(isGlob).map(fromRoot));
    const matchesSpecifier = matcherOf(specifiers.filter(isGlob));
    this.hasPaths = paths.length > 0;
    this.#hasSpecifier = (specifier) => drop === true || specifiers.includes(specifier) || matchesSpecifier(specifier);
    this.#hasFile = (file) => drop === true || files.has(file) || matchesPath(fromRoot(file));
  }

  hasFile(file: string): boolean {
    return this.#hasFile(file);
  }

  hasImport(specifier: string, resolveImport: (specifier: string) => readonly string[]): boolean {
    if (this.#hasSpecifier(specifier)) return true;
    const files = this.hasPaths ? resolveImport(specifier) : [];
    return files.length > 0 && files.every(this.#hasFile);
  }
}
