import { resolve } from "node:path";
import { globSync } from "tinyglobby";
import { capture, isCode, keyFor, leavesOf, subpathsOf } from "../../project";
import { notBuilt } from "../errors";
import { isFile } from "../files";

/** One way to import the package, with every file that some condition gives for it. */
export interface Entry {
  readonly subpath: string;
  readonly files: readonly string[];
  /** It comes from a wildcard, which may well catch files that nobody imports. */
  readonly isMatched?: boolean;
}

/** Under any other condition, such as `source`, a file may rightly be left out of the published package. */
const COMMON_CONDITIONS = new Set([
  "browser",
  "default",
  "development",
  "import",
  "module",
  "module-sync",
  "node",
  "production",
  "require",
]);

export function fromExports(root: string, exports: unknown): Entry[] {
  const subpaths = Object.entries(subpathsOf(exports));
  const keys = subpaths.map(([key]) => key);

  const entries = new Map<string, Entry>();
  const add = (subpath: string, file: string, isMatched: boolean) => {
    if (isCode(file)) {
      entries.set(subpath, { subpath, isMatched, files: [...new Set([...(entries.get(subpath)?.files ?? []), file])] });
    }
  };
  for (const [subpath, value] of subpaths) {
    const leaves = leavesOf(value);
    const forImport = leaves.filter(({ conditions }) => !conditions.includes("require"));
    for (const { target, conditions } of forImport.length > 0 ? forImport : leaves) {
      if (!subpath.includes("*")) {
        if (isFile(resolve(root, target))) add(subpath, resolve(root, target), false);
        else if (isCode(target) && conditions.every((condition) => COMMON_CONDITIONS.has(condition))) {
          throw notBuilt(root, "exports", target);
        }
        continue;
      }
      for (const [match, file] of expand(root, target)) {
        const matched = subpath.replace("*", () => match);
        if (keyFor(keys, matched) === subpath) add(matched, file, true);
      }
    }
  }
  return [...entries.values()];
}

function expand(root: string, pattern: string): [match: string, file: string][] {
  const folder = pattern.slice(0, pattern.lastIndexOf("/", pattern.indexOf("*")) + 1);
  return globSync("**", { cwd: resolve(root, folder), ignore: ["**/node_modules/**"] })
    .sort()
    .flatMap((name) => {
      const match = capture(pattern, folder + name);
      return match === undefined ? [] : [[match, resolve(root, folder, name)]];
    });
}
