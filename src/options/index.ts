import type { BabelFile, NodePath, PluginPass, types as t } from "@babel/core";
import type { Report } from "../report";
import { ANNOTATE_FIELDS, annotateSettings, type AnnotateOptions, type AnnotateSettings } from "./annotate";
import { checkStripOptions, stripSettings, type Caller, type StripOptions, type StripSettings } from "./strip";
import { expect, flag, hook, isRecord, record, text } from "./validation";

export { TRUST_LEVELS, type AnnotateOptions, type AnnotateSettings } from "./annotate";
export { bundlerTasks, checkNextOptions } from "./bundler";
export type { AnnotateTask, AppOptions, BundlerOptions, BundlerTasks, PruneTask, StripTask } from "./bundler";
export { fingerprintOf } from "./fingerprint";
export { CALL, isDefinable, isOfPage, OPERATING_SYSTEMS, type Flag, type FlagOptions, type FlagValue } from "./flags";
export { readPlatformList } from "./platforms";
export {
  checkStripOptions,
  definitionsOf,
  markerKindsOf,
  platformNamesOf,
  stripSettings,
  withDefinitions,
} from "./strip";
export type { Caller, MarkerKind, StripOptions, StripSettings } from "./strip";
export { checkHostVersion, refuse } from "./validation";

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

/** What the Babel plugin is to do. */
export function babelTasks(
  options: Options,
  caller: () => Caller,
): { strip?: StripSettings; annotate?: AnnotateSettings } {
  checkOptions(options, "");
  const { strip, annotate = true, JSX_ENV: attribute, CLASS_METHOD_ENV: methodSuffix } = options;
  return {
    strip: stripSettings(strip, strip && caller(), attribute, methodSuffix),
    annotate: annotate ? annotateSettings(annotate === true ? {} : annotate) : undefined,
  };
}

/** From the flags that each of the commands takes. */
export const commandSettings = ({ trust, pure, keep }: AnnotateOptions): AnnotateSettings =>
  annotateSettings({ trust, pure, keep });
