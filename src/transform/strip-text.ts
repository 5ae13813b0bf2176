import type * as t from "@babel/types";
import { isOfPage, stripSettings, type Flag, type StripOptions } from "../options";
import {
  DiskSnapshot,
  HostAnswers,
  isComponent,
  jsxFactoriesFor,
  packageOf,
  parseScripts,
  specifiersIn,
} from "../project";
import { SourceError, type Report, type Warning } from "../report";
import { lineStartsOf, positionAt } from "../syntax";
import { recordSlots, reprint, type Reprinted } from "../syntax/printer";
import { derivedFlagsOf, type DerivedFlags, type DerivingHost } from "./derived-flags";
import { Pipeline } from "./pipeline";
import { sourceFileOf } from "./source-file";
import {
  findMarkerIn,
  StripConfig,
  warningsToShow,
  withFlags,
  type FileSettings,
  type Stage,
  type StripContext,
} from "./strip";

// Stripping for the bundlers' plugins, which have a text and no Babel: the text is parsed here, and edited in place.

/** The files whose source we can parse. */
export const STRIPPABLE = /\.([cm]?[jt]s|[jt]sx|vue|svelte)$/;

/** The files in which somebody may write a marker. */
export const MARKABLE = /\.([cm]?[jt]s|[jt]sx|vue|svelte|astro|mdx)$/;

export interface ModuleText extends DerivingHost {
  readonly text: string;
  readonly path: string;
  /** A name whose extension says what the text is, if the path's does not. */
  readonly parsedAs?: string | undefined;
  /** The host's resolver. */
  readonly resolve: (specifier: string, importer: string) => Promise<string | undefined>;
  /** The JSX factories that the host's options name. */
  readonly jsxFactories?: () => readonly unknown[];
  /** It is a package's, though its path does not say so. */
  readonly isInstalled?: boolean;
  /** The host compiles each worker in a build of its own. */
  readonly hasOwnWorkers?: boolean;
}

export interface StrippedText {
  readonly output: Reprinted;
  readonly report: Report;
}

export interface StripOutcome {
  /** Undefined if there was nothing to change. */
  readonly changed?: StrippedText | undefined;
  /** Those that the host is to show. */
  readonly warnings: readonly Warning[];
}

/** The text is no JavaScript or TypeScript that Babel can parse. */
export class ParseError extends SourceError {}

/**
 * A bundler names no platform, so the options must. Undefined if nothing is to be stripped.
 * `isForPage` is false for code that may run in a worker or on a server, and so does not get the page's flags.
 */
export function stripConfigFor(
  options: StripOptions | undefined,
  root: string,
  isForPage = true,
): StripConfig | undefined {
  const settings = stripSettings(options);
  if (!settings) return undefined;
  return new StripConfig({ ...settings, flags: settings.flags.filter((flag) => isForPage || !isOfPage(flag)) }, root);
}

export function parseForStripping(text: string, path: string): t.File[] {
  try {
    return parseScripts(text, path);
  } catch (error) {
    const { loc = { line: 1, column: 0 }, message } = error as Error & { loc?: t.SourceLocation["start"] };
    const problem =
      error instanceof RangeError ? "It nests too deeply" : message.replace(/\.?( \(\d+:\d+\))?(\n[^]*)?$/, "");
    throw new ParseError(
      { line: loc.line, column: loc.column + 1 },
      `${problem}. The file must be parsed, since it may hold a marker or a flag. Correct it, or compile it before shakedown sees it.`,
    );
  }
}

/** The text with these scripts blanked out. */
const markupAround = (text: string, scripts: readonly t.File[]) =>
  scripts.reduce(
    (rest, { program: { start, end } }) =>
      rest.slice(0, start!) + rest.slice(start!, end!).replace(/./g, " ") + rest.slice(end!),
    text,
  );

/** What one of a file's scripts has around it: the template, the other script, and Svelte's `$store`. */
export function contextOf(ast: t.File, text: string, path: string): Omit<StripContext, "resolve"> {
  const markup =
    ast.program.start === 0 ? undefined : [markupAround(text, [ast]), ...(text.match(/\$\w+/g) ?? [])].join(" ");
  return { path, markup, jsxFactories: () => jsxFactoriesFor(path) };
}

/** Throws a `SourceError` at a fault. */
export async function stripText(given: ModuleText, config: StripConfig, stage: Stage = "both"): Promise<StripOutcome> {
  const { path, text, isInstalled } = given;
  const derived =
    given.dependOn && (config.settings.derive ?? given.load) && stage !== "markers" && !isInstalled
      ? derivedFlagsOf(config)
      : undefined;
  const mayDerive = derived?.mayBeUsedIn(path, text) ?? false;
  // A workspace may be linked into node_modules. Few files look as if they had a flag, so only those are looked up.
  const mayMatter = mayDerive || config.settingsFor(packageOf(path) ? undefined : path, text, stage);
  const module = { ...given, path: mayMatter ? new DiskSnapshot().realPath(path) : path };
  const settingsFor = (wanted: Stage, isAnyText = false) => {
    const found = config.settingsFor(module.path, isAnyText ? undefined : text, wanted, isInstalled || undefined);
    return found && given.hasOwnWorkers ? { ...found, pageFlag: undefined } : found;
  };
  const settings = settingsFor(stage);
  if (mayDerive) {
    try {
      return await run(module, config, settingsFor(stage, true)!, derived);
    } catch (error) {
      // A derived flag is no reason to need a parse.
      if (settings || !(error instanceof ParseError)) throw error;
    }
  }
  if (!settings) return { warnings: [] };
  if (stage !== "markers") return run(module, config, settings);

  try {
    const outcome = await run(module, config, { ...settings, warnings: "warn" });
    if (outcome.warnings.length === 0) return outcome;
  } catch (error) {
    if (!(error instanceof SourceError)) throw error;
    // Nobody has asked for markers, so `phone_mobile` is no reason to need a parse.
    if (error instanceof ParseError && settings.asksAboutMarkers) return { warnings: [] };
  }
  // Code that tests for the platform may use what is marked for it. That is only seen to be right once the test is folded.
  return run(module, config, settingsFor("both")!);
}

async function run(
  module: ModuleText,
  config: StripConfig,
  listed: FileSettings,
  derived?: DerivedFlags,
): Promise<StripOutcome> {
  const { text, path, parsedAs = path, resolve } = module;
  const hasScripts = STRIPPABLE.test(parsedAs);
  const files = hasScripts ? parseForStripping(text, parsedAs) : [];
  if (!hasScripts || isComponent(parsedAs)) refuseMarkersIn(markupAround(text, files), listed);

  const snapshot = new DiskSnapshot();
  const answers = new HostAnswers(resolve, snapshot);
  const flags: Flag[] = [];
  for (const { program } of derived ? files : []) {
    flags.push(...(await derived!.importedUnderBundler(program, module, answers, snapshot)));
  }
  const settings = withFlags(listed, flags);
  const specifiers = config.resolvesImports ? files.flatMap(({ program }) => specifiersIn(program)) : [];
  await answers.settle(() => specifiers.map((specifier) => answers.of(specifier, path)));
  const filesOf = (specifier: string) => [answers.of(specifier, path) ?? []].flat();
  const configured = () => module.jsxFactories?.().filter((factory) => typeof factory === "string") ?? [];

  const reports: Report[] = [];
  const changed = files.filter((ast) => {
    recordSlots(ast.program);
    const context = contextOf(ast, text, path);
    const jsxFactories = () => [...configured(), ...context.jsxFactories()];
    const pipeline = new Pipeline({ filename: path, strip: { ...context, resolve: filesOf, jsxFactories, settings } });
    reports.push(pipeline.report);
    return pipeline.strip(sourceFileOf(ast, text, parsedAs));
  });
  const [stripped, warnings] = [reports.flatMap((each) => each.stripped), reports.flatMap((each) => each.warnings)];
  return {
    warnings: warningsToShow(warnings, settings),
    changed:
      changed.length > 0
        ? { output: reprint(text, changed), report: { ...reports[0]!, stripped, warnings } }
        : undefined,
  };
}

function refuseMarkersIn(markup: string, settings: FileSettings): void {
  const marker = settings.asksAboutMarkers ? undefined : findMarkerIn(markup, settings);
  if (!marker) return;
  const { line, column } = positionAt(lineStartsOf(markup), marker.index);
  throw new SourceError(
    { line, column: column + 1 },
    `\`${marker[0]}\` cannot be stripped here, since markers work only in JavaScript, TypeScript and a component's script. ` +
      "Test a flag instead. If this is no marker, leave its kind out of `strip.markers`.",
  );
}
