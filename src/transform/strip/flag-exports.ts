import type * as t from "@babel/types";
import { isFunction, isTypeOnly, nameMakerFor, nameOf, Outline, unwrap, removeFromList, type Unit } from "../../syntax";
import type { FlagValue } from "../../options";
import { blockOf } from "./dead-code";
import type { FlagPath, FlagUses } from "./flag-uses";
import { literalOf } from "./known-values";

// An importer may reach a flag by a way that we cannot see, such as a barrel or an unknown alias. So the file that
// declares a flag, or passes it on, exports the constant, and no two parts of a build disagree.

/** Returns whether anything changed. */
export function foldFlagExports(program: t.Program, uses: FlagUses): boolean {
  const outline = new Outline(program);
  const constantOf = (path: FlagPath | undefined) => (path && !uses.isWritten(path) ? path.flags.read : undefined);
  const settled = new Set<string>();
  for (const [exported, local] of uses.own ? outline.localNames : []) {
    const path = uses.own!.below.get(exported);
    const unit = outline.units.find(({ names }) => names.includes(local));
    if (path && unit && !uses.isWritten(path) && redefine(unit, path)) settled.add(exported);
  }

  const constants = new Map<string, FlagValue>();
  const passedOn = uses.of("read");
  const exported = new Set(outline.localNames.keys());
  const doomed = new Set<t.Node>();
  for (const statement of program.body) {
    if (statement.type !== "ExportNamedDeclaration" || isTypeOnly(statement)) continue;
    const { source, specifiers } = statement;
    const modules = source ? uses.modulesAt(source.value) : [];
    for (const specifier of specifiers) {
      const name = nameOf(specifier.exported);
      exported.add(name);
      if (specifier.type !== "ExportSpecifier" || specifier.exportKind === "type" || settled.has(name)) continue;
      const paths = [uses.own?.below.get(name), ...modules.map(({ below }) => below.get(nameOf(specifier.local)))];
      const flag = paths.map(constantOf).find(Boolean);
      const value = flag ? flag.value : passedOn.get(specifier);
      if (value === undefined) continue;
      constants.set(name, value);
      doomed.add(specifier);
    }
    if (!specifiers.some((specifier) => doomed.has(specifier))) continue;
    removeFromList(statement, specifiers, doomed);
    if (specifiers.length === 0) doomed.add(statement);
  }
  for (const statement of program.body) {
    if (statement.type !== "ExportAllDeclaration" || isTypeOnly(statement)) continue;
    // A name that a module exports itself hides the one from `export *`.
    for (const [name, path] of uses.modulesAt(statement.source.value).flatMap(({ below }) => [...below])) {
      if (path.flags.read && name !== "default" && !exported.has(name)) constants.set(name, path.flags.read.value);
    }
  }

  if (constants.size > 0) {
    removeFromList(program, program.body, doomed);
    const freshName = nameMakerFor(program);
    for (const [name, value] of constants) program.body.push(...exportConstant(name, freshName("flag"), value));
  }
  return constants.size + settled.size > 0;
}

/** Puts the constant in place of the code that detects the platform. */
function redefine({ kind, node, statement }: Unit, { flags: { read, call } }: FlagPath): boolean {
  const isNamed = kind === "declarator" && node.id.type === "Identifier";
  if (read && isNamed && node.init) node.init = literalOf(read.value);
  else if (read && kind === "default") (statement as t.ExportDefaultDeclaration).declaration = literalOf(read.value);
  else {
    const definition = unwrap((isNamed && node.init) || node);
    const isPlain = isFunction(definition) && !definition.generator && !definition.async;
    if (!call || !isPlain || definition.params.length > 0) return false;
    definition.body = blockOf([{ type: "ReturnStatement", argument: literalOf(call.value) }]);
  }
  return true;
}

function exportConstant(exported: string, local: string, value: FlagValue): t.Statement[] {
  const id = (name: string): t.Identifier => ({ type: "Identifier", name });
  const name = /^[\w$]+$/.test(exported) ? id(exported) : (literalOf(exported) as t.StringLiteral);
  return [
    {
      type: "VariableDeclaration",
      kind: "const",
      declarations: [{ type: "VariableDeclarator", id: id(local), init: literalOf(value) }],
    },
    { type: "ExportNamedDeclaration", specifiers: [{ type: "ExportSpecifier", local: id(local), exported: name }] },
  ];
}
