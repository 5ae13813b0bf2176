import { findSuggestion } from "@babel/helper-validator-option";
import { isDefinable, type Flag } from "../../options";
import { isCode, packageOf } from "../../project";
import { STRIPPABLE } from "../../transform/strip-text";
import { readBytes } from "../files";
import type { PlatformBuild } from "./build";

export interface FlagCount {
  readonly flag: string;
  readonly uses: number;
  /** For a flag with no use, the nearest spelling that the code tests, if it tests any. */
  readonly nearest: string | null;
}

/** How often the code uses each flag. `findTested` is slow, and is only asked if a flag has no use. */
export function countFlags(
  builds: readonly PlatformBuild[],
  listed: readonly string[],
  findTested: () => readonly string[],
): FlagCount[] {
  // A file counts once, however many platforms load it.
  const counts = new Map(listed.map((flag) => [flag, new Map<string, number>()]));
  for (const build of builds) {
    for (const path of build.loaded.keys()) {
      for (const [flag, uses] of build.summaryOf(path)?.flagUses ?? []) {
        (counts.get(flag) ?? counts.set(flag, new Map()).get(flag)!).set(path, uses);
      }
    }
  }
  let tested: readonly string[] | undefined;
  return [...counts].map(([flag, byFile]) => {
    const direct = [...byFile.values()].reduce((sum, each) => sum + each, 0);
    const uses = direct || Math.max(...builds.map((build) => indirectUses(build, flag)));
    const others = uses > 0 ? [] : (tested ??= findTested()).filter((each) => !listed.includes(each));
    const inSameModule = others.filter((each) => each.split("#")[0] === flag.split("#")[0]);
    const nearest = others.length > 0 ? findSuggestion(flag, inSameModule.length > 0 ? inSameModule : others) : null;
    return { flag, uses, nearest };
  });
}

/** A flag also takes effect through a barrel, in a component's template, and in a package. This counts such files. */
function indirectUses(build: PlatformBuild, spelling: string): number {
  const { unstrippedGraph: graph, files } = build;
  const flags = build.config.settingsFor(undefined, undefined)!.flags.filter((each) => each.spelling === spelling);
  const isUsedIn = (path: string, flag: Flag) => {
    // The file that tests it may leave, once its importers have folded what follows from it.
    if (build.summaryOf(path)?.flagUses.has(spelling)) return true;
    if (flag.module === undefined) {
      const isUnparsed = STRIPPABLE.test(path) && (!isCode(path) || (packageOf(path) !== "" && isDefinable(flag)));
      return isUnparsed && readBytes(path).includes(flag.path.join("."));
    }
    const summary = files.summaryOf(path, undefined);
    if (summary?.requests.some(({ specifier, isStar }) => isStar && specifier === flag.module)) return true;
    return summary?.uses.some(({ specifier, name }) => {
      const [target] = graph.filesOf(specifier, path);
      if (name === flag.path[0] && (specifier === flag.module || target === flag.module)) {
        return !isCode(path) || [...summary.links.exports.values()].some((to) => to !== "own" && to.imported === name);
      }
      const way = target === undefined ? [] : graph.wayTo(target, name);
      return way.some((step) => step.path === flag.module && step.name === flag.path[0]);
    });
  };
  return [...build.unstripped.keys()].filter((path) => flags.some((flag) => isUsedIn(path, flag))).length;
}
