import type { BabelFile, NodePath, PluginPass, types as t } from "@babel/core";
import type { Callee, Settings, Trust } from "../effects";
import type { ReadScope } from "../modules";
import type { Report } from "../report";
import { checkStripOptions, stripSettings, type StripOptions, type StripSettings } from "./strip";
import { expect, flag, hook, isRecord, listOf, oneOf, record, text, type Check } from "./validation";

export type { StripOptions, StripSettings };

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

export interface Options {
  /** Removes code that is only for other platforms. */
  strip?: StripOptions;
  annotate?: boolean | AnnotateOptions;
  /** As in tsconfig.json: decides which imports count as runtime code. */
  verbatimModuleSyntax?: boolean;
  onReport?: ((report: Report) => void) | null;
  callback?: ((program: NodePath<t.Program>, state: PluginPass, isRuntimeFree: boolean) => void) | null;
  pre?: ((this: PluginPass, file: BabelFile) => void) | null;
  post?: ((this: PluginPass, file: BabelFile) => void) | null;
  /** Removes the JSX elements that have this attribute. */
  JSX_ENV?: string;
  /** Removes the methods whose name ends with this. */
  CLASS_METHOD_ENV?: string;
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

const ANNOTATE_FIELDS = {
  trust: oneOf(TRUST_LEVELS),
  read: oneOf(["everything", "packages", "nothing"]),
  tether: flag,
  cycles: flag,
  pure: listOf(callee),
  keep: listOf(callee),
};

const checkOptions = record({
  strip: checkStripOptions,
  annotate(value, name) {
    expect("true, false or an object", (given) => typeof given === "boolean" || isRecord(given))(value, name);
    if (isRecord(value)) record(ANNOTATE_FIELDS)(value, name);
  },
  verbatimModuleSyntax: flag,
  onReport: hook,
  callback: hook,
  pre: hook,
  post: hook,
  JSX_ENV: text,
  CLASS_METHOD_ENV: text,
});

/** The bundler plugin takes the `annotate` options and `onReport` side by side. */
export const checkBundlerOptions = (options: unknown): void =>
  record({ ...ANNOTATE_FIELDS, onReport: hook })(options, "");

function annotateSettings({
  trust = "source",
  read,
  tether = true,
  cycles,
  pure = [],
  keep = [],
}: AnnotateOptions): AnnotateSettings {
  return { trust, read, tether, cycles, pure, keep };
}

export function resolveOptions(
  options: Options,
  callerPlatform: () => unknown,
): { strip?: StripSettings; annotate?: AnnotateSettings } {
  checkOptions(options, "");
  const { strip, annotate = true, JSX_ENV: attribute, CLASS_METHOD_ENV: methodSuffix } = options;
  return {
    strip: stripSettings(strip, attribute, methodSuffix, callerPlatform),
    annotate: annotate ? annotateSettings(annotate === true ? {} : annotate) : undefined,
  };
}
