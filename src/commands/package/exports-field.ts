import { relative, resolve, sep } from "node:path";
import { globSync } from "tinyglobby";
import { capture, isCode, keyFor, leavesOf, subpathsOf, type Environment } from "../../project";
import { notBuilt } from "../errors";
import { isFile } from "../files";

/** One way to import the package, with every file that some condition gives for it. */
export interface Entry {
  readonly subpath: string;
  readonly files: readonly string[];
  /** Those whose conditions a production build meets, in the order in which a bundler tries them. */
  readonly met: readonly string[];
  /** It comes from a wildcard, which may well catch files that nobody imports. */
  readonly isMatched?: boolean;
}

/** Under any other condition, such as `source`, a file may rightly be left out of the published package. */
const COMMON_CONDITIONS = new Set([
  "browser",
  "default",
  "import",
  "module",
  "module-sync",
  "node",
  "production",
  "require",
]);

/** Every bundler sets these, so what follows one of them is for Node alone. */
const SET_BY_BUNDLERS = /^(module|import|default)$/;

export function fromExports(root: string, exports: unknown, { conditions: own }: Environment): Entry[] {
  const subpaths = Object.entries(subpathsOf(exports));
  const keys = subpaths.map(([key]) => key);

  const entries = new Map<string, Entry>();
  const isMet = (condition: string) => SET_BY_BUNDLERS.test(condition) || [...own, "production"].includes(condition);
  const add = (subpath: string, file: string, conditions: readonly string[], isMatched: boolean) => {
    if (!isCode(file)) return;
    const { files = [], met = [] } = entries.get(subpath) ?? {};
    entries.set(subpath, {
      subpath,
      isMatched,
      files: [...new Set([...files, file])],
      met: conditions.every(isMet) ? [...met, file] : met,
    });
  };
  for (const [subpath, value] of subpaths) {
    const leaves = leavesOf(value, SET_BY_BUNDLERS);
    const forImport = leaves.filter(({ conditions }) => !conditions.includes("require"));
    for (const { target, conditions } of forImport.length > 0 ? forImport : leaves) {
      if (!subpath.includes("*")) {
        if (isFile(resolve(root, target))) add(subpath, resolve(root, target), conditions, false);
        else if (isCode(target) && conditions.every((condition) => COMMON_CONDITIONS.has(condition))) {
          throw notBuilt(root, "exports", target);
        }
        continue;
      }
      for (const [match, file] of expand(root, target)) {
        const matched = subpath.replace("*", () => match);
        if (keyFor(keys, matched) === subpath) add(matched, file, conditions, true);
      }
    }
  }
  return [...entries.values()];
}

/** Can a consumer name this file of the package in an import? */
export function isExposed(root: string, exports: unknown, file: string): boolean {
  const path = `./${relative(root, file).replaceAll(sep, "/")}`;
  const leaves = Object.values(subpathsOf(exports)).flatMap((value) => leavesOf(value, SET_BY_BUNDLERS));
  return exports == null || leaves.some(({ target }) => capture(target, path) !== undefined);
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
