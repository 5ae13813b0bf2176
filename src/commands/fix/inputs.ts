import { existsSync, lstatSync, readdirSync, readlinkSync, realpathSync, type Dirent } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import { fileError, UserError } from "../errors";
import { isFile } from "../files";
import { isStaged } from "../writing";

export interface Inputs {
  /** Every file that was named, or lies in a folder that was. */
  readonly files: readonly string[];
  /** The symbolic links in those folders. They are not followed, since they may lead to files that are not ours to change. */
  readonly links: readonly { readonly path: string; readonly target: string }[];
  /** Those that were named one by one. */
  readonly named: ReadonlySet<string>;
  /** The deepest folder that holds them all. */
  readonly base: string;
}

const isInside = (folder: string, path: string) => path === folder || path.startsWith(join(folder, sep));
const isLink = (path: string) => lstatSync(path).isSymbolicLink();
const isDependency = (path: string) => relative(process.cwd(), path).split(sep).includes("node_modules");

export function listInputs(given: readonly string[], outDir: string | undefined): Inputs {
  const paths = given.map((path) => {
    if (!existsSync(path)) throw new UserError(`${path}: there is no such file or folder.`);
    if (isDependency(resolve(path))) throw new UserError(`${path}: it is in node_modules. Run this on a copy.`);
    return realpathSync(path);
  });

  let base = isFile(paths[0]!) ? dirname(paths[0]!) : paths[0]!;
  while (base !== dirname(base) && !paths.every((path) => isInside(base, path))) base = dirname(base);

  // An earlier run's output is no input.
  const output = outDir !== undefined && existsSync(outDir) ? realpathSync(outDir) : undefined;
  const isOutput = (file: string) => output !== undefined && !isInside(output, base) && isInside(output, file);
  const all = [
    ...new Set(paths.flatMap((path) => (isFile(path) ? [path] : pathsIn(path).filter((file) => !isOutput(file))))),
  ];
  const links = all.filter(isLink).map((path) => ({
    path,
    target: existsSync(path) ? realpathSync(path) : resolve(dirname(path), readlinkSync(path)),
  }));
  return { files: all.filter((path) => !isLink(path)), links, named: new Set(paths.filter(isFile)), base };
}

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch (error) {
    throw fileError("read", folder, error);
  }
}

function pathsIn(folder: string): string[] {
  return entriesOf(folder)
    .filter(({ name }) => name !== "node_modules" && name !== ".git" && !isStaged(name))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      return entry.isDirectory() ? pathsIn(path) : entry.isFile() || entry.isSymbolicLink() ? path : [];
    })
    .sort();
}
