import { existsSync, realpathSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { globSync } from "tinyglobby";
import { display, UserError } from "../errors";
import { isFile, parseJson, readText } from "../files";

export type Resolution = "base" | "web";

/** One way to import the package, with every file that some condition gives for it. */
export interface Entry {
  readonly subpath: string;
  readonly files: readonly string[];
  /** It comes from a wildcard, which may well catch files that nobody imports. */
  readonly isMatched?: boolean;
}

export interface Target {
  readonly root: string;
  readonly entries: readonly Entry[];
}

interface Manifest {
  exports?: unknown;
  module?: unknown;
  main?: unknown;
  browser?: unknown;
}

const EXTENSIONS = [".mjs", ".js", ".jsx", ".ts", ".tsx", ".mts", ".cjs", ".json"];

export const extensionsFor = (resolution: Resolution): string[] =>
  resolution === "web" ? [".web.js", ".web.mjs", ...EXTENSIONS] : EXTENSIONS;

export const isCode = (path: string): boolean =>
  /\.([cm]?[jt]s|[jt]sx)$/.test(path) && !/\.d(\.\w+)?\.[cm]?ts$/.test(path);

export function packageRootOf(path: string): string {
  for (let folder = dirname(path); folder !== dirname(folder); folder = dirname(folder)) {
    if (isFile(join(folder, "package.json"))) return folder;
  }
  return dirname(path);
}

/** The entries of a package folder, or a single file as its own entry. */
export function findTarget(given: string, resolution: Resolution): Target {
  if (!existsSync(given)) throw new UserError(`${given}: there is no such file or folder.`);
  const path = realpathSync(given);
  if (isFile(path) && !path.endsWith("package.json")) {
    if (!isCode(path))
      throw new UserError(
        `${display(path)}: it is not a JavaScript or TypeScript module. Name one, or a package's folder.`,
      );
    return { root: packageRootOf(path), entries: [{ subpath: display(path), files: [path] }] };
  }

  const root = isFile(path) ? dirname(path) : path;
  const manifestPath = join(root, "package.json");
  if (!isFile(manifestPath))
    throw new UserError(
      `There is no package.json in ${display(root)}. Run this in a package's folder, or name a folder or a file.`,
    );
  const manifest = parseJson(readText(manifestPath).text, manifestPath) as Manifest | null;
  if (typeof manifest !== "object" || manifest === null)
    throw new UserError(`${display(manifestPath)}: it must hold an object.`);

  const entries =
    manifest.exports == null ? [fromFields(root, manifest, resolution)] : fromExports(root, manifest.exports);
  if (entries.length === 0)
    throw new UserError(
      `${display(manifestPath)}: \`exports\` names no JavaScript file that exists. Build the package first.`,
    );
  return { root, entries };
}

function notBuilt(root: string, field: string, target: string): UserError {
  return new UserError(
    `${display(join(root, "package.json"))}: \`${field}\` names ${target}, which does not exist. Build the package first.`,
  );
}

function fromFields(root: string, manifest: Manifest, resolution: Resolution): Entry {
  const fields = (
    resolution === "web" ? (["browser", "module", "main"] as const) : (["module", "main"] as const)
  ).filter((field) => typeof manifest[field] === "string");
  const suffixes = [
    "",
    ...extensionsFor(resolution),
    ...extensionsFor(resolution).map((extension) => `/index${extension}`),
  ];
  const find = (target: string) => suffixes.map((suffix) => resolve(root, target + suffix)).find(isFile);
  const file = (fields.length > 0 ? fields.map((field) => manifest[field] as string) : ["index"])
    .map(find)
    .find(Boolean);
  if (!file && fields[0]) throw notBuilt(root, fields[0], manifest[fields[0]] as string);
  if (!file)
    throw new UserError(
      `${display(join(root, "package.json"))}: it has no \`exports\`, \`module\` or \`main\`, and there is no index.js. Name the entry file.`,
    );

  const replacements =
    resolution === "web" && typeof manifest.browser === "object" ? Object.entries(manifest.browser ?? {}) : [];
  const replacement: unknown = replacements.find(([from]) => find(from) === file)?.[1];
  return { subpath: ".", files: [(typeof replacement === "string" && find(replacement)) || file] };
}

interface Leaf {
  readonly target: string;
  readonly conditions: readonly string[];
}

function leavesOf(value: unknown, conditions: readonly string[] = []): Leaf[] {
  if (typeof value === "string") return [{ target: value, conditions }];
  if (Array.isArray(value)) return leavesOf(value[0], conditions);
  const leaves: Leaf[] = [];
  for (const [condition, inner] of Object.entries(value ?? {})) {
    if (/^(types|typings)(@|$)/.test(condition)) continue;
    leaves.push(...leavesOf(inner, [...conditions, condition]));
    // Every bundler matches these, so none looks further.
    if ((condition === "import" || condition === "default") && typeof inner === "string") break;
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

function fromExports(root: string, exports: unknown): Entry[] {
  const hasSubpaths = typeof exports === "object" && Object.keys(exports!).some((key) => key.startsWith("."));
  const subpaths: [string, unknown][] = hasSubpaths ? Object.entries(exports!) : [[".", exports]];
  const isHidden = (subpath: string) =>
    subpaths.some(([pattern, value]) => value === null && capture(pattern, subpath) !== undefined);

  const entries = new Map<string, Entry>();
  const add = (subpath: string, file: string, isMatched: boolean) => {
    if (isCode(file))
      entries.set(subpath, { subpath, isMatched, files: [...new Set([...(entries.get(subpath)?.files ?? []), file])] });
  };
  for (const [subpath, value] of subpaths) {
    const leaves = leavesOf(value);
    const forImport = leaves.filter(({ conditions }) => !conditions.includes("require"));
    for (const { target, conditions } of forImport.length > 0 ? forImport : leaves) {
      if (!subpath.includes("*")) {
        if (isFile(resolve(root, target))) add(subpath, resolve(root, target), false);
        else if (isCode(target) && conditions.every((condition) => COMMON_CONDITIONS.has(condition)))
          throw notBuilt(root, "exports", target);
        continue;
      }
      for (const [match, file] of expand(root, target)) {
        const matched = subpath.replace("*", () => match);
        if (!isHidden(matched)) add(matched, file, true);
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
