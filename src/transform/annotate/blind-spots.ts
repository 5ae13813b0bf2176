import type * as t from "@babel/types";
import { dottedName, isClass, unwrap, type Unit } from "../../syntax";

function valueOf({ kind, node }: Unit): t.Node | undefined {
  const value = kind === "declarator" ? node.init : kind === "class" || kind === "default" ? node : undefined;
  return value ? unwrap(value) : undefined;
}

/**
 * Declarations that are droppable, but that webpack or rspack keep, with all that they mention, unless they are wrapped.
 * Both drop an annotated call whole, and leave the rest to a minifier that cannot see through a redeclared name.
 */
export function findBlindSpots(units: readonly Unit[], redeclared: ReadonlySet<string>): Set<Unit> {
  if (redeclared.size === 0) return new Set();
  const hasSeveralClasses = units.filter((unit) => isClass(valueOf(unit) ?? unit.node)).length > 1;
  const isBlindSpot = (unit: Unit) => {
    const value = valueOf(unit);
    if (!value) return false;
    if (!isClass(value)) return value.type === "ObjectExpression" && isOpaqueLiteral(value, 1);
    if (value.superClass && redeclared.has(dottedName(value.superClass) ?? "")) return true;
    // A lone class has no family to hold, and is not worth the wrapper's bytes.
    return hasSeveralClasses && (Boolean(value.superClass) || redeclared.has(unit.names[0]!));
  };
  return new Set(units.filter(isBlindSpot));
}

const DEEPEST_LITERAL = 3;

/** Inside an object literal, rspack heeds no annotation, trusts no template, and looks only so deep. */
function isOpaqueLiteral(wrapped: t.Node | null, depth: number): boolean {
  const node = wrapped && unwrap(wrapped.type === "ObjectProperty" ? wrapped.value : wrapped);
  if (node?.type !== "ObjectExpression" && node?.type !== "ArrayExpression") {
    return node?.type === "CallExpression" || node?.type === "NewExpression" || node?.type === "TemplateLiteral";
  }
  const parts = node.type === "ObjectExpression" ? node.properties : node.elements;
  return parts.some((part) => depth > DEEPEST_LITERAL || isOpaqueLiteral(part, depth + 1));
}
