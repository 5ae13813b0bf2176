import type * as t from "@babel/types";
import { LIMITS } from "../analysis/effects";
import { annotateSettings, stripSettings, type AnnotateOptions, type StripOptions } from "../options";
import { FileReader, jsxFactoriesFor, parseModule, parseScripts, DiskSnapshot, specifiersIn } from "../project";
import { SourceError, type Report, type Warning } from "../report";
import { recordSlots, reprint, type Reprinted } from "../syntax/printer";
import { Pipeline } from "./pipeline";
import type { SourceFile } from "./source-file";
import { Stripper, warningsToShow, type StripContext } from "./strip";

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

export const sourceFileOf = (ast: t.File, text: string, path: string): SourceFile => ({
  ast,
  isScript: ast.program.sourceType !== "module" || /\.c[jt]s$/.test(path),
  mentionsEval: text.includes("eval"),
  isTypeScript: /\.([cm]?ts|tsx)$/.test(path) || (ast.program.start !== 0 && /\blang=["']?ts/.test(text)),
});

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

/** Throws a `SourceError` if the text does not parse. */
export function parseForStripping(text: string, path: string): t.File[] {
  try {
    return parseScripts(text, path);
  } catch (error) {
    const { loc = { line: 1, column: 0 }, message } = error as Error & { loc?: t.SourceLocation["start"] };
    const problem = error instanceof RangeError ? "It nests too deeply" : message.replace(/\.? \(\d+:\d+\)$/, "");
    throw new SourceError(
      { line: loc.line, column: loc.column + 1 },
      `${problem}. The file must be parsed, since it may hold a marker or a flag. Correct it, or compile it before shakedown sees it.`,
    );
  }
}

/** What one of a file's scripts has around it: the template, the other script, and Svelte's `$store`. */
export function contextOf({ program }: t.File, text: string, path: string): Omit<StripContext, "resolve"> {
  const isWhole = program.start === 0;
  const markup = isWhole
    ? undefined
    : [text.slice(0, program.start!), text.slice(program.end!), ...(text.match(/\$\w+/g) ?? [])].join(" ");
  return { path, markup, jsxFactories: () => jsxFactoriesFor(path) };
}

export interface Module {
  readonly text: string;
  readonly path: string;
  /** A name whose extension says what the text is, if the path's does not. */
  readonly parsedAs?: string | undefined;
  /** The host's resolver. */
  readonly resolve: (specifier: string) => Promise<string | undefined>;
  /** The JSX factories that the host's options name. */
  readonly jsxFactories?: readonly unknown[] | undefined;
}

export interface Stripped {
  readonly output: Reprinted | undefined;
  /** Those that the host is to show. */
  readonly warnings: readonly Warning[];
}

/** The files that a bundler's plugin strips. */
export const STRIPPABLE = /\.([cm]?[jt]s|[jt]sx|vue|svelte)$/;

/** A bundler names no platform, so the options must. Undefined if nothing is to be stripped. */
export function stripperFor(options: StripOptions | undefined, root: string): Stripper | undefined {
  const settings = stripSettings(options);
  return settings && new Stripper(settings, root);
}

/** Throws a `SourceError` at a fault. */
export async function stripText(module: Module, stripper: Stripper): Promise<Stripped> {
  const { text, resolve } = module;
  const snapshot = new DiskSnapshot();
  const settings = stripper.settingsFor(module.path, text);
  if (!settings) return { output: undefined, warnings: [] };
  const path = snapshot.realPath(module.path);
  const files = parseForStripping(text, module.parsedAs ?? path);

  const specifiers = stripper.resolvesImports ? files.flatMap(({ program }) => specifiersIn(program)) : [];
  const resolved = new Map(await Promise.all(specifiers.map(async (each) => [each, await resolve(each)] as const)));
  const filesOf = (specifier: string) => [snapshot.realPath(resolved.get(specifier) ?? "")].filter(Boolean);
  const configured = module.jsxFactories?.filter((factory) => typeof factory === "string") ?? [];

  const warnings: Warning[] = [];
  const changed = files.filter((ast) => {
    recordSlots(ast.program);
    const context = contextOf(ast, text, path);
    const jsxFactories = () => [...configured, ...context.jsxFactories()];
    const pipeline = new Pipeline({ filename: path, strip: { ...context, resolve: filesOf, jsxFactories, settings } });
    const hasChanged = pipeline.strip(sourceFileOf(ast, text, module.parsedAs ?? path));
    warnings.push(...pipeline.report.warnings);
    return hasChanged;
  });
  return {
    warnings: warningsToShow(warnings, settings),
    output: changed.length > 0 ? reprint(text, changed) : undefined,
  };
}
