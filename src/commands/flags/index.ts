import { Files } from "../platforms/build";
import { dependsOn } from "../platforms/resolve";
import type { Progress } from "../progress";
import { suggestStrip } from "./suggest";
import { survey } from "./survey";

/** Lists what looks like a test of the platform or the edition, best first, and suggests a `strip`. */
export function flags(entries: readonly string[], progress: Progress) {
  const files = new Files({ platforms: [] }, entries[0]!);
  const isNative = ["react-native", "expo"].some((name) => dependsOn(files.manifest, name));
  const platform = /\.(web|ios|android)\.\w+$/.exec(entries[0]!)?.[1] ?? (isNative ? "ios" : "web");
  const { tested, notFollowed } = survey(files, entries, platform, progress);
  const found = tested.filter(({ sign }) => sign !== null);
  return { flags: found, strip: suggestStrip(found, isNative), notFollowed };
}

export type FlagsResult = ReturnType<typeof flags>;
