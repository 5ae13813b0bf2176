import type * as t from "@babel/types";
import type { AnnotateSettings } from "../options";
import { FileReader, parseModule, type DiskSnapshot, type ReadPolicy } from "../project";
import type { Report } from "../report";
import { recordSlots, reprint, type Reprinted } from "../syntax/printer";
import { Pipeline } from "./pipeline";
import { sourceFileOf } from "./source-file";

// Annotating for the hosts that have a text and no Babel: the text is parsed here, and edited in place.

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

/** With no cache between the reader and the user, every file may be read. */
export const readPolicyOf = ({ trust, read = "everything" }: AnnotateSettings): ReadPolicy => ({
  scope: trust === "nothing" ? "nothing" : read,
});

export function annotateText(text: string, surroundings: Surroundings, settings: AnnotateSettings): Annotated {
  const { path, snapshot, isSkippable, prepare } = surroundings;
  const ast = parseModule(text);
  recordSlots(ast.program);
  const isPrepared = prepare?.(ast.program);
  const policy = readPolicyOf(settings);
  const reader = () => new FileReader({ path, program: ast.program, policy, cycles: settings.cycles, snapshot });
  const pipeline = new Pipeline({ filename: path, annotate: { settings, reader } });
  const hasChanged = pipeline.runAll({ ...sourceFileOf(ast, text, ""), isSkippable });
  return { report: pipeline.report, output: hasChanged || isPrepared ? reprint(text, [ast]) : undefined };
}
