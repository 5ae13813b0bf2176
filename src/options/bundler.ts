import type { Report } from "../report";
import { ANNOTATE_FIELDS, annotateSettings, type AnnotateOptions, type AnnotateSettings } from "./annotate";
import { checkStripOptions, type StripOptions } from "./strip";
import { expect, flag, hook, isRecord, listOf, record, refuse, text } from "./validation";

export interface AppOptions {
  /** Removes the methods and other functions on objects that no live code names. Default: false. */
  members?: boolean;
  /** Members that must stay, by name. */
  keep?: (string | RegExp)[];
  /** Removes nothing. Each member that would go says so on the console when it is first used. */
  trace?: boolean;
  /** Writes a page that shows what stayed and what went to this file, relative to the project's root. */
  report?: string;
}

export interface BundlerOptions<Reported> extends AnnotateOptions {
  /** Removes code that is only for other platforms. With this, nothing else is done unless it is asked for. */
  strip?: StripOptions;
  /** The build is a whole application, so what is dead can be removed. */
  app?: boolean | AppOptions;
  onReport?: ((report: Reported) => void) | null;
}

const memberName = expect(
  "a name or a regular expression",
  (value) => value instanceof RegExp || (typeof value === "string" && value !== ""),
);

const checkBundlerOptions = record({
  ...ANNOTATE_FIELDS,
  strip: checkStripOptions,
  app(value, name) {
    expect("true, false or an object", (given) => typeof given === "boolean" || isRecord(given))(value, name);
    if (!isRecord(value)) return;
    record({ members: flag, keep: listOf(memberName), trace: flag, report: text })(value, name);
    if (value.trace && !value.members) refuse("`app.trace` traces the members that would go. Set `app.members` too.");
  },
  onReport: hook,
});

export interface StripTask {
  readonly options: StripOptions;
  readonly onReport: ((report: Report) => void) | undefined;
}

export interface AnnotateTask {
  readonly settings: AnnotateSettings;
  readonly onReport: ((report: Report) => void) | undefined;
}

export interface PruneTask<AppReport> extends AppOptions {
  readonly settings: AnnotateSettings;
  readonly onReport: ((report: AppReport) => void) | undefined;
}

/** What a bundler's plugin is to do. Only one of the tasks reports. */
export interface BundlerTasks<AppReport> {
  readonly strip: StripTask | undefined;
  readonly annotate: AnnotateTask | undefined;
  readonly prune: PruneTask<AppReport> | undefined;
}

/** `host` says what the plugin does if it is given no `strip` and no `app`. One for applications cannot annotate. */
export function bundlerTasks<AppReport>(
  options: BundlerOptions<never>,
  host: "libraries" | "applications",
): BundlerTasks<AppReport> {
  checkBundlerOptions(options, "");
  const { strip, app = host === "applications" && !strip, onReport: given, ...others } = options;
  const onReport = (given ?? undefined) as ((report: unknown) => void) | undefined;
  const named = Object.entries(others).flatMap(([name, value]) => (value === undefined ? [] : name));
  const idle = named.find((name) => (app ? name === "tether" || name === "read" : host === "applications"));
  if (idle) {
    refuse(
      `the option \`${idle}\` does nothing ${app ? "with" : "here without"} \`app\`. Remove it${app ? "" : ", or set `app`"}.`,
    );
  }
  const settings = annotateSettings(others);
  const prune = app ? { ...(app !== true && app), settings, onReport } : undefined;
  const annotate = !app && host === "libraries" && (!strip || named.length > 0) ? { settings, onReport } : undefined;
  return { strip: strip && { options: strip, onReport: (prune ?? annotate) ? undefined : onReport }, annotate, prune };
}

export const checkNextOptions = record({ strip: checkStripOptions }, ["strip"]);
