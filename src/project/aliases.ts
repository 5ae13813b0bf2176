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

const byImporter: Memory<Aliases> = new Map();
const byFolder: Memory<boolean> = new Map();

/** The paths that the importer's tsconfig.json lets a specifier stand for. */
export function expandAlias(specifier: string, importer: string, disk: DiskSnapshot, basis: Basis): string[] {
  // `include` and `references` can give two files of one folder different configurations.
  const { paths = {}, baseUrl } = disk.recall(byImporter, importer, basis, (own) => {
    if (packageOf(importer) || !hasTsconfig(dirname(importer), disk, own)) return {};
    disk.refreshResolver();
    const found = tsconfigOf(importer);
    for (const path of found?.tsconfigFilePaths ?? []) disk.look(path, own);
    return found?.tsconfig.compilerOptions ?? {};
  });
  const key = keyFor(Object.keys(paths), specifier);
  const targets = key === undefined ? [] : paths[key]!.map((path) => path.replace("*", () => capture(key, specifier)!));
  return baseUrl ? [...targets, resolve(baseUrl, specifier)] : targets;
}

/** Is there one here or above? It notes each file that may come to own an importer in this folder. */
function hasTsconfig(folder: string, disk: DiskSnapshot, basis: Basis): boolean {
  return disk.recall(byFolder, folder, basis, (own) => {
    const isAbove = dirname(folder) !== folder && hasTsconfig(dirname(folder), disk, own);
    if (disk.kindOf(join(folder, "tsconfig.json"), own) !== "file") return isAbove;
    // The resolver names neither a reference that did not claim the file, nor a missing package that is extended.
    const related = readdirSync(folder).filter((name) => /^tsconfig\..*json$/.test(name));
    for (const name of [...related, "node_modules"]) disk.look(join(folder, name), own);
    return true;
  });
}
