import { readdirSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import type { Basis, Memory } from "./basis";
import { capture, keyFor } from "./exports-field";
import { packageOf } from "./paths";
import { tsconfigOf } from "./resolver";
import type { DiskSnapshot } from "./snapshot";

interface Aliases {
  readonly paths?: Record<string, readonly string[]> | undefined;
  readonly baseUrl?: string | undefined;
}

const aliases: Memory<Aliases> = new Map();
const configured: Memory<boolean> = new Map();

/** The paths that tsconfig.json lets a specifier stand for in a folder. */
export function expandAlias(specifier: string, folder: string, disk: DiskSnapshot, basis: Basis): string[] {
  const { paths = {}, baseUrl } = disk.recall(aliases, folder, basis, (own) => {
    if (packageOf(folder) || !hasTsconfig(folder, disk, own)) return {};
    disk.refreshResolver();
    const found = tsconfigOf(join(folder, "index.ts"));
    for (const path of found?.tsconfigFilePaths ?? []) disk.look(path, own);
    return found?.tsconfig.compilerOptions ?? {};
  });
  const key = keyFor(Object.keys(paths), specifier);
  const targets = key === undefined ? [] : paths[key]!.map((path) => path.replace("*", () => capture(key, specifier)!));
  return baseUrl ? [...targets, resolve(baseUrl, specifier)] : targets;
}

/** Is there one here or above? It notes each file that may come to configure this folder. */
function hasTsconfig(folder: string, disk: DiskSnapshot, basis: Basis): boolean {
  return disk.recall(configured, folder, basis, (own) => {
    const isAbove = dirname(folder) !== folder && hasTsconfig(dirname(folder), disk, own);
    if (disk.kindOf(join(folder, "tsconfig.json"), own) !== "file") return isAbove;
    // The resolver names neither a reference that did not claim the folder, nor a missing package that is extended.
    const related = readdirSync(folder).filter((name) => /^tsconfig\..*json$/.test(name));
    for (const name of [...related, "node_modules"]) disk.look(join(folder, name), own);
    return true;
  });
}
