import type * as t from "@babel/types";
import {
  dottedName,
  hasPureComment,
  isFunction,
  isMember,
  isTypeOnly,
  unwrap,
  type Outline,
  type Unit,
} from "../effects";

/** "named text" is a string that esbuild will not copy into a longer one. */
type Constant = "scalar" | "text" | "named text" | undefined;

const GLOBAL_CONSTANTS = new Set(["undefined", "NaN", "Infinity"]);
/** esbuild neither folds these nor drops them. */
const UNFOLDED = new Set(["in", "instanceof", "*", "/", "%", "**"]);
const DEEPEST = 200;

/** What every bundler sees to be harmless without our help, and what it folds. */
export class Inertness {
  readonly #declared: Set<string>;
  readonly #constants = new Map<string, Constant>();

  constructor({ units, imported }: Outline) {
    this.#declared = new Set(imported);
    for (const unit of units) for (const name of unit.names) this.#declared.add(name);
    // esbuild folds only the constants that open a file.
    for (const unit of units) {
      if (unit.kind === "passive") continue;
      if (unit.kind !== "declarator" || unit.declaration.kind !== "const" || !this.isConstant(unit)) break;
      const constant = this.#constant(unit.node.init!, 0);
      this.#constants.set(unit.names[0]!, constant === "text" ? "named text" : constant);
    }
  }

  /** Is it a declaration that reads nothing but constants? */
  isConstant(unit: Unit): boolean {
    return (
      unit.kind === "declarator" &&
      unit.node.id.type === "Identifier" &&
      (!unit.node.init || this.#constant(unit.node.init, 0) !== undefined)
    );
  }

  /** Would a bundler drop the unit, as written, when nothing uses it? */
  isInert(unit: Unit): boolean {
    switch (unit.kind) {
      case "function":
      case "passive":
        return true;
      case "declarator":
        return unit.node.id.type === "Identifier" && (!unit.node.init || this.#inert(unit.node.init, 0));
      case "expression":
        return this.#inert(unit.node, 0, hasPureComment(unit.statement));
      case "statement":
        return false;
      default:
        return this.#inert(unit.node, 0);
    }
  }

  #inert(wrapped: t.Node, depth: number, isAnnotated = false): boolean {
    const node = unwrap(wrapped);
    if (depth > DEEPEST) return false;
    const inert = (child: t.Node | null | undefined) => !child || this.#inert(child, depth + 1);
    const hasPlainKey = (member: t.Node) =>
      !("computed" in member && member.computed && "key" in member) ||
      member.key.type === "StringLiteral" ||
      member.key.type === "NumericLiteral";
    switch (node.type) {
      case "Identifier":
        return this.#declared.has(node.name) || this.#constant(node, depth) !== undefined;
      case "RegExpLiteral":
        return true;
      case "BinaryExpression":
        if (node.operator !== "===" && node.operator !== "!==") return this.#constant(node, depth) !== undefined;
        return inert(node.left) && inert(node.right);
      case "UnaryExpression":
        return node.operator === "!" ? inert(node.argument) : this.#constant(node, depth) !== undefined;
      case "LogicalExpression":
        return inert(node.left) && inert(node.right);
      case "ConditionalExpression":
        return inert(node.test) && inert(node.consequent) && inert(node.alternate);
      case "ArrayExpression":
        return node.elements.every(inert);
      case "ObjectExpression":
        return node.properties.every(
          (property) =>
            property.type !== "SpreadElement" &&
            hasPlainKey(property) &&
            (property.type === "ObjectMethod" || inert(property.value)),
        );
      case "CallExpression":
      case "NewExpression":
        return (
          (isAnnotated || hasPureComment(node)) && node.arguments.every(inert) && this.#hasPlainCallee(node.callee)
        );
      case "ClassDeclaration":
      case "ClassExpression": {
        const parent = node.superClass && unwrap(node.superClass);
        if (parent && (parent.type !== "Identifier" || !inert(parent))) return false;
        const isPlainMember = (member: t.ClassBody["body"][number]) =>
          isTypeOnly(member) ||
          (member.type !== "StaticBlock" &&
            hasPlainKey(member) &&
            !hasDecorators(member) &&
            (!member.static || !("value" in member) || inert(member.value)));
        return !hasDecorators(node) && node.body.body.every(isPlainMember);
      }
      default:
        return isFunction(node) || this.#constant(node, depth) !== undefined;
    }
  }

  /** Minifiers differ on whether the comment on `f(x).g()` covers `f(x)`. */
  #hasPlainCallee(callee: t.Node): boolean {
    return isFunction(unwrap(callee)) || dottedName(callee) !== undefined;
  }

  #constant(wrapped: t.Node, depth: number): Constant {
    const node = unwrap(wrapped);
    if (depth > DEEPEST) return undefined;
    const kindsOf = (...operands: t.Node[]) => operands.map((operand) => this.#constant(operand, depth + 1));
    const combine = (kinds: Constant[]): Constant =>
      kinds.includes(undefined)
        ? undefined
        : kinds.includes("named text")
          ? "named text"
          : kinds.includes("text")
            ? "text"
            : "scalar";
    const concatenate = (kinds: Constant[]) => (combine(kinds) === "named text" ? undefined : combine(kinds));
    switch (node.type) {
      case "NumericLiteral":
      case "BooleanLiteral":
      case "NullLiteral":
      case "BigIntLiteral":
        return "scalar";
      case "StringLiteral":
        return "text";
      case "Identifier":
        // Bundlers are commonly told to replace `__DEV__` and `process.env.NODE_ENV`, and then fold what depends on them.
        if (this.#declared.has(node.name)) return this.#constants.get(node.name);
        return GLOBAL_CONSTANTS.has(node.name) || /^__[A-Z_]+__$/.test(node.name) ? "scalar" : undefined;
      case "MemberExpression":
        return isBuildTimeVariable(node) && !this.#declared.has("process") ? "text" : undefined;
      case "TemplateLiteral":
        return concatenate(["text", ...kindsOf(...node.expressions)]);
      case "UnaryExpression":
        if (node.operator === "typeof" && node.argument.type === "Identifier") return "text";
        return node.operator !== "delete" && this.#constant(node.argument, depth + 1) ? "scalar" : undefined;
      case "BinaryExpression":
        if (node.operator === "+") return concatenate(kindsOf(node.left, node.right));
        return !UNFOLDED.has(node.operator) && combine(kindsOf(node.left, node.right)) ? "scalar" : undefined;
      case "LogicalExpression":
        return combine(kindsOf(node.left, node.right));
      case "ConditionalExpression":
        return combine(kindsOf(node.test, node.consequent, node.alternate));
      default:
        return undefined;
    }
  }
}

const hasDecorators = (node: t.Node) => "decorators" in node && Boolean(node.decorators?.length);

function isBuildTimeVariable({ object }: t.MemberExpression): boolean {
  if (!isMember(object) || object.property.type !== "Identifier" || object.property.name !== "env") return false;
  return object.object.type === "MetaProperty" || dottedName(object) === "process.env";
}
