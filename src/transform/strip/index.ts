import type * as t from "@babel/types";
import { Bindings, findDirectEval, nameOf, surroundingsOf, type Binding } from "../../syntax";
import type { StripSettings } from "../../options";
import { byLocation, locate, SourceError, type Location, type Stripped, type Warning } from "../../report";
import type { SourceFile } from "../source-file";
import { foldFlagExports } from "./flag-exports";
import { FlagPath, FlagUses, type ModuleNames } from "./flag-uses";
import { Folder } from "./fold";
import { namesUsedByJsx } from "./implicit-uses";
import { KnownValues } from "./known-values";
import {
  bindingsOf,
  checkMarkedBranches,
  checkStrippedMembers,
  findBindingLines,
  lostMembersByClass,
  refuseStrippedBindings,
} from "./leftovers";
import { removeLocalOrphans } from "./local-orphans";
import { applyCuts, findCuts, type Cut } from "./marked-code";
import { isMarkerComment, isType, jsxName, Markers, memberName } from "./markers";
import { removeOrphans } from "./orphans";

export { findMemberUses, isGuarded, stillUsed } from "./leftovers";
export { findSlips } from "./slips";
export { Stripper } from "./stripper";

/** What a file's host knows of its surroundings. */
export interface StripContext {
  /** With symbolic links resolved. */
  readonly path: string | undefined;
  readonly moduleNames: ModuleNames;
  /** The JSX factories that the compilers' options name. */
  readonly jsxFactories: () => readonly string[];
  /** Text outside the script that may use its names, such as a component's template. */
  readonly markup?: string | undefined;
}

export interface LostMember {
  readonly name: string;
  readonly location: Location;
  /** Its name says that it is one platform's, so a use on any object means it. */
  readonly isMarkedName: boolean;
}

export interface StripResult {
  readonly hasChanged: boolean;
  /** The public members of which a class has no version left. */
  readonly lostMembers: readonly LostMember[];
  readonly stripped: Stripped[];
  readonly warnings: Warning[];
}

/** Removes the code that is only for other platforms, and what only that code used. Throws a `SourceError` at a fault. */
export function strip(file: SourceFile, context: StripContext, settings: StripSettings): StripResult {
  const { ast } = file;
  const { program } = ast;
  const before = new Bindings(program);
  // A direct `eval` can use any name, and declare any.
  const isOpen = file.mentionsEval && findDirectEval(program) !== undefined;
  const flags = FlagPath.of(isOpen ? [] : settings.flags);
  const uses = new FlagUses(before, flags, context.moduleNames, flags.below.get(context.path ?? "\0"));

  const isMarker = markerTest(program, settings);
  const markers = new Markers(settings, isMarker, uses.of("tag"));
  const marked = findCuts(program, markers);
  const cuts = [...marked, ...findBindingLines(marked, before)];
  const misplaced = findMisplacedMarkers((ast.comments ?? []).filter(isMarker), cuts, markers);

  const [constants, selections] = [uses.of("read", "call", "typeof"), uses.of("select")];
  const folder = new Folder(new KnownValues(constants, before), selections, before);
  const standIns = applyCuts(program, cuts);
  const hasFlags = [foldFlagExports(program, uses), constants.size + selections.size > 0].includes(true);
  if (cuts.length === 0 && !hasFlags) return { hasChanged: false, lostMembers: [], stripped: [], warnings: misplaced };
  // Code that tests for the platform may use what is marked for it, so folding comes before the checks.
  if (hasFlags) folder.run(program);

  const after = new Bindings(program);
  refuseStrippedBindings(cuts, before, after);
  const warnings = [
    ...misplaced,
    ...checkStrippedMembers(cuts, markers, after),
    ...checkMarkedBranches(standIns, after),
  ];
  const stripped = [
    ...cuts.map(describe),
    ...folder.removed.map((node): Stripped => ({ location: locate(node), kind: "branch", name: null })),
    ...(isOpen ? [] : removeAllOrphans(file, context, before, after)),
  ];
  const lost = lostMembersByClass(cuts);
  const lostMembers = cuts.flatMap(({ node, parent }) => {
    const name = memberName(node) ?? "";
    const isLost = lost.get(parent as t.ClassBody)?.has(name) && !name.startsWith("#");
    return isLost ? { name, location: locate(node), isMarkedName: markers.isMarkedName(name) } : [];
  });
  return { hasChanged: true, lostMembers, stripped: stripped.sort(byLocation), warnings: warnings.sort(byLocation) };
}

/** The warnings that the host is to show. Under `warnings: "error"` the first ends the build. */
export function warningsToShow(warnings: readonly Warning[], settings: StripSettings): readonly Warning[] {
  const [first] = warnings;
  if (first && settings.warnings === "error") throw new SourceError(first.location, first.message);
  return settings.warnings === "warn" ? warnings : [];
}

function removeAllOrphans(
  { ast, isScript }: SourceFile,
  { jsxFactories, markup }: StripContext,
  before: Bindings,
  after: Bindings,
): Stripped[] {
  const { program } = ast;
  const implicit = namesUsedByJsx(ast, jsxFactories);
  // A template writes `DatePicker` as `<date-picker>` too, and the store `count` as `$count`.
  const simplify = (text: string) => text.replace(/[-$]/g, "").toLowerCase();
  const template = simplify(markup ?? "");
  const isUsedUnseen = (name: string) =>
    implicit.has(name) || (markup !== undefined && template.includes(simplify(name)));
  const losersIn = (now: Bindings) =>
    before.all.filter(({ scope, name, reads }) => scope && now.in(scope, name).reads.length < reads.length);
  const asItIs = ({ scope, name }: Binding) => after.in(scope, name);

  const locals = removeLocalOrphans(after, losersIn(after).map(asItIs), (name) => implicit.has(name));
  const last = locals.length > 0 ? new Bindings(program) : after;
  const lostNames = losersIn(last).flatMap(({ scope, name }) => (scope === program ? name : []));
  return lostNames.length > 0 ? [...locals, ...removeOrphans(last, lostNames, isUsedUnseen, isScript)] : locals;
}

/** React Native's own doc comments say `@platform ios` of types that exist everywhere. */
function markerTest(program: t.Program, { names }: StripSettings): (comment: t.Comment) => boolean {
  return (comment) => {
    if (names.size === 0 || !isMarkerComment(comment)) return false;
    const { path, next } = surroundingsOf(program, comment);
    return !path.some(isType) && !(next && isType(next));
  };
}

function nameOfCut({ kind, node }: Cut): string | undefined {
  if (node.type === "JSXElement") return jsxName(node.openingElement.name);
  if (node.type === "JSXAttribute") return jsxName(node.name);
  if ("exported" in node) return nameOf(node.exported);
  return kind === "member" || kind === "property" ? memberName(node) : bindingsOf(node).join(", ");
}

const describe = (cut: Cut): Stripped => ({ location: locate(cut.node), kind: cut.kind, name: nameOfCut(cut) || null });

function findMisplacedMarkers(comments: readonly t.Comment[], cuts: readonly Cut[], markers: Markers): Warning[] {
  return comments.flatMap((comment): Warning[] => {
    if (markers.placed.has(comment.start)) return [];
    markers.read(comment);
    if (cuts.some(({ node }) => node.start! <= comment.start! && comment.end! <= node.end!)) return [];
    const message =
      "This @platform comment marks nothing. Put it before a statement, a member, a property, an item, a case, an export's name, a JSX prop or a JSX child.";
    return [{ location: locate(comment), code: "misplaced-marker", message }];
  });
}
