import { existsSync, realpathSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import { globSync } from "tinyglobby";
import { UserError } from "../errors";
import { isFile } from "../files";

export interface Inputs {
  /** Every file that was named, or lies in a folder that was. */
  readonly files: readonly string[];
  /** Those that were named one by one. */
  readonly named: ReadonlySet<string>;
  /** The deepest folder that holds them all. */
  readonly base: string;
}

const isInside = (folder: string, path: string) => path === folder || path.startsWith(join(folder, sep));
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
  const files = paths.flatMap((path) => (isFile(path) ? [path] : filesIn(path).filter((file) => !isOutput(file))));
  return { files: [...new Set(files)], named: new Set(paths.filter(isFile)), base };
}

function filesIn(folder: string): string[] {
  const ignore = ["**/node_modules/**", "**/.git/**"];
  const names = globSync("**", { cwd: folder, dot: true, ignore, followSymbolicLinks: false });
  return names.sort().map((name) => join(folder, name));
}
