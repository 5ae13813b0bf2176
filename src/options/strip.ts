import { expect, flag, isRecord, listOf, oneOf, record, refuse, show, text, type Check } from "./validation";

export interface StripOptions {
  /** Every platform's name. */
  platforms: string[];
  /** The platform that this build is for. Default: Babel's `caller.platform`. */
  target?: string;
  /** The target for a caller whose platform is missing or unlisted, or `false` to strip nothing then. */
  fallback?: string | false;
  /** Names that stand for several platforms in a marker, as in `{ native: ["ios", "android"] }`. */
  groups?: Record<string, string[]>;
  /** Folds `Platform.OS`, `Platform.select` and `process.env.EXPO_OS`, and removes the code that then cannot run. */
  fold?: boolean;
}

export interface StripSettings {
  readonly target: string | undefined;
  /** The platforms and the groups, each with the platforms that it stands for. */
  readonly names: ReadonlyMap<string, readonly string[]>;
  readonly fold: boolean;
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
  record({ target: text, platforms: listOf(platform), fallback, groups: expect("an object", isRecord), fold: flag }, [
    "platforms",
  ])(value, name);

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
};

function resolveTarget({ target, platforms, fallback }: StripOptions, callerPlatform: () => unknown): string | false {
  const wanted = target ?? callerPlatform();
  if (platforms.includes(wanted as string)) return wanted as string;
  if (fallback !== undefined) return fallback;
  const problem =
    wanted == null
      ? "the option `strip.target` is missing, and Babel's caller names no platform, as under Jest."
      : `the platform ${show(wanted)}, from Babel's \`caller.platform\`, is not in \`strip.platforms\`.`;
  const choices = platforms.map(show).join(", ");
  return refuse(
    `${problem} Set \`strip.target\` or \`strip.fallback\` to one of ${choices}, or \`strip.fallback\` to false to strip nothing.`,
  );
}

export function stripSettings(
  strip: StripOptions | undefined,
  attribute: string | undefined,
  methodSuffix: string | undefined,
  callerPlatform: () => unknown,
): StripSettings | undefined {
  const target = strip && resolveTarget(strip, callerPlatform);
  if (!target) {
    return (attribute ?? methodSuffix)
      ? { target: undefined, names: new Map(), fold: false, attribute, methodSuffix }
      : undefined;
  }
  const names = new Map([
    ...strip.platforms.map((name): [string, string[]] => [name, [name]]),
    ...Object.entries(strip.groups ?? {}),
  ]);
  return { target, names, fold: strip.fold ?? false, attribute, methodSuffix };
}
