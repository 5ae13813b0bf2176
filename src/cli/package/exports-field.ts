import { resolve } from "node:path";
import { globSync } from "tinyglobby";
import { isCode } from "../../modules";
import { notBuilt } from "../errors";
import { isFile } from "../files";

/** One way to import the package, with every file that some condition gives for it. */
export interface Entry {
  readonly subpath: string;
  readonly files: readonly string[];
  /** It comes from a wildcard, which may well catch files that nobody imports. */
  readonly isMatched?: boolean;
}

interface Leaf {
  readonly target: string;
  readonly conditions: readonly string[];
}

/** Does it answer, with a file or with `null`, under any conditions that a bundler may have? */
const isFinal = (value: unknown): boolean =>
  typeof value !== "object" ||
  value === null ||
  Array.isArray(value) ||
  Object.entries(value).some(
    ([condition, inner]) => (condition === "import" || condition === "default") && isFinal(inner),
  );

/** As in Node: an exact key, else the pattern with the longest start, else the longest. */
function keyFor(keys: readonly string[], subpath: string): string | undefined {
  if (keys.includes(subpath)) return subpath;
  return keys
    .filter((key) => capture(key, subpath) !== undefined)
    .sort((a, b) => b.indexOf("*") - a.indexOf("*") || b.length - a.length)[0];
}

function leavesOf(value: unknown, conditions: readonly string[] = []): Leaf[] {
  if (typeof value === "string") return [{ target: value, conditions }];
  if (Array.isArray(value)) {
    return leavesOf(
      value.find((item) => leavesOf(item).length > 0),
      conditions,
    );
  }
  const leaves: Leaf[] = [];
  for (const [condition, inner] of Object.entries(value ?? {})) {
    if (/^(types|typings)(@|$)/.test(condition)) continue;
    leaves.push(...leavesOf(inner, [...conditions, condition]));
    // Every bundler matches these, so none looks further.
    if ((condition === "import" || condition === "default") && isFinal(inner)) break;
  }
  return leaves;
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

export function fromExports(root: string, exports: unknown, isWanted = isCode): Entry[] {
  const hasSubpaths = typeof exports === "object" && Object.keys(exports!).some((key) => key.startsWith("."));
  const subpaths: [string, unknown][] = hasSubpaths ? Object.entries(exports!) : [[".", exports]];
  const keys = subpaths.map(([key]) => key);

  const entries = new Map<string, Entry>();
  const add = (subpath: string, file: string, isMatched: boolean) => {
    if (isWanted(file)) {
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

/** What the `*` of a pattern stands for in a path. Unlike a glob's, it crosses folders, and is the same each time. */
function capture(pattern: string, path: string): string | undefined {
  const [head = "", ...tails] = pattern.split("*");
  if (tails.length === 0) return pattern === path ? "" : undefined;
  const match = path.slice(head.length, head.length + (path.length - pattern.length + tails.length) / tails.length);
  return match !== "" && pattern.replaceAll("*", () => match) === path ? match : undefined;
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

/** Every target that an `imports` map may give for a specifier, under any condition. */
export const targetsOf = (map: unknown, specifier: string): string[] =>
  Object.entries(map ?? {}).flatMap(([key, value]) =>
    key === keyFor(Object.keys(map!), specifier) ? leavesOf(value).map(({ target }) => target) : [],
  );
