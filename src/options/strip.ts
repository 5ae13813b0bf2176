import {
  isDefinable,
  OPERATING_SYSTEMS,
  reactNativeFlags,
  readFlags,
  type Flag,
  type FlagOptions,
  type FlagValue,
} from "./flags";
import type { PlatformNames } from "./platforms";
import { expect, flag, isRecord, listOf, oneOf, record, refuse, show, text, type Check } from "./validation";

const MARKER_KINDS = ["names", "attributes", "comments"] as const;
export type MarkerKind = (typeof MARKER_KINDS)[number];

export interface StripOptions {
  /** Every platform's name. */
  platforms: string[];
  /** The platform that this build is for. Default: Babel's `caller.platform`. */
  target?: string;
  /** The target for a caller that names no platform, as Jest, or `false` to strip nothing then. */
  fallback?: string | false;
  /** Names that stand for several platforms in a marker, as in `{ native: ["ios", "android"] }`. */
  groups?: Record<string, string[]>;
  /** Folds `Platform.OS`, `Platform.select` and `process.env.EXPO_OS`, and removes the code that then cannot run. */
  fold?: boolean;
  /** The project's own tests of the platform, as in `{ "react-device-detect#isMobile": "mobile" }`. */
  flags?: FlagOptions;
  /** The modules that need not load once their last name is stripped: specifiers, paths from the root, or globs. `true` is all. */
  drop?: boolean | string[];
  /** Fold the exports that follow from the flags. Default: where the host shows their compiled code. `true` also trusts the files on disk. */
  derive?: boolean;
  /** The kinds of marker that strip code. Default: all, if there are no flags. */
  markers?: boolean | MarkerKind[];
  /** What becomes of a warning. Default: "warn". */
  warnings?: "warn" | "error" | "silent";
}

/** What the tool that calls Babel says of itself. */
export interface Caller {
  readonly name?: string | undefined;
  readonly platform?: unknown;
}

export interface StripSettings {
  readonly target: string | undefined;
  readonly names: PlatformNames;
  readonly flags: readonly Flag[];
  readonly drop: true | readonly string[];
  readonly derive: boolean | undefined;
  readonly markers: readonly MarkerKind[];
  /** The options do not say whether markers are meant, so the build stops at the first that would strip something. */
  readonly asksAboutMarkers: boolean;
  readonly warnings: NonNullable<StripOptions["warnings"]>;
  readonly attribute: string | undefined;
  readonly methodSuffix: string | undefined;
}

const platform = expect(
  "a name made of letters, digits, `-` and `_`",
  (value) => typeof value === "string" && /^[\p{L}\d_-]+$/u.test(value),
);
const notEmpty = expect("an array of one or more names", (value) => (value as unknown[]).length > 0);

const flagOrListOf =
  (item: Check): Check =>
  (value, name) => {
    expect("true, false or an array", (given) => typeof given === "boolean" || Array.isArray(given))(value, name);
    if (Array.isArray(value)) listOf(item)(value, name);
  };

export const checkStripOptions: Check = (value, name) => {
  const fallback = expect("a platform or false", (given) => given === false || typeof given === "string");
  const object = expect("an object", isRecord);
  const warnings = oneOf(["warn", "error", "silent"]);
  const fields = {
    target: text,
    platforms: listOf(platform),
    fallback,
    groups: object,
    fold: flag,
    derive: flag,
    flags: object,
    drop: flagOrListOf(text),
    markers: flagOrListOf(oneOf(MARKER_KINDS)),
    warnings,
  };
  record(fields, ["platforms"])(value, name);

  const options = value as StripOptions;
  const listed = oneOf(options.platforms);
  notEmpty(options.platforms, `${name}.platforms`);
  if (options.target !== undefined) listed(options.target, `${name}.target`);
  if (typeof options.fallback === "string") listed(options.fallback, `${name}.fallback`);
  for (const [group, members] of Object.entries(options.groups ?? {})) {
    platform(group, `${name}.groups`);
    if (options.platforms.includes(group)) {
      refuse(`the group ${show(group)} has the name of a platform. Give it another.`);
    }
    for (const check of [listOf(listed), notEmpty]) check(members, `${name}.groups.${group}`);
  }
  readFlags(options.flags ?? {}, platformNamesOf(options), undefined);
};

export const platformNamesOf = ({ platforms, groups = {} }: StripOptions): PlatformNames =>
  new Map([...platforms.map((name): [string, string[]] => [name, [name]]), ...Object.entries(groups)]);

/** These build for the web, and do not say so. */
const WEB_BUNDLER = /babel(-turbo)?-loader|plugin-babel|vite(?!st)/;

/** These build for no platform: a test runner, a linter, Babel's own tools, or a script that does not say who it is. */
const BUILDS_FOR_NOTHING = /^$|jest|vitest|eslint|^@babel\/|^shakedown$/;

/** False if nothing is to be stripped. */
function resolveTarget({ target, platforms, fallback }: StripOptions, { name = "", platform }: Caller): string | false {
  if (target !== undefined) return target;
  const mayBeWeb = platforms.includes("web") || OPERATING_SYSTEMS.includes(fallback);
  const built = platform ?? (mayBeWeb && WEB_BUNDLER.test(name) ? "web" : undefined);
  if (platforms.includes(built as string)) return built as string;
  // A build for Windows must not become one for the fallback, iOS.
  if (fallback === false || (fallback && built !== undefined)) return false;
  if (fallback && BUILDS_FOR_NOTHING.test(name)) return fallback;
  const choices = platforms.map(show).join(", ");
  return refuse(
    built !== undefined
      ? `the platform ${show(built)}, from Babel's \`caller.platform\`, is not in \`strip.platforms\`. Add it there, or set \`strip.fallback\` to false to strip nothing.`
      : BUILDS_FOR_NOTHING.test(name)
        ? `the option \`strip.target\` is missing, and the caller names no platform. Set \`strip.target\` or \`strip.fallback\` to one of ${choices}, or \`strip.fallback\` to false to strip nothing.`
        : `${name} does not say which platform it builds for. Set \`strip.target\` to one of ${choices}, or \`strip.fallback\` to false to strip nothing.`,
  );
}

/** `attribute` and `methodSuffix` are the options `JSX_ENV` and `CLASS_METHOD_ENV`. */
export function stripSettings(
  strip: StripOptions | undefined,
  caller: Caller = {},
  attribute?: string,
  methodSuffix?: string,
): StripSettings | undefined {
  const target = strip && resolveTarget(strip, caller);
  const common = {
    attribute,
    methodSuffix,
    drop: strip?.drop || [],
    derive: strip?.derive,
    warnings: strip?.warnings ?? "warn",
  };
  if (!target) {
    const nothing = { target: undefined, names: new Map(), flags: [], markers: [], asksAboutMarkers: false };
    return (attribute ?? methodSuffix) ? { ...common, ...nothing } : undefined;
  }
  const { fold, flags = {}, markers } = strip;
  const names = platformNamesOf(strip);
  const system = caller.platform ?? target;
  const folded = fold && OPERATING_SYSTEMS.includes(system) ? reactNativeFlags(system as string) : [];
  return {
    ...common,
    target,
    names,
    flags: [...folded, ...readFlags(flags, names, target)],
    markers: markerKindsOf(strip),
    asksAboutMarkers: markers === undefined && (fold === true || Object.keys(flags).length > 0),
  };
}

export const markerKindsOf = ({ markers = true }: StripOptions): readonly MarkerKind[] =>
  markers === true ? MARKER_KINDS : markers || [];

/** The global flags with their values, for the host's own `define`, which reaches the files that we do not. */
export const definitionsOf = (strip: StripOptions): [name: string, value: FlagValue][] =>
  (stripSettings(strip)?.flags ?? []).filter(isDefinable).map(({ spelling, value }) => [spelling, value]);

/** The same as source text, beside the user's own definitions, which outrank them. */
export const withDefinitions = (strip: StripOptions, given?: Record<string, string>): Record<string, string> => ({
  ...Object.fromEntries(definitionsOf(strip).map(([name, value]) => [name, JSON.stringify(value)])),
  ...given,
});
