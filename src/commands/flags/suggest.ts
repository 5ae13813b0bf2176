import type { FlagOptions, StripOptions } from "../../options";
import type { Tested } from "./survey";

/** A common way to split an application, with the platforms on which a flag of each name is true. */
interface Split {
  readonly platforms: string[];
  readonly names: Partial<Record<string, string>>;
}

const NATIVE: Split = {
  platforms: ["ios", "android", "web"],
  names: { ios: "ios", android: "android", web: "web", native: "ios, android" },
};
const SHELL: Split = { platforms: ["web", "desktop"], names: { electron: "desktop", tauri: "desktop", web: "web" } };
const DEVICE: Split = {
  platforms: ["mobile", "desktop"],
  names: { mobile: "mobile", phone: "mobile", desktop: "desktop", browser: "desktop" },
};

/** `mobile` for `isMobile`, `IS_MOBILE`, `useIsMobile()` and `<MobileView>`. */
function nameOf({ flag, sign }: Tested): string {
  const last = flag
    .replace(/#default\b|\(\)|\.value$|\?$/g, "")
    .split(/[#./]/)
    .at(-1)!;
  const name = last
    .toLowerCase()
    .replace(/[_-]/g, "")
    .replace(/^(use)?(is)?|(view|api)$/g, "");
  // To an application in a shell, the desktop is that shell, and not any large screen.
  return name === "desktop" && /electron|tauri/i.test(sign ?? "") ? "electron" : name;
}

/** A first `strip` for these flags, which are in the order of their worth. Null if there are none. */
export function suggestStrip(found: readonly Tested[], isNative: boolean): StripOptions | null {
  const booleans = found.filter(({ values }) => values.length === 0);
  const flagsOf = ({ names }: Split): FlagOptions =>
    Object.fromEntries(booleans.flatMap((each) => (names[nameOf(each)] ? [[each.flag, names[nameOf(each)]!]] : [])));
  if (isNative) return { platforms: NATIVE.platforms, fold: true, markers: false, flags: flagsOf(NATIVE) };
  const strip = (platforms: string[], flags: FlagOptions) => ({
    platforms,
    target: platforms[0]!,
    markers: false,
    flags,
  });

  const [split] = booleans.flatMap((each) => [SHELL, DEVICE].filter(({ names }) => names[nameOf(each)]));
  if (split) return strip(split.platforms, flagsOf(split));
  const [best] = found;
  if (!best) return null;
  const [value] = best.values;
  return strip(["with", "without"], {
    [best.flag]: value === undefined ? "with" : { with: value, without: value ? "" : "other" },
  });
}
