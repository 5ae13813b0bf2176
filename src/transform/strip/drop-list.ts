import { isAbsolute, relative, resolve, sep } from "node:path";
import type Picomatch from "picomatch";
import { isRelative, lazyRequire } from "../../project";
import type { StripSettings } from "../../options";
import type { Roots } from "./roots";

const picomatch = lazyRequire<typeof Picomatch>("picomatch");

export const isPath = (name: string): boolean => isRelative(name) || isAbsolute(name);

const isGlob = (name: string) => /[*{]/.test(name);

const matcherOf = (glob: string) => picomatch()(glob, { dot: true });

/** It compares paths from the root, whose own name may have signs that mean something in a glob. */
function pathMatcherOf(glob: string, root: string): (file: string) => boolean {
  const fromRoot = (path: string) => relative(root, resolve(root, path)).replaceAll(sep, "/");
  const matches = matcherOf(fromRoot(glob));
  return (file) => matches(fromRoot(file));
}

/** The modules that `strip.drop` lists. */
export class DropList {
  /** Some are listed by their paths, so it matters where an import resolves. */
  readonly hasPaths: boolean;
  readonly #hasSpecifier: (specifier: string) => boolean;
  readonly #hasFile: (file: string) => boolean;

  constructor(drop: StripSettings["drop"], roots: Roots) {
    const names = drop === true ? [] : drop;
    const [paths, specifiers] = [names.filter(isPath), names.filter((name) => !isPath(name))];
    const files = new Set(paths.flatMap((path) => (isGlob(path) ? [] : roots.filesAt(path, "`strip.drop` lists"))));
    const pathGlobs = paths.filter(isGlob).map((glob) => pathMatcherOf(glob, roots.ofGlob(glob)));
    const specifierGlobs = specifiers.filter(isGlob).map(matcherOf);
    const matchesPath = (file: string) => pathGlobs.some((matches) => matches(file));
    const matchesSpecifier = (specifier: string) => specifierGlobs.some((matches) => matches(specifier));
    this.hasPaths = paths.length > 0;
    this.#hasSpecifier = (specifier) => drop === true || specifiers.includes(specifier) || matchesSpecifier(specifier);
    this.#hasFile = (file) => drop === true || files.has(file) || matchesPath(file);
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
