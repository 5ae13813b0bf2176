import type * as t from "@babel/types";
import { Bindings, contains, findDirectEval, nameOf, type Binding } from "../../syntax";
import type { StripSettings } from "../../options";
import { byLocation, locate, SourceError, type Location, type Stripped, type Warning } from "../../report";
import type { SourceFile } from "../source-file";
import { emptyHiddenElements } from "./component-flags";
import { foldReexports, redefineOwnFlags } from "./flag-exports";
import { refuseWorkers } from "./flag-checks";
import { FlagUses } from "./flag-uses";
import { FlagFolding } from "./fold";
import { namesUsedByJsx } from "./implicit-uses";
import {
  bindingsOf,
  checkMarkedBranches,
  checkStrippedMembers,
  findBindingLines,
  lostMembersByClass,
  refuseStrippedBindings,
  refuseStrippedInMarkup,
} from "./leftovers";
import { Loading } from "./loading";
import { removeLocalOrphans } from "./local-orphans";
import { applyCuts, findCuts, type Cut } from "./marked-code";
import { jsxName, Markers, memberName } from "./markers";
import { hasModuleSyntax, removeOrphanedImports } from "./orphaned-imports";
import { removeOrphans, type OrphanRules } from "./orphans";
import { derivedModule, type FileSettings } from "./config";

export { findMemberUses, isGuarded, stillUsed } from "./leftovers";
export { findMarkerIn } from "./markers";
export { findSlips } from "./slips";
export { findConstantExports, type ExportedFlag } from "./constant-exports";
export { derivedModule, resolverFor, StripConfig, withFlags, type FileSettings, type Stage } from "./config";

/** What a file's host knows of its surroundings. */
export interface StripContext {
  /** With symbolic links resolved. */
  readonly path: string | undefined;
  /** The files that an import may mean. */
  readonly resolve: (specifier: string) => readonly string[];
  /** The JSX factories that the compilers' options name. */
  readonly jsxFactories: () => readonly string[];
  /** Text outside the script that may use its names, such as a component's template. */
  readonly markup?: string | undefined;
  /** A later compiler may have each import load only when one of its names is first used. */
  readonly loadsOnFirstUse?: boolean;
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
export function strip(file: SourceFile, context: StripContext, settings: FileSettings): StripResult {
  const { program } = file.ast;
  const before = new Bindings(program);
  const wasModule = hasModuleSyntax(program);
  if (settings.pageFlag) refuseWorkers(before, settings.pageFlag);

  const markers = new Markers(file.ast, settings);
  const marked = markers.isInUse ? findCuts(program, markers) : [];
  markers.refuseUnasked();
  const cuts = [...marked, ...findBindingLines(marked, before)];
  const warnings = findMisplacedMarkers(markers, cuts);
  const standIns = applyCuts(program, cuts);

  const folded = foldFlags(cuts.length > 0 ? new Bindings(program) : before, context, settings);
  if (cuts.length === 0 && !folded) return { hasChanged: false, lostMembers: [], stripped: [], warnings };

  // Code that tests for the platform may use what is marked for it, so folding comes before the checks.
  const after = new Bindings(program);
  refuseStrippedBindings(cuts, before, after);
  if (context.markup !== undefined) refuseStrippedInMarkup(cuts, program, context.markup);
  // A direct `eval` can use any name.
  const isOpen = file.mentionsEval && findDirectEval(program) !== undefined;
  warnings.push(...checkStrippedMembers(cuts, markers, after), ...checkMarkedBranches(standIns, after));
  const stripped = [
    ...cuts.map(describe),
    ...(folded ?? []),
    ...(isOpen ? [] : removeAllOrphans(file, context, settings, before, after)),
  ];
  markers.eraseComments();
  if (wasModule && context.markup === undefined) keepStrict(after);
  // Vue ignores a script that is empty, and then may find nothing in the component.
  if (program.body.length === 0 && context.markup !== undefined) program.body.push({ type: "EmptyStatement" });

  const lost = lostMembersByClass(cuts);
  const lostMembers = cuts.flatMap(({ node, parent }) => {
    const name = memberName(node) ?? "";
    const isLost = lost.get(parent as t.ClassBody)?.has(name) && !name.startsWith("#");
    return isLost ? { name, location: locate(node), isMarkedName: markers.isMarkedName(name) } : [];
  });
  return { hasChanged: true, lostMembers, stripped: stripped.sort(byLocation), warnings: warnings.sort(byLocation) };
}

const loadingOf = (
  bindings: Bindings,
  { resolve, loadsOnFirstUse = false }: StripContext,
  { dropList }: FileSettings,
) => new Loading(bindings, dropList, resolve, loadsOnFirstUse);

export function findFlagUses(
  bindings: Bindings,
  { path = "\0", resolve }: StripContext,
  settings: FileSettings,
): FlagUses {
  const { flagTree, hasFlagFiles } = settings;
  const moduleNames = (specifier: string) => [
    specifier,
    derivedModule(specifier),
    ...(hasFlagFiles ? resolve(specifier) : []),
  ];
  return new FlagUses(bindings, flagTree, moduleNames, flagTree.below.get(path));
}

/** Returns the code that went, or undefined if the file has no flag. */
function foldFlags(bindings: Bindings, context: StripContext, settings: FileSettings): Stripped[] | undefined {
  const { program } = bindings;
  const uses = findFlagUses(bindings, context, settings);
  const loading = loadingOf(bindings, context, settings);

  const emptied = emptyHiddenElements(uses.of("tag"), bindings, loading);
  const folding = new FlagFolding(uses, bindings, loading, context.markup !== undefined);
  const hasFolded = folding.run(program);
  const settled = redefineOwnFlags(bindings, uses, settings.dropList.hasFile(context.path ?? "\0"));
  const hasReexports = foldReexports(program, uses, settled, loading);
  if (!hasFolded && !hasReexports && emptied.length + settled.size === 0) return undefined;
  return [
    ...emptied.map((node) => describe({ kind: "element", node })),
    ...folding.removed.map((node): Stripped => ({ location: locate(node), kind: "branch", name: null })),
  ];
}

/** Bundlers take a file with no import or export for a script, which is not in strict mode. */
function keepStrict(bindings: Bindings): void {
  const { program } = bindings;
  // Only a compiler to CommonJS runs a file that mixes the two, and that adds "use strict" itself.
  const isMixed = ["module", "exports"].some((name) => bindings.in(undefined, name).reads.length > 0);
  if (!isMixed && !hasModuleSyntax(program)) program.body.push({ type: "ExportNamedDeclaration", specifiers: [] });
}

/** The warnings that the host is to show. Under `warnings: "error"` the first ends the build. */
export function warningsToShow(warnings: readonly Warning[], settings: StripSettings): readonly Warning[] {
  const [first] = warnings;
  if (first && settings.warnings === "error") throw new SourceError(first.location, first.message);
  return settings.warnings === "warn" ? warnings : [];
}

function removeAllOrphans(
  { ast, isScript, isTypeScript = false }: SourceFile,
  context: StripContext,
  settings: FileSettings,
  before: Bindings,
  after: Bindings,
): Stripped[] {
  const { program } = ast;
  const losersIn = (now: Bindings) =>
    before.all.filter(({ scope, name, reads }) => scope && now.in(scope, name).reads.length < reads.length);
  const suspects = losersIn(after).map(({ scope, name }: Binding) => after.in(scope, name));
  if (suspects.length === 0) return [];

  const { jsxFactories, markup } = context;
  const implicit = namesUsedByJsx(ast, jsxFactories);
  // A template writes `DatePicker` as `<date-picker>` too, and the store `count` as `$count`.
  const simplify = (text: string) => text.replace(/[-$]/g, "").toLowerCase();
  const template = simplify(markup ?? "");
  const rules: OrphanRules = {
    isUsedUnseen: (name) => implicit.has(name) || (markup !== undefined && template.includes(simplify(name))),
    typesMayRun: isTypeScript && contains(program, ({ type }) => type === "Decorator"),
    isScript,
    loading: loadingOf(after, context, settings),
  };

  const locals = removeLocalOrphans(after, suspects, (name) => implicit.has(name), rules.loading);
  const middle = locals.length > 0 ? new Bindings(program) : after;
  const lostNames = losersIn(middle).flatMap(({ scope, name }) => (scope === program ? name : []));
  const declarations = removeOrphans(middle, lostNames, rules);
  const last = declarations.length > 0 ? new Bindings(program) : middle;
  return [...locals, ...declarations, ...removeOrphanedImports(before, last, rules, isTypeScript)];
}

type Removal = Pick<Cut, "kind" | "node">;

function nameOfCut({ kind, node }: Removal): string | undefined {
  if (node.type === "JSXElement") return jsxName(node.openingElement.name);
  if (node.type === "JSXAttribute") return jsxName(node.name);
  if ("exported" in node) return nameOf(node.exported);
  return kind === "member" || kind === "property" ? memberName(node) : bindingsOf(node).join(", ");
}

const describe = (cut: Removal): Stripped => ({
  location: locate(cut.node),
  kind: cut.kind,
  name: nameOfCut(cut) || null,
});

function findMisplacedMarkers(markers: Markers, cuts: readonly Cut[]): Warning[] {
  const message =
    "This @platform comment marks nothing. Put it before a statement, a member, a property, an item, a case, an export's name, a JSX prop or a JSX child.";
  return markers
    .misplacedOutside(cuts.map(({ node }) => node))
    .map((comment) => ({ location: locate(comment), code: "misplaced-marker", message }));
}
