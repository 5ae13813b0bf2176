import type * as t from "@babel/types";
import { contains, dottedName, isMember, isTypeOnly, propertyName, unwrap, type Unit } from "../../syntax";

/** "named text" is a string that esbuild will not copy into a longer one. */
type Kind = "scalar" | "text" | "named text";

const GLOBAL_CONSTANTS = new Set(["undefined", "NaN", "Infinity"]);
/** Past the opening constants, esbuild folds these only if the result is shorter, and keeps them otherwise. */
const GROWING = new Set(["*", "/", "%", "**", "<<", ">>>"]);
export const DEEPEST = 200;

function combine(kinds: readonly (Kind | undefined)[]): Kind | undefined {
  if (kinds.includes(undefined)) return undefined;
  return (["named text", "text"] as const).find((kind) => kinds.includes(kind)) ?? "scalar";
}

const concatenate = (kinds: readonly (Kind | undefined)[]) =>
  combine(kinds) === "named text" ? undefined : combine(kinds);

/** The expressions that every bundler folds. Wrapping one would stop that. */
export class Constants {
  /** The constants that open the file, which are the only ones that esbuild puts into other expressions. */
  readonly #opening = new Map<string, Kind>();
  readonly #openingUnits = new Set<Unit>();
  #isOpening = true;

  constructor(
    units: readonly Unit[],
    private readonly isDeclared: (name: string) => boolean,
  ) {
    for (const unit of units) {
      if (isTypeOnly(unit.node)) continue;
      const kind = unit.kind === "declarator" && unit.declaration.kind === "const" && this.#kindOfUnit(unit);
      if (!kind) break;
      this.#opening.set(unit.names[0]!, kind === "text" ? "named text" : kind);
      this.#openingUnits.add(unit);
    }
    this.#isOpening = false;
  }

  /** Is it a declaration that reads nothing but constants? */
  declares(unit: Unit): boolean {
    return this.#openingUnits.has(unit) || this.#kindOfUnit(unit) !== undefined;
  }

  /** Inside an object or a call nothing is folded further, so only the variable that every bundler replaces counts. */
  includes(node: t.Node): boolean {
    const isUncommon = (part: t.Node) =>
      part.type === "MemberExpression" && isBuildTimeVariable(part) && propertyName(part) !== "NODE_ENV";
    return this.#kindOf(node, 0) !== undefined && !contains(node, isUncommon);
  }

  #kindOfUnit({ kind, node }: Unit): Kind | undefined {
    if (kind !== "declarator" || node.id.type !== "Identifier") return undefined;
    return node.init ? this.#kindOf(node.init, 0) : "scalar";
  }

  #kindOf(wrapped: t.Node, depth: number): Kind | undefined {
    const node = unwrap(wrapped);
    if (depth > DEEPEST) return undefined;
    const kindsOf = (...operands: t.Node[]) => operands.map((operand) => this.#kindOf(operand, depth + 1));
    switch (node.type) {
      case "NumericLiteral":
      case "BooleanLiteral":
      case "NullLiteral":
      case "BigIntLiteral":
        return "scalar";
      case "StringLiteral":
        return "text";
      case "Identifier":
        if (this.isDeclared(node.name)) return this.#opening.get(node.name);
        // Bundlers are commonly told to replace `__DEV__` and `process.env.NODE_ENV`, and then fold what depends on them.
        return GLOBAL_CONSTANTS.has(node.name) || /^__[A-Z_]+__$/.test(node.name) ? "scalar" : undefined;
      case "MemberExpression":
        return isBuildTimeVariable(node) && !this.isDeclared("process") ? "text" : undefined;
      case "TemplateLiteral":
        return concatenate(["text", ...kindsOf(...node.expressions)]);
      case "UnaryExpression":
        if (node.operator === "typeof" && node.argument.type === "Identifier") return "text";
        return node.operator !== "delete" && combine(kindsOf(node.argument)) ? "scalar" : undefined;
      case "BinaryExpression":
        if (node.operator === "+") return concatenate(kindsOf(node.left, node.right));
        return this.#folds(node) && combine(kindsOf(node.left, node.right)) ? "scalar" : undefined;
      case "LogicalExpression":
        return combine(kindsOf(node.left, node.right));
      case "ConditionalExpression":
        return combine(kindsOf(node.test, node.consequent, node.alternate));
      default:
        return undefined;
    }
  }

  #folds({ operator, left, right }: t.BinaryExpression): boolean {
    if (operator === "in" || operator === "instanceof") return false;
    const isSmallFlag = operator === "<<" && isNumberUpTo(left, 1) && isNumberUpTo(right, 16);
    return this.#isOpening || isSmallFlag || !GROWING.has(operator);
  }
}

const isNumberUpTo = (node: t.Node, most: number) => node.type === "NumericLiteral" && node.value <= most;

function isBuildTimeVariable({ object }: t.MemberExpression): boolean {
  if (!isMember(object) || object.property.type !== "Identifier" || object.property.name !== "env") return false;
  return object.object.type === "MetaProperty" || dottedName(object) === "process.env";
}
