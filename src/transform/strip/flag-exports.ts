import type * as t from "@babel/types";
import {
  isFunction,
  isTypeOnly,
  nameMakerFor,
  nameOf,
  Outline,
  removeFromList,
  resultsOf,
  unwrap,
  type Bindings,
  type Unit,
} from "../../syntax";
import { acts, analyze } from "../../analysis/effects";
import { linksOf } from "../../project";
import { CALL, type Flag, type FlagValue } from "../../options";
import { refuseObject } from "./flag-checks";
import type { FlagUses } from "./flag-uses";
import type { Loading } from "./loading";
import { blockOf, constantOf, identifier, literalOf, sequence } from "./nodes";

// An importer may reach a flag by a way that we cannot see, such as a barrel or an unknown alias. So the file that
// declares a flag, or passes it on, exports the constant, and no two parts of a build disagree.

/** Puts the constant in place of the code that detects the platform. Returns the names of the exports that now hold one. */
export function redefineOwnFlags(bindings: Bindings, uses: FlagUses, mayDropEffects: boolean): Set<string> {
  const settled = new Set<string>();
  if (!uses.own) return settled;
  const outline = new Outline(bindings.program);
  const definitions = [...outline.localNames].flatMap(([exported, local]) => {
    const [path, unit] = [uses.own!.below.get(exported), outline.unitDeclaring(local)];
    return path && unit && !uses.isWritten(path) ? { exported, path, unit, value: definitionOf(unit) } : [];
  });
  const hasConstant = definitions.some(({ path }) => path.flags.read);
  const facts = hasConstant && !mayDropEffects ? analyze(outline, { trust: "nothing", pure: [], keep: [] }).facts : [];
  const acting = new Set(facts.filter(acts).map(({ unit }) => unit));

  for (const { exported, path, unit, value } of definitions) {
    const [read, call] = [path.flags.read, path.below.get(CALL)?.flags.read];
    if (!value) continue;
    if (read) redefineConstant(unit, value, read, acting.has(unit), bindings);
    else if (!call || !redefineFunction(unwrap(value), call, bindings)) continue;
    settled.add(exported);
  }
  return settled;
}

function definitionOf({ kind, node }: Unit): t.Node | null | undefined {
  if (kind === "declarator") return node.id.type === "Identifier" ? node.init : undefined;
  return kind === "statement" ? undefined : node;
}

function redefineConstant(unit: Unit, value: t.Node, flag: Flag, mayAct: boolean, bindings: Bindings): void {
  refuseObject(value, flag, bindings);
  const last = value.type === "SequenceExpression" ? value.expressions.at(-1)! : value;
  if (constantOf(last)?.value === flag.value) return;
  // In `const isMobile = detect()`, the call may also set another variable.
  const constant = mayAct ? sequence(value as t.Expression, literalOf(flag.value)) : literalOf(flag.value);
  if (unit.kind === "declarator") unit.node.init = constant;
  else (unit.statement as t.ExportDefaultDeclaration).declaration = constant;
}

function redefineFunction(code: t.Node, flag: Flag, bindings: Bindings): boolean {
  if (!isFunction(code) || code.generator || code.async) return false;
  for (const result of resultsOf(code)) refuseObject(result, flag, bindings);
  if (code.params.length > 0) return false;
  code.body = blockOf([{ type: "ReturnStatement", argument: literalOf(flag.value) }]);
  return true;
}

/**
 * Turns `export { isMobile } from "detect"` into the constant. Returns whether anything changed.
 * In an import cycle, a re-export can be read before its own file has run, and a constant cannot. So this is only done
 * where the user has let the packages with the flags go, in a file that loads nothing else.
 */
export function foldReexports(
  program: t.Program,
  uses: FlagUses,
  settled: ReadonlySet<string>,
  loading: Loading,
): boolean {
  const { specifiers: modules, exports } = linksOf(program);
  const isFlagPackage = (specifier: string) => uses.isPackage(specifier) && loading.mayDrop(specifier);
  if (!modules.every(isFlagPackage)) return false;

  const constants = new Map<string, FlagValue>();
  const passedOn = uses.of("read");
  const doomed = new Set<t.Node>();
  for (const statement of [...program.body]) {
    if (isTypeOnly(statement)) continue;
    if (statement.type === "ExportAllDeclaration") {
      // A name that a module exports itself hides the one from `export *`.
      for (const [name, { flags }] of uses.modulesAt(statement.source.value).flatMap(({ below }) => [...below])) {
        if (flags.read && name !== "default" && !exports.has(name)) constants.set(name, flags.read.value);
      }
    }
    if (statement.type !== "ExportNamedDeclaration") continue;
    const { source, specifiers } = statement;
    const sources = source ? uses.modulesAt(source.value) : [];
    for (const specifier of specifiers) {
      const name = nameOf(specifier.exported);
      if (specifier.type !== "ExportSpecifier" || specifier.exportKind === "type" || settled.has(name)) continue;
      const paths = [uses.own?.below.get(name), ...sources.map(({ below }) => below.get(nameOf(specifier.local)))];
      const flag =
        paths.find((path) => path?.flags.read && !uses.isWritten(path))?.flags.read ?? passedOn.get(specifier);
      if (!flag) continue;
      constants.set(name, flag.value);
      doomed.add(specifier);
    }
    if (!specifiers.some((specifier) => doomed.has(specifier))) continue;
    removeFromList(statement, specifiers, doomed);
    if (specifiers.length === 0) doomed.add(statement);
  }
  if (constants.size === 0) return false;

  removeFromList(program, program.body, doomed);
  const freshName = nameMakerFor(program);
  for (const [name, value] of constants) program.body.push(...exportConstant(name, freshName("flag"), value));
  return true;
}

function exportConstant(exported: string, local: string, value: FlagValue): t.Statement[] {
  const name = /^[\w$]+$/.test(exported) ? identifier(exported) : (literalOf(exported) as t.StringLiteral);
  return [
    {
      type: "VariableDeclaration",
      kind: "const",
      declarations: [{ type: "VariableDeclarator", id: identifier(local), init: literalOf(value) }],
    },
    {
      type: "ExportNamedDeclaration",
      specifiers: [{ type: "ExportSpecifier", local: identifier(local), exported: name }],
    },
  ];
}
