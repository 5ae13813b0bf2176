import type { Callee, Settings, Trust } from "../analysis/effects";
import type { ReadScope } from "../project";
import { expect, flag, isRecord, listOf, oneOf, record, text, type Check } from "./validation";

export interface AnnotateOptions {
  /** How much may be assumed about code that the module imports. Default: "source". */
  trust?: Trust;
  /** Which imported files may be read. Default: all that the host's cache allows. */
  read?: ReadScope;
  /** False adds comments and nothing else. Default: true. */
  tether?: boolean;
  /** May the module sit in an import cycle? Default: what the import graph says. */
  cycles?: boolean;
  /** Calls that touch nothing and return a fresh value. */
  pure?: Callee[];
  /** Calls that must always run. */
  keep?: Callee[];
}

export interface AnnotateSettings extends Settings {
  readonly read: ReadScope | undefined;
  readonly tether: boolean;
}

const functionNames: Check = (value, name) => {
  expect('"*" or an array of names', (names) => names === "*" || Array.isArray(names))(value, name);
  if (value !== "*") listOf(text)(value, name);
};

const callee: Check = (value, name) => {
  const isByModule = isRecord(value) && ("module" in value || "functions" in value);
  const fields: Record<string, Check> = isByModule ? { module: text, functions: functionNames } : { function: text };
  record(fields, Object.keys(fields))(value, name);
};

export const TRUST_LEVELS: readonly Trust[] = ["nothing", "source", "results", "everything"];

export const ANNOTATE_FIELDS = {
  trust: oneOf(TRUST_LEVELS),
  read: oneOf(["everything", "packages", "nothing"]),
  tether: flag,
  cycles: flag,
  pure: listOf(callee),
  keep: listOf(callee),
};

export function annotateSettings({
  trust = "source",
  read,
  tether = true,
  cycles,
  pure = [],
  keep = [],
}: AnnotateOptions): AnnotateSettings {
  return { trust, read, tether, cycles, pure, keep };
}
