import { transformSync, version, type ParserOptions, type PluginTarget } from "@babel/core";
import { createPlugin, type Surroundings } from ".";
import type { AnnotateOptions } from "../options";
import type { Report } from "../report";

export interface SourceMap {
  version: number;
  sources: string[];
  names: string[];
  mappings: string;
}

export interface Output {
  readonly code: string;
  readonly map: SourceMap;
}

export interface Shaken {
  readonly report: Report;
  /** Undefined if there was nothing to change. */
  readonly output?: Output;
}

const LONGEST_READABLE_LINE = 300;

const SYNTAX: NonNullable<ParserOptions["plugins"]> = ["jsx", "decorators", "decoratorAutoAccessors"];

// Babel 8 has dropped `assert { type: "json" }`, and prints a warning whenever it is asked for it.
const syntaxOfHost = (): typeof SYNTAX => (version.startsWith("7.") ? [...SYNTAX, "deprecatedImportAssert"] : SYNTAX);

/** Runs the plugin alone on a finished ES module, whatever Babel configuration is around. */
export function shakeModule(
  code: string,
  surroundings: Surroundings,
  annotate: AnnotateOptions,
  inputMap?: object | null,
): Shaken {
  const result = transformSync(code, {
    // Whatever its name says, this is a module, and no longer TypeScript.
    filename: `${surroundings.path}.mjs`,
    configFile: false,
    babelrc: false,
    browserslistConfigFile: false,
    highlightCode: false,
    // Babel's types lack `false`, which stops it from looking for the module's own map.
    inputSourceMap: (inputMap ?? false) as never,
    sourceMaps: true,
    compact: code.length / code.split("\n").length > LONGEST_READABLE_LINE,
    parserOpts: { plugins: syntaxOfHost() },
    plugins: [[createPlugin(surroundings) as PluginTarget, { annotate }]],
  })!;
  const report = (result.metadata as unknown as { shakedown: Report }).shakedown;
  const isChanged = report.annotated.length + report.tethered.length > 0;
  return isChanged ? { report, output: { code: result.code!, map: result.map! } } : { report };
}
