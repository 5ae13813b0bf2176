import { createHash } from "node:crypto";
import { inspect } from "node:util";
import { version } from "../../package.json";

export const digest = (...parts: readonly string[]): string =>
  createHash("sha256").update(JSON.stringify(parts)).digest("hex");

/** Changes whenever the same input could give another output. */
export const fingerprintOf = (options: object): string =>
  digest(version, inspect({ ...options, onReport: null }, { depth: null, maxArrayLength: null }));
