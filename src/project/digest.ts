import type * as Crypto from "node:crypto";
import { lazyRequire } from "./lazy";

const crypto = lazyRequire<typeof Crypto>("node:crypto");

export const digest = (...parts: readonly string[]): string =>
  crypto().createHash("sha256").update(JSON.stringify(parts)).digest("hex");
