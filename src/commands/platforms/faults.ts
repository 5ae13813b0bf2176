import type * as t from "@babel/types";
import { isRelative } from "../../project";
import { locate, type Location } from "../../report";
import { Bindings, propertyName, unwrap, wordsOf } from "../../syntax";
import type { Fault } from "../../transform/platforms";
import { findMemberUses, isGuarded, stillUsed, type LostMember } from "../../transform/strip";
import type { PlatformBuild } from "./build";

export interface ProjectFault extends Fault {
  readonly path: string;
  /** The code that is stripped. */
  readonly cause?: { readonly path: string; readonly location: Location } | undefined;
}

/** All that is wrong with one platform's build. */
export function findFaults(build: PlatformBuild): ProjectFault[] {
  const own = [...build.loaded.keys()].filter((path) => build.summaryOf(path));
  const missing = build.unresolved.filter(({ link }) => isRelative(link.specifier));
  return [
    // These come first, since of two faults at one place, the one that names its cause is shown.
    ...own.flatMap((path) => importsOfStrippedExports(build, path)),
    ...usesOfStrippedMembers(build, own),
    ...own.flatMap((path) =>
      build.summaryOf(path)!.faults.map(({ location, message }) => ({ path, location, message })),
    ),
    ...missing.map(({ path, link }) => {
      return {
        path,
        location: link.location,
        message: `There is no file for ${JSON.stringify(link.specifier)}. Correct the path, or add one for this platform.`,
      };
    }),
  ];
}

function importsOfStrippedExports(build: PlatformBuild, path: string): ProjectFault[] {
  return build.summaryOf(path)!.uses.flatMap(({ specifier, name, location }) => {
    const [target] = build.graph.filesOf(specifier, path);
    if (target === undefined || build.graph.lookUp(target, name) !== "no-export") return [];
    // The first file that has the name itself, past any `export *`.
    const causes = build.unstrippedGraph.wayTo(target, name).flatMap((step) => {
      const place = build.files.summaryOf(step.path, undefined)?.exports.get(step.name);
      return place ? { path: step.path, location: place } : [];
    });
    return causes[0] ? { path, location, message: stillUsed(name), cause: causes[0] } : [];
  });
}

/**
 * `hover_desktop` means the stripped member on any object. A plain name such as `print` is only taken to, if nothing else
 * in the project defines it, and the file imports the class's.
 */
function usesOfStrippedMembers(build: PlatformBuild, own: readonly string[]): ProjectFault[] {
  const defined = new Set(own.flatMap((path) => [...build.summaryOf(path)!.defined]));
  const lost = new Map<string, LostMember & { path: string }>();
  for (const path of own) {
    for (const member of build.summaryOf(path)!.lostMembers) {
      if (!defined.has(member.name)) lost.set(member.name, { ...member, path });
    }
  }

  return own.flatMap((path) => {
    const imported = new Set([path, ...build.graph.importsOf(path)]);
    const isWanted = (name: string, member = lost.get(name)) =>
      member !== undefined && (member.isMarkedName || imported.has(member.path));
    if (lost.size === 0 || !wordsOf(build.files.textOf(path)).some((word) => isWanted(word))) return [];
    return build.files.variantOf(path, build.config).programs.flatMap((program) => {
      const bindings = new Bindings(program);
      const uses = findMemberUses(bindings, isWanted).filter(
        (node) => !isGuarded(node, bindings) && !isOnGlobal(node, bindings),
      );
      return uses.map((node) => ({
        path,
        location: locate(node),
        message: stillUsed(propertyName(node)!),
        cause: lost.get(propertyName(node)!),
      }));
    });
  });
}

/** As in `window.print()`. */
function isOnGlobal(node: t.Node, bindings: Bindings): boolean {
  const object = "object" in node && node.object ? unwrap(node.object) : undefined;
  return object?.type === "Identifier" && !bindings.of(object)?.scope;
}
