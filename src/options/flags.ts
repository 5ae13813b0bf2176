import { readPlatformList, type PlatformNames } from "./platforms";
import { isRecord, oneOf, refuse, show } from "./validation";

export type FlagValue = string | number | boolean | null;

/** For each flag, the platforms on which it is true, or its value on each. */
export type FlagOptions = Record<string, string | Record<string, FlagValue>>;

/** An expression whose value the platform decides. */
export interface Flag {
  /** As the user wrote it. */
  readonly spelling: string;
  /** The specifier or the path of the module that exports it. A global has none. */
  readonly module: string | undefined;
  /** The export or the global, and the properties that lead on from it. */
  readonly path: readonly string[];
  /** A "tag" is a component, which marks its elements. "select" is `Platform.select`, whose value is the platform. */
  readonly form: "read" | "call" | "typeof" | "tag" | "select";
  readonly value: FlagValue;
  /** It holds in node_modules too. */
  readonly isUniversal?: boolean;
}

const SPELLING = /^(typeof )?(?:(.+)#)?([\p{ID_Continue}$]+(?:\.[\p{ID_Continue}$]+)*)(\(\))?$/u;

/** The flags that have a value on the target. It checks them all, whatever the target is. */
export function readFlags(flags: FlagOptions, names: PlatformNames, target: string | undefined): Flag[] {
  return Object.entries(flags).flatMap(([spelling, given]) => {
    const option = `strip.flags[${show(spelling)}]`;
    const [, isTypeof, module, dotted, isCall] = SPELLING.exec(spelling) ?? [];
    if (!dotted || (isTypeof && isCall)) {
      refuse(
        `\`${option}\` names no flag. Write it as "kit#isMobile", "./src/hooks.ts#useIsMobile()", "process.env.PLATFORM" or "typeof window".`,
      );
    }
    const value = valueOn(target, given, names, option);
    const path = dotted.split(".");
    const isComponent = typeof given === "string" && /^\p{Lu}.*\p{Ll}/u.test(path.at(-1)!) && module !== undefined;
    const form = isTypeof ? "typeof" : isCall ? "call" : isComponent ? "tag" : "read";
    return value === undefined ? [] : { spelling, module, path, form, value };
  });
}

function valueOn(target: string | undefined, given: unknown, names: PlatformNames, option: string) {
  if (typeof given === "string") {
    const platforms = readPlatformList(given, names, (problem) =>
      refuse(`\`${option}\` is ${show(given)}. ${problem}`),
    );
    return platforms.includes(target!);
  }
  if (!isRecord(given)) {
    refuse(`the option \`${option}\` must be a list of platforms, or a value for each, but is ${show(given)}.`);
  }
  for (const [name, value] of Object.entries(given)) {
    oneOf([...names.keys()])(name, `${option}'s key`);
    if (value === null || typeof value === "string" || typeof value === "boolean" || Number.isFinite(value)) continue;
    refuse(`the option \`${option}.${name}\` must be a string, a number, true, false or null, but is ${show(value)}.`);
  }
  // A platform's own entry outranks its group's.
  const key = [target!, ...Object.keys(given)].find((name) => name in given && names.get(name)!.includes(target!));
  return key === undefined ? undefined : (given[key] as FlagValue);
}

/** The values that `Platform.OS` can have. */
export const OPERATING_SYSTEMS: readonly unknown[] = ["ios", "android", "web", "windows", "macos"];

/** What `fold: true` stands for. */
export function reactNativeFlags(value: string): Flag[] {
  const flag = (module: string | undefined, dotted: string, form: Flag["form"]): Flag => ({
    spelling: dotted,
    module,
    path: dotted.split("."),
    form,
    value,
    isUniversal: true,
  });
  return [
    flag(undefined, "process.env.EXPO_OS", "read"),
    ...["react-native", "expo-modules-core"].flatMap((module) => [
      flag(module, "Platform.OS", "read"),
      flag(module, "Platform.select", "select"),
    ]),
  ];
}
