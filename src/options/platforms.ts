import { findSuggestion } from "@babel/helper-validator-option";

/** The platforms and the groups, each with the platforms that it stands for. */
export type PlatformNames = ReadonlyMap<string, readonly string[]>;

/** The platforms that `ios, android` or `native !android` takes in. `fail` is told what is wrong with the list. */
export function readPlatformList(list: string, names: PlatformNames, fail: (problem: string) => never): string[] {
  const words = list.split(/[\s,|]+/).filter(Boolean);
  const known = [...names.keys()];
  if (words.length === 0) fail(`It names no platform. Add one of: ${known.join(", ")}.`);
  const platformsOf = (name: string) =>
    names.get(name) ??
    fail(
      `Unknown platform ${JSON.stringify(name)}. Did you mean "${findSuggestion(name, known)}"? If it is new, add it to \`strip.platforms\`.`,
    );
  const wanted = words.filter((word) => !word.startsWith("!"));
  const refused = words.filter((word) => word.startsWith("!")).flatMap((word) => platformsOf(word.slice(1)));
  return (wanted.length > 0 ? wanted : known).flatMap(platformsOf).filter((platform) => !refused.includes(platform));
}
