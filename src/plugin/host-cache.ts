import type { ConfigAPI } from "@babel/core";
import { statSync } from "node:fs";
import { dirname, join } from "node:path";
import type { ReadPolicy, ReadScope } from "../modules";

// Hosts cache a file's output by its own text, and Babel cannot tell them of another file that it depends on.
// So a file is read only if a change to it cannot leave a stale annotation in the cache.

/** Each install rewrites one of these. */
const INSTALL_RECORDS = [
  "package-lock.json",
  "npm-shrinkwrap.json",
  "yarn.lock",
  "pnpm-lock.yaml",
  "bun.lock",
  "bun.lockb",
  "node_modules/.package-lock.json",
  "node_modules/.modules.yaml",
  "node_modules/.yarn-integrity",
  "node_modules/.yarn-state.yml",
];

const modifiedAt = (path: string) => statSync(path, { throwIfNoEntry: false })?.mtimeMs;

function installRecordsAbove(folder: string): string[] {
  const here = INSTALL_RECORDS.map((name) => join(folder, name)).filter(modifiedAt);
  return folder === dirname(folder) ? here : [...here, ...installRecordsAbove(dirname(folder))];
}

type Api = ConfigAPI & { addExternalDependency(path: string): void };

function scopeUnder(host: string | undefined, api: Api, folder: string): ReadScope {
  if (host === undefined) return "everything";
  if (host === "@babel/cli") {
    return process.argv.some((flag) => /^(-w|--watch|--skip-initial-build)$/.test(flag)) ? "packages" : "everything";
  }
  // These keep their cache on disk, and nothing that a plugin can do will empty it after an install.
  if (/metro|jest|next/.test(host)) return "nothing";
  if (host !== "babel-loader") return "packages";

  const records = installRecordsAbove(folder);
  api.cache.using(() => records.map(modifiedAt).join());
  for (const record of records) api.addExternalDependency(record);
  return records.length > 0 ? "packages" : "nothing";
}

/** What may be read under the tool that calls Babel. The user's `read` option outranks that. */
export function policyUnderHost(api: ConfigAPI, folder: string, chosen: ReadScope | undefined): ReadPolicy {
  const host = api.caller((caller) => caller?.name);
  const scope = scopeUnder(host, api as Api, folder);
  return chosen ? { scope: chosen } : { scope, reason: "cached" };
}
