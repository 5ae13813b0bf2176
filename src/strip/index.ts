import type { BabelFile } from "@babel/core";
import type * as t from "@babel/types";
import { findDirectEval, isScript } from "../babel-file";
import { freeNames } from "../effects";
import type { StripSettings } from "../options";
import { byLocation, locate, type Report, type Stripped } from "../report";
import { bindingsOf, checkStrippedMembers, refuseStrippedBindings } from "./leftovers";
import { applyCuts, findCuts, type Cut } from "./marked-code";
import { jsxName, Markers, memberName, type Fail } from "./markers";
import { removeOrphans } from "./orphans";

export { markerPattern } from "./markers";

/** Removes the code that is marked only for other platforms, and what only that code used. */
export function strip(file: BabelFile, settings: StripSettings, report: Report): void {
  const { program } = file.ast;
  const fail: Fail = (at, message) => {
    const { line, column } = locate(at);
    throw file.hub.buildError(at as t.Node, `${message} (${line}:${column})`, SyntaxError);
  };
  const markers = new Markers(settings, fail);
  const cuts = findCuts(program, markers);
  warnOfMisplacedMarkers(file.ast.comments ?? [], cuts, markers, report);
  if (cuts.length === 0) return;

  const affected = new Set(cuts.map(({ topLevel }) => topLevel));
  const mentionsBefore = new Map([...affected].map((statement) => [statement, freeNames(statement)]));
  applyCuts(cuts);
  refuseStrippedBindings(cuts, fail);
  report.warnings.push(...checkStrippedMembers(program, cuts, markers, fail));
  report.warnings.sort(byLocation);

  const remaining = new Set<t.Node>(program.body);
  const lostNames = [...mentionsBefore].flatMap(([statement, before]) => {
    const after = remaining.has(statement) ? freeNames(statement) : undefined;
    return [...before.keys()].filter((name) => !after?.has(name));
  });
  const orphans =
    lostNames.length > 0 && !findDirectEval(file) ? removeOrphans(file.ast, lostNames, !isScript(file)) : [];
  report.stripped = [...cuts.map(describe), ...orphans].sort(byLocation);
  // The TypeScript preset is next, and drops imports by what the scope says of them.
  file.scope.crawl();
}

function nameOfCut({ kind, node }: Cut): string | undefined {
  if (node.type === "JSXElement") return jsxName(node.openingElement.name);
  return kind === "member" ? memberName(node) : bindingsOf(node).join(", ");
}

const describe = (cut: Cut): Stripped => ({ location: locate(cut.node), kind: cut.kind, name: nameOfCut(cut) || null });

function warnOfMisplacedMarkers(
  comments: readonly t.Comment[],
  cuts: readonly Cut[],
  markers: Markers,
  report: Report,
): void {
  for (const comment of comments) {
    if (markers.platformsIn(comment).length === 0 || markers.placed.has(comment)) continue;
    if (cuts.some(({ node }) => node.start! <= comment.start! && comment.end! <= node.end!)) continue;
    const message = "This @platform comment marks nothing. Put it before a class member or a statement.";
    report.warnings.push({ location: locate(comment), code: "misplaced-marker", message });
  }
}
