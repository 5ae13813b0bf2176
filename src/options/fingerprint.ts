import { inspect } from "node:util";
import { version } from "../../package.json";
import { digest } from "../project";

/** Changes whenever the same input could give another output. */
export const fingerprintOf = (options: object): string =>
  digest(version, inspect({ ...options, onReport: null }, { depth: null, maxArrayLength: null }));
