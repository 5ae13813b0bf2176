import { readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import type { Basis, Memory } from "./basis";
import { capture, keyFor } from "./exports-field";
import { isRelative, packageOf } from "./paths";
import { tsconfigOf } from "./resolver";
import type { DiskSnapshot } from "./snapshot";

interface Aliases {
  readonly paths?: Record<string, readonly string[]> | undefined;
  readonly baseUrl?: string | undefined;
}

const aliases: Memory<Aliases> = new Map();
const configurations: Memory<string | undefined> = new Map();

/** The paths that tsconfig.json or jsconfig.json lets a specifier stand for in a folder. */
export function expandAlias(specifier: string, folder: string, disk: DiskSnapshot, basis: Basis): string[] {
  const { paths = {}, baseUrl } = disk.recall(aliases, folder, basis, (own) => {
    const nearest = packageOf(folder) ? undefined : nearestConfiguration(folder, disk, own);
    if (!nearest) return {};
    disk.refreshResolver();
    const found = tsconfigOf(join(folder, "index.ts"), nearest.endsWith("jsconfig.json") ? nearest : undefined);
    for (const path of found?.tsconfigFilePaths ?? []) disk.look(path, own);
    return found?.tsconfig.compilerOptions ?? {};
  });
  const key = keyFor(Object.keys(paths), specifier);
  const targets = key === undefined ? [] : paths[key]!.map((path) => path.replace("*", () => capture(key, specifier)!));
  return baseUrl ? [...targets, resolve(baseUrl, specifier)] : targets;
}

/** It notes those further up too, since one of them applies if the nearest does not include the folder. */
function nearestConfiguration(folder: string, disk: DiskSnapshot, basis: Basis): string | undefined {
  return disk.recall(configurations, folder, basis, (own) => {
    const above = dirname(folder) === folder ? undefined : nearestConfiguration(dirname(folder), disk, own);
    const here = ["tsconfig.json", "jsconfig.json"]
      .map((name) => join(folder, name))
      .find((path) => disk.kindOf(path, own) === "file");
    if (here) lookAtRelated(here, disk, own);
    return here ?? above;
  });
}

const RELATED = /"(?:extends|path)"\s*:\s*("[^"]*"|\[[^\]]*\])/g;

/** The resolver names neither a reference that did not claim a folder, nor an extended file that is yet to be generated or installed. */
function lookAtRelated(configuration: string, disk: DiskSnapshot, basis: Basis): void {
  const reached = new Set([configuration]);
  for (const path of reached) {
    const lists = disk.kindOf(path, basis) === "file" ? [...readFileSync(path, "utf8").matchAll(RELATED)] : [];
    for (const name of lists.flatMap(([, list]) => list!.split('"').filter((_, at) => at % 2 === 1))) {
      const starts = [resolve(dirname(path), name)];
      for (let folder = dirname(path); !isRelative(name) && folder !== dirname(folder); folder = dirname(folder)) {
        starts.push(join(folder, "node_modules", name));
      }
      for (const start of starts) {
        for (const each of start.endsWith(".json") ? [start] : [`${start}.json`, join(start, "tsconfig.json")]) {
          reached.add(each);
        }
      }
    }
  }
}
