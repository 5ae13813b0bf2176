import type * as t from "@babel/types";
import { basename, dirname, join } from "node:path";
import { isRelative, requestsIn, type DiskSnapshot } from "../../project";
import { removeFromList, walk } from "../../syntax";

// A file with no runtime code can be left out of a build only if every line that loads it can go too.

/** `import "./a"` and `export * from "./a"` ask nothing of the module. `export * as a` and `import()` need it to be there. */
const isBareLink = (node: t.Node): boolean =>
  node.type === "ExportAllDeclaration" || ("source" in node && "specifiers" in node && node.specifiers?.length === 0);

const withoutExtension = (path: string) => path.replace(/\.[cm]?[jt]sx?$/, "");

export class Omissions {
  /** Those that nothing has been found to need yet. */
  readonly #files: Set<string>;
  /** The files that one link may mean, which go together or not at all. */
  readonly #groups: (readonly string[])[] = [];

  constructor(
    runtimeFree: Iterable<string>,
    private readonly snapshot: DiskSnapshot,
  ) {
    this.#files = new Set(runtimeFree);
  }

  get files(): Set<string> {
    for (let size = Infinity; this.#files.size < size;) {
      size = this.#files.size;
      for (const group of this.#groups) if (!group.every((path) => this.#files.has(path))) this.#keep(group);
    }
    return this.#files;
  }

  /** Keeps what a path names, with any extension. A pattern, or the start of a path, names all that begins so. */
  keepNamed(path: string, isPrefix = false): void {
    const [start, ...rest] = path.split(/[*{]/) as [string];
    const isNamed = (file: string) =>
      isPrefix || rest.length > 0
        ? file.startsWith(start)
        : withoutExtension(file) === withoutExtension(path) || file.startsWith(join(path, "/"));
    this.#keep([...this.#files].filter(isNamed));
  }

  /** Keeps what a compiled module needs. `canUnlink` says that its bare links will be removed. */
  consider(path: string, program: t.Program, canUnlink: boolean): void {
    const requests = requestsIn(program);
    for (const { node, specifier, isPrefix } of requests) {
      const targets = isPrefix ? "missing" : this.snapshot.resolve(specifier, path);
      if (targets === "missing") this.#keepUnresolved(specifier, isPrefix, path);
      else if (canUnlink && isBareLink(node)) this.#groups.push(targets);
      else this.#keep(targets);
    }
    // As in `new Worker("./a.js")` and `import.meta.glob("./pages/*")`.
    const statements = new Set<t.Node>(requests.flatMap(({ node }) => ("source" in node ? node : [])));
    walk(program, (node) => {
      if (node.type === "StringLiteral" && isRelative(node.value)) this.keepNamed(join(dirname(path), node.value));
      return !statements.has(node);
    });
  }

  #keepUnresolved(specifier: string, isPrefix: boolean, importer: string): void {
    if (isRelative(specifier)) return this.keepNamed(join(dirname(importer), specifier), isPrefix);
    // It may be an alias that only the bundler knows.
    const name = withoutExtension(basename(specifier));
    this.#keep(
      [...this.#files].filter(
        (file) => isPrefix || [withoutExtension(basename(file)), basename(dirname(file))].includes(name),
      ),
    );
  }

  #keep(paths: readonly string[]): void {
    for (const path of paths) this.#files.delete(path);
  }
}

/** Removes the lines that load these files. Returns whether there were any. */
export function unlink(
  program: t.Program,
  path: string,
  leftOut: ReadonlySet<string>,
  snapshot: DiskSnapshot,
): boolean {
  const isDead = (node: t.Statement) => {
    const targets =
      "source" in node && node.source && isBareLink(node) ? snapshot.resolve(node.source.value, path) : "missing";
    return targets !== "missing" && targets.length > 0 && targets.every((target) => leftOut.has(target));
  };
  const dead = new Set(leftOut.size > 0 ? program.body.filter(isDead) : []);
  if (dead.size === 0) return false;
  removeFromList(program, program.body, dead);
  // With no import or export left, a bundler would take it for a script.
  if (!program.body.some(({ type }) => /^(Import|Export)/.test(type))) {
    program.body.push({ type: "ExportNamedDeclaration", specifiers: [] });
  }
  return true;
}
