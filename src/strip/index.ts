import type { BabelFile } from "@babel/core";
import type * as t from "@babel/types";
import { directEvalIn, isScript, surroundingsOf } from "../babel-file";
import { freeNames } from "../effects";
import { packageOf } from "../modules";
import type { StripSettings } from "../options";
import { byLocation, locate, type Report, type Stripped } from "../report";
import { Folder } from "./fold";
import { bindingsOf, checkStrippedMembers, refuseStrippedBindings } from "./leftovers";
import { applyCuts, findCuts, type Cut } from "./marked-code";
import { isMarkerComment, isType, jsxName, Markers, memberName, type Fail } from "./markers";
import { removeOrphans } from "./orphans";
import { PlatformValues } from "./platform-values";

export { markerPattern } from "./markers";

/** Removes the code that is marked only for other platforms, and what only that code used. */
export function strip(file: BabelFile, settings: StripSettings, report: Report): void {
  const { program } = file.ast;
  const fail: Fail = (at, message) => {
    const { line, column } = locate(at);
    throw file.hub.buildError(at as t.Node, `${message} (${line}:${column})`, SyntaxError);
  };
  const isMarker = markerTest(file, settings);
  const markers = new Markers(settings, isMarker, fail);
  const cuts = findCuts(program, markers);
  warnOfMisplacedMarkers((file.ast.comments ?? []).filter(isMarker), cuts, markers, report);
  // The scope still describes the file, so this comes before any cut.
  const values = settings.fold ? new PlatformValues(file.path, settings.target!) : undefined;
  const folder = values && !values.isEmpty && !directEvalIn(file) ? new Folder(values) : undefined;
  if (cuts.length === 0 && !folder) return;

  const affected = folder ? program.body : new Set(cuts.map(({ topLevel }) => topLevel));
  const mentionsBefore = new Map([...affected].map((statement) => [statement, freeNames(statement)]));
  applyCuts(cuts);
  // Code that tests for the platform may use what is marked for it, so folding comes before the checks.
  folder?.run(program);
  refuseStrippedBindings(cuts, fail);
  report.warnings.push(...checkStrippedMembers(program, cuts, markers, fail));
  report.warnings.sort(byLocation);

  const remaining = new Set<t.Node>(program.body);
  const lostNames = [...mentionsBefore].flatMap(([statement, before]) => {
    const after = remaining.has(statement) ? freeNames(statement) : undefined;
    return [...before.keys()].filter((name) => after?.get(name) !== before.get(name));
  });
  const orphans =
    lostNames.length > 0 && !directEvalIn(file) ? removeOrphans(file.ast, lostNames, !isScript(file)) : [];
  const branches = (folder?.removed ?? []).map((node): Stripped => ({
    location: locate(node),
    kind: "branch",
    name: null,
  }));
  report.stripped = [...cuts.map(describe), ...branches, ...orphans].sort(byLocation);
  // The TypeScript preset is next, and drops imports by what the scope says of them.
  file.scope.crawl();
}

/** React Native's own doc comments say `@platform ios` of what exists everywhere, and so do those of many packages. */
function markerTest({ ast, opts }: BabelFile, { names }: StripSettings): (comment: t.Comment) => boolean {
  if (names.size === 0 || packageOf(opts.filename ?? "")) return () => false;
  return (comment) => {
    if (!isMarkerComment(comment)) return false;
    const { path, next } = surroundingsOf(ast.program, comment);
    return !path.some(isType) && !(next && isType(next));
  };
}

function nameOfCut({ kind, node }: Cut): string | undefined {
  if (node.type === "JSXElement") return jsxName(node.openingElement.name);
  return kind === "member" || kind === "property" ? memberName(node) : bindingsOf(node).join(", ");
}

const describe = (cut: Cut): Stripped => ({ location: locate(cut.node), kind: cut.kind, name: nameOfCut(cut) || null });

function warnOfMisplacedMarkers(
  comments: readonly t.Comment[],
  cuts: readonly Cut[],
  markers: Markers,
  report: Report,
): void {
  for (const comment of comments) {
    if (markers.placed.has(comment.start)) continue;
    markers.read(comment);
    if (cuts.some(({ node }) => node.start! <= comment.start! && comment.end! <= node.end!)) continue;
    const message =
      "This @platform comment marks nothing. Put it before a statement, a member, a property, an item, a case or a JSX child.";
    report.warnings.push({ location: locate(comment), code: "misplaced-marker", message });
  }
}
