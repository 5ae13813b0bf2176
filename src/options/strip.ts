import { OPERATING_SYSTEMS, reactNativeFlags, readFlags, type Flag, type FlagOptions } from "./flags";
import type { PlatformNames } from "./platforms";
import { expect, flag, isRecord, listOf, oneOf, record, refuse, show, text, type Check } from "./validation";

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
  readonly warnings: NonNullable<StripOptions["warnings"]>;
  readonly attribute: string | undefined;
  readonly methodSuffix: string | undefined;
}

const platform = expect(
  "a name made of letters, digits, `-` and `_`",
  (value) => typeof value === "string" && /^[\p{L}\d_-]+$/u.test(value),
);
const notEmpty = expect("an array of one or more names", (value) => (value as unknown[]).length > 0);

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
    flags: object,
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
const WEB_BUNDLER = /babel(-turbo)?-loader|plugin-babel|vite/;

/** False if nothing is to be stripped. */
function resolveTarget({ target, platforms, fallback }: StripOptions, { name = "", platform }: Caller): string | false {
  if (target !== undefined) return target;
  const mayBeWeb = platforms.includes("web") || OPERATING_SYSTEMS.includes(fallback);
  const built = platform ?? (mayBeWeb && WEB_BUNDLER.test(name) ? "web" : undefined);
  if (platforms.includes(built as string)) return built as string;
  // A build for Windows must not become one for the fallback, iOS.
  if (fallback !== undefined) return built === undefined && fallback;
  const choices = platforms.map(show).join(", ");
  return refuse(
    built === undefined
      ? `the option \`strip.target\` is missing, and the caller names no platform. Set \`strip.target\` or \`strip.fallback\` to one of ${choices}, or \`strip.fallback\` to false to strip nothing.`
      : `the platform ${show(built)}, from Babel's \`caller.platform\`, is not in \`strip.platforms\`. Add it there, or set \`strip.fallback\` to false to strip nothing.`,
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
  const common = { attribute, methodSuffix, warnings: strip?.warnings ?? "warn" };
  if (!target) {
    return (attribute ?? methodSuffix) ? { ...common, target: undefined, names: new Map(), flags: [] } : undefined;
  }
  const names = platformNamesOf(strip);
  const system = caller.platform ?? target;
  const folded = strip.fold && OPERATING_SYSTEMS.includes(system) ? reactNativeFlags(system as string) : [];
  return { ...common, target, names, flags: [...folded, ...readFlags(strip.flags ?? {}, names, target)] };
}
