import type * as t from "@babel/types";
import { LIMITS } from "../analysis/effects";
import { annotateSettings, type AnnotateOptions } from "../options";
import { FileReader, parseModule, type DiskSnapshot } from "../project";
import type { Report } from "../report";
import { recordSlots, reprint, type Reprinted } from "../syntax/printer";
import { Pipeline } from "./pipeline";
import { sourceFileOf } from "./source-file";

// The pipeline for the hosts that have a text and no Babel: the text is parsed here, and edited in place.

/** A finished ES module's place in its package. */
export interface Surroundings {
  /** Where its imports are resolved from. */
  readonly path: string;
  readonly snapshot: DiskSnapshot;
  readonly isSkippable?: boolean | undefined;
  /** Runs before the passes, and returns whether it has made a change that must be printed. */
  readonly prepare?: (program: t.Program) => boolean;
}

export interface Annotated {
  readonly report: Report;
  /** Undefined if there was nothing to change. */
  readonly output: Reprinted | undefined;
}

const STRING = /"[^"\\\n]*(?:\\.[^"\\\n]*)*"|'[^'\\\n]*(?:\\.[^'\\\n]*)*'/;
const COMMENT = /\/\*[^]*?(?:\*\/|$)|\/\/.*/;
// Only a template with no `${` counts as one token, and only where it can start. The end of another is no start.
const TEMPLATE = /(?<=[=(,:[?+]\s*)`[^`\\$]*(?:(?:\\[^]|\$(?!\{))[^`\\$]*)*`(?=\s*[;,)\]}\n.])/;
const TOKEN = new RegExp(`(${COMMENT.source})|${STRING.source}|${TEMPLATE.source}|[\\w$]+|\\S`, "g");

/**
 * Memory goes by nodes and not by characters: an embedded font is one node, and `a++;` is three. Names, strings and
 * signs stand in for nodes, since a parse to count those could itself run out of memory.
 */
export function whyTooLarge(text: string): string | undefined {
  let tokens = 0;
  for (const [, comment] of text.length > LIMITS.fixTokens ? text.matchAll(TOKEN) : []) {
    if (!comment && ++tokens > LIMITS.fixTokens) {
      return `its size is past the limit of ${LIMITS.fixTokens} names, strings and signs`;
    }
  }
  return undefined;
}

export function annotateText(text: string, surroundings: Surroundings, options: AnnotateOptions): Annotated {
  const { path, snapshot, isSkippable, prepare } = surroundings;
  const ast = parseModule(text);
  recordSlots(ast.program);
  const isPrepared = prepare?.(ast.program);
  const settings = annotateSettings(options);
  const policy = { scope: settings.trust === "nothing" ? "nothing" : (settings.read ?? "everything") } as const;
  const reader = () => new FileReader({ path, program: ast.program, policy, cycles: settings.cycles, snapshot });
  const pipeline = new Pipeline({ filename: path, annotate: { settings, reader } });
  const hasChanged = pipeline.runAll({ ...sourceFileOf(ast, text, ""), isSkippable });
  return { report: pipeline.report, output: hasChanged || isPrepared ? reprint(text, [ast]) : undefined };
}
