import { ANNOTATE_FIELDS, type AnnotateOptions } from "./annotate";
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

export interface BundlerOptions<Report> extends AnnotateOptions {
  /** Removes code that is only for other platforms. With this, nothing else is done unless it is asked for. */
  strip?: StripOptions;
  /** The build is a whole application, so what is dead can be removed. */
  app?: boolean | AppOptions;
  onReport?: ((report: Report) => void) | null;
}

const memberName = expect(
  "a name or a regular expression",
  (value) => value instanceof RegExp || (typeof value === "string" && value !== ""),
);

/** The bundler plugins take the `annotate` options, `strip`, `app` and `onReport` side by side. */
export function checkBundlerOptions(options: unknown): void {
  record({
    ...ANNOTATE_FIELDS,
    strip: checkStripOptions,
    app(value, name) {
      expect("true, false or an object", (given) => typeof given === "boolean" || isRecord(given))(value, name);
      if (!isRecord(value)) return;
      record({ members: flag, keep: listOf(memberName), trace: flag, report: text })(value, name);
      if (value.trace && !value.members) refuse("`app.trace` traces the members that would go. Set `app.members` too.");
    },
    onReport: hook,
  })(options, "");
}

/** For the plugins that serve only applications. */
export const isAppWanted = ({ app, strip }: BundlerOptions<never>): boolean => Boolean(app ?? !strip);

export const checkNextOptions = record({ strip: checkStripOptions }, ["strip"]);
