import type * as t from "@babel/types";
import { Bindings, dottedName, isFunction, Outline, propertyName, unwrap, type Unit } from "../../syntax";
import { CALL, type Flag } from "../../options";
import { constantOf } from "./nodes";

/** A flag as its module exports it. The path goes on from the export. */
export type ExportedFlag = Omit<Flag, "module" | "spelling"> & { readonly spelling?: string };

/** Only booleans count. A string may be a placeholder that the host replaces, and would be copied to each use. */
function booleanOf(node: t.Node | null | undefined): boolean | undefined {
  const value = node ? constantOf(unwrap(node))?.value : undefined;
  return typeof value === "boolean" ? value : undefined;
}

/** `hasWindow() && false` is falsy, though it need not be `false`. */
function truthOf(node: t.Node): boolean | undefined {
  if (node.type !== "LogicalExpression" || node.operator === "??") return booleanOf(node);
  const right = truthOf(unwrap(node.right));
  return right === (node.operator === "||") ? right : undefined;
}

/** What a function with no parameters returns, if it does nothing else. */
export function soleResultOf(code: t.Node): t.Node | null | undefined {
  if (!isFunction(code) || code.async || code.generator || code.params.length > 0) return undefined;
  let first: t.Node | undefined = code.body;
  if (first.type !== "BlockStatement") return first;
  while (first?.type === "BlockStatement") first = first.body[0];
  return first?.type === "ReturnStatement" ? first.argument : undefined;
}

/** The properties of `Object.freeze({ … })`, unless a spread or a computed key may replace one. */
function frozenPropertiesOf(value: t.Node, bindings: Bindings): [key: string, value: t.Node][] {
  if (value.type !== "CallExpression" || dottedName(value.callee) !== "Object.freeze") return [];
  const table = value.arguments[0] && unwrap(value.arguments[0]);
  if (table?.type !== "ObjectExpression" || bindings.in(bindings.program, "Object").references.length > 0) return [];
  const entries = table.properties.map((each) => [propertyName(each), "value" in each ? each.value : each] as const);
  return entries.some(([key]) => key === undefined) ? [] : [...new Map(entries as [string, t.Node][])];
}

function valueOf(unit: Unit | null | undefined): t.Node | null | undefined {
  if (unit?.kind === "function") return unit.node;
  return unit?.kind === "declarator" && unit.declaration.kind === "const" && unit.node.id.type === "Identifier"
    ? unit.node.init
    : undefined;
}

/** The exports of a stripped module that no code can change, and whose value stands in its text. */
export function findConstantExports(program: t.Program): Map<string, ExportedFlag[]> {
  const [outline, bindings] = [new Outline(program), new Bindings(program)];
  const constants = new Map<string, ExportedFlag[]>();
  for (const [exported, local] of outline.localNames) {
    const written = valueOf(outline.unitDeclaring(local));
    if (!written || !bindings.in(program, local).isConstant) continue;
    const value = unwrap(written);
    const parts = [
      [[], value],
      [[CALL], soleResultOf(value)],
      ...frozenPropertiesOf(value, bindings).map(([key, node]) => [[key], node] as const),
    ] as const;
    const flags = parts.flatMap(([path, node]): ExportedFlag[] => {
      const [exact, truth] = [booleanOf(node), node === value ? truthOf(value) : undefined];
      const known = exact ?? truth;
      return known === undefined
        ? []
        : [{ path, form: exact === undefined ? "test" : "read", value: known, isDerived: true }];
    });
    if (flags.length > 0) constants.set(exported, flags);
  }
  return constants;
}
