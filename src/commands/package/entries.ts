import { existsSync, realpathSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { extensionsIn, isCode, type Environment } from "../../project";
import { display, notBuilt, UserError } from "../errors";
import { isFile, parseJson, readText } from "../files";
import { fromExports, type Entry } from "./exports-field";

export type Resolution = "base" | "web";

export interface Target {
  readonly root: string;
  /** Empty for a single file. */
  readonly manifest: Manifest;
  readonly entries: readonly Entry[];
}

interface Manifest {
  name?: unknown;
  files?: unknown;
  sideEffects?: unknown;
  exports?: unknown;
  module?: unknown;
  main?: unknown;
  bin?: unknown;
  peerDependencies?: unknown;
  browser?: unknown;
}

export const RESOLUTIONS: Readonly<Record<Resolution, Environment>> = {
  base: { conditions: ["node"], fields: [], suffixes: [] },
  web: { conditions: ["browser"], fields: ["browser"], suffixes: ["web"] },
};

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
    if (!isCode(path)) {
      throw new UserError(
        `${display(path)}: it is not a JavaScript or TypeScript module. Name one, or a package's folder.`,
      );
    }
    return {
      root: packageRootOf(path),
      manifest: {},
      entries: [{ subpath: display(path), files: [path], met: [path] }],
    };
  }

  const root = isFile(path) ? dirname(path) : path;
  const manifestPath = join(root, "package.json");
  if (!isFile(manifestPath)) {
    throw new UserError(
      `There is no package.json in ${display(root)}. Run this in a package's folder, or name a folder or a file.`,
    );
  }
  const manifest = parseJson(readText(manifestPath).text, manifestPath) as Manifest | null;
  if (typeof manifest !== "object" || manifest === null) {
    throw new UserError(`${display(manifestPath)}: it must hold an object.`);
  }

  const entries =
    manifest.exports == null
      ? [fromFields(root, manifest, resolution)]
      : fromExports(root, manifest.exports, RESOLUTIONS[resolution]);
  if (entries.length === 0) {
    throw new UserError(
      `${display(manifestPath)}: \`exports\` names no JavaScript file that exists. Build the package first.`,
    );
  }
  return { root, manifest, entries };
}

function fromFields(root: string, manifest: Manifest, resolution: Resolution): Entry {
  const fields = (
    resolution === "web" ? (["browser", "module", "main"] as const) : (["module", "main"] as const)
  ).filter((field) => typeof manifest[field] === "string");
  const suffixes = [
    "",
    ...extensionsIn(RESOLUTIONS[resolution]),
    ...extensionsIn(RESOLUTIONS[resolution]).map((extension) => `/index${extension}`),
  ];
  const find = (target: string) => suffixes.map((suffix) => resolve(root, target + suffix)).find(isFile);
  const file = (fields.length > 0 ? fields.map((field) => manifest[field] as string) : ["index"])
    .map(find)
    .find(Boolean);
  if (!file && fields[0]) throw notBuilt(root, fields[0], manifest[fields[0]] as string);
  if (!file) {
    throw new UserError(
      `${display(join(root, "package.json"))}: it has no \`exports\`, \`module\` or \`main\`, and there is no index.js. Name the entry file.`,
    );
  }

  const replacements =
    resolution === "web" && typeof manifest.browser === "object" ? Object.entries(manifest.browser ?? {}) : [];
  const replacement: unknown = replacements.find(([from]) => find(from) === file)?.[1];
  const files = [(typeof replacement === "string" && find(replacement)) || file];
  return { subpath: ".", files, met: files };
}
