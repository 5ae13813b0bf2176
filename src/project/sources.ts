import { readdirSync } from "node:fs";
import { basename, dirname, extname, join } from "node:path";
import { isCode } from "./paths";
import type { DiskSnapshot } from "./snapshot";

const NO_SOURCE =
  /^(\..*|node_modules|dist|build|out|coverage|public|vendor|Pods|__(tests|mocks)__)$|\.(d|test|spec|stories|min)\.\w+$/;
const MOST_ENTRIES = 50_000;
const SUFFIX = /\.(web|native|ios|android|windows|macos)(?=\.\w+$)/;

/** The modules under a folder that look like a project's own sources, the nearest first. */
export function findSources(root: string): string[] {
  const [folders, sources]: [string[], string[]] = [[root], []];
  let seen = 0;
  for (const folder of folders) {
    for (const entry of seen < MOST_ENTRIES ? entriesOf(folder) : []) {
      seen++;
      if (NO_SOURCE.test(entry.name)) continue;
      if (entry.isDirectory()) folders.push(join(folder, entry.name));
      else if (entry.isFile() && isCode(entry.name)) sources.push(join(folder, entry.name));
    }
  }
  return sources;
}

function entriesOf(folder: string) {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    // It is not ours to read.
    return [];
  }
}

/** Has it a version for another platform beside it, as `env.ts` has in `env.web.ts`? */
export function hasTwin(path: string, snapshot: DiskSnapshot): boolean {
  const stem = basename(path.replace(SUFFIX, ""), extname(path));
  const namesakes = snapshot.namesakesOf(join(dirname(path), stem));
  return SUFFIX.test(path) || namesakes.some((name) => name.replace(/\.\w+\.\w+$/, "") === stem && SUFFIX.test(name));
}

/** Of the files that an import may mean, the one that Metro takes. Undefined if that depends on its order of extensions. */
export function twinFor(platform: string, paths: readonly string[]): string | undefined {
  const ranks = [platform, ...(platform === "web" ? [] : ["native"]), undefined];
  const rankOf = (path: string) => ranks.indexOf(SUFFIX.exec(path)?.[1]);
  const usable = paths.filter((path) => rankOf(path) >= 0).sort((a, b) => rankOf(a) - rankOf(b));
  return new Set(usable.map((path) => path.replace(SUFFIX, ""))).size === 1 ? usable[0] : undefined;
}
