import { basename } from "node:path";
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
  /** The export or the global, and the properties and calls that lead on from it. */
  readonly path: readonly string[];
  /**
   * Of a "test" only the truth is known. What "exists" is truthy where its value is true, and else undefined.
   * A "tag" is a component that shows its children only where the flag is true.
   * "select" is `Platform.select`, whose value is the platform.
   */
  readonly form: "read" | "test" | "exists" | "typeof" | "tag" | "select";
  readonly value: FlagValue;
  /** It was given a list of platforms, and so is a boolean on each. */
  readonly isBoolean?: boolean;
  /** It was not listed, but follows from flags that were. */
  readonly isDerived?: boolean;
  /** It holds in node_modules too. */
  readonly isUniversal?: boolean;
}

/** The step of a flag's path that is a call with no arguments. */
export const CALL = "()";

const STEP = /[\p{ID_Continue}$]+(?:\(\))?/u;
const SPELLING = new RegExp(`^(typeof )?(?:(.+)#)?(${STEP.source}(?:\\.${STEP.source})*)(\\?)?$`, "u");
const GLOBAL_OBJECTS = ["window", "globalThis", "self"];

/** The flags that have a value on the target. It checks them all, whatever the target is. */
export function readFlags(flags: FlagOptions, names: PlatformNames, target: string | undefined): Flag[] {
  return Object.entries(flags).flatMap(([spelling, given]) => {
    const option = `strip.flags[${show(spelling)}]`;
    const [, isTypeof, module, dotted, isOptional] = SPELLING.exec(spelling) ?? [];
    if (!dotted || (isTypeof && (isOptional || dotted.includes(CALL)))) {
      refuse(
        `\`${option}\` names no flag. Write it as "kit#isMobile", "./src/hooks.ts#useIsMobile()", "process.env.PLATFORM" or "typeof window".`,
      );
    }
    const value = valueOn(target, given, names, option);
    const path = dotted.replaceAll(CALL, `.${CALL}`).split(".");
    const isBoolean = typeof given === "string";
    if (isOptional && !isBoolean) refuse(`\`${option}\` must list the platforms on which it exists, as in "desktop".`);
    const form = isTypeof ? "typeof" : isOptional ? "exists" : isBoolean ? formOfBoolean(module, path) : "read";
    return value === undefined ? [] : { spelling, module, path, form, value, isBoolean };
  });
}

function formOfBoolean(module: string | undefined, path: readonly string[]): Flag["form"] {
  // `window.bridge` is tested as a boolean is, but where it exists it is an object.
  if (module === undefined) return GLOBAL_OBJECTS.includes(path[0]!) && !path.includes(CALL) ? "test" : "read";
  const name = path.at(-1) === "default" ? basename(module).split(".")[0]! : path.at(-1)!;
  return /^\p{Lu}.*\p{Ll}/u.test(name) ? "tag" : "read";
}

function valueOn(target: string | undefined, given: unknown, names: PlatformNames, option: string) {
  if (typeof given === "string") {
    const platforms = readPlatformList(given, names, (problem) =>
      refuse(`\`${option}\` is ${show(given)}. ${problem}`),
    );
    return platforms.includes(target!);
  }
  if (!isRecord(given)) {
    refuse(
      `the option \`${option}\` must be a string of platforms such as "ios, android", or an object with a value for each, but is ${show(given)}.`,
    );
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

/** Is it a global that the page has, and that a worker or a server lacks? */
export function isOfPage({ module, path: [root], form, value }: Flag): boolean {
  if (module !== undefined) return false;
  if (form !== "typeof") return Boolean(value) && (root === "self" || root === "globalThis");
  return value !== "undefined" && [...GLOBAL_OBJECTS, "document"].includes(root!);
}

/** Is it a global such as `__MOBILE__` or `process.env.SITE`, which only the build gives a value? */
export const isDefinable = ({ module, path, form }: Flag): boolean =>
  module === undefined && form === "read" && !path.includes(CALL) && !GLOBAL_OBJECTS.includes(path[0]!);
