import type * as t from "@babel/types";
import { propertyName, unwrap, Use, type Bindings } from "../../syntax";
import type { FlagValue } from "../../options";

/** `isFromPlatform` tells `Platform.OS === "ios"` from `1 === 1`, which is none of our business. */
export interface Known {
  readonly value: FlagValue;
  readonly isFromPlatform: boolean;
}

export function literalOf(value: FlagValue): t.Expression {
  if (value === null) return { type: "NullLiteral" };
  if (typeof value === "string") return { type: "StringLiteral", value };
  if (typeof value === "boolean") return { type: "BooleanLiteral", value };
  if (value >= 0) return { type: "NumericLiteral", value };
  return { type: "UnaryExpression", operator: "-", prefix: true, argument: literalOf(-value) };
}

/** The expressions of one file whose value the target platform decides. */
export class KnownValues {
  readonly #known: Map<t.Node, FlagValue>;

  constructor(flagUses: ReadonlyMap<t.Node, FlagValue>, bindings: Bindings) {
    this.#known = new Map(flagUses);
    // The loop also visits the uses that it adds, so `const isNative = !isWeb` is found wherever it stands.
    for (const use of this.#known.keys()) {
      const declarator = [...bindings.ancestorsOf(use)].find(({ type }) => !/Expression$|^Identifier$/.test(type));
      if (declarator?.type === "VariableDeclarator") this.#followConstant(declarator, bindings);
    }
  }

  #followConstant(declarator: t.VariableDeclarator, bindings: Bindings): void {
    const isConst = (bindings.parentOf(declarator) as t.VariableDeclaration).kind === "const";
    const known = isConst && declarator.init ? this.valueOf(declarator.init) : undefined;
    const binding = bindings.of(declarator.id);
    if (!known?.isFromPlatform || !binding?.isConstant) return;
    for (const { node, use } of binding.references) {
      const isPlainRead = use & Use.Read && node.type === "Identifier";
      if (isPlainRead && bindings.parentOf(node)!.type !== "ExportSpecifier") this.#known.set(node, known.value);
    }
  }

  /** A literal that stands for a folded expression, and goes on counting as one. */
  literalFor(value: FlagValue): t.Expression {
    const node = literalOf(value);
    this.#known.set(node, value);
    return node;
  }

  /** Marks what `Platform.select` gave, so that `if (Platform.select({ ios: true }))` folds too. */
  adopt(node: t.Node): void {
    const known = this.valueOf(node);
    if (known) this.#known.set(unwrap(node), known.value);
  }

  /** The value of an expression that has no effect. */
  valueOf(wrapped: t.Node): Known | undefined {
    const node = unwrap(wrapped);
    if (this.#known.has(node)) return { value: this.#known.get(node)!, isFromPlatform: true };
    switch (node.type) {
      case "StringLiteral":
      case "NumericLiteral":
      case "BooleanLiteral":
        return { value: node.value, isFromPlatform: false };
      case "NullLiteral":
        return { value: null, isFromPlatform: false };
      case "UnaryExpression":
        if (node.operator === "typeof") return this.#compute([node.argument], ([value]) => typeof value);
        return node.operator === "!" ? this.#compute([node.argument], ([value]) => !value) : undefined;
      case "BinaryExpression": {
        const compare = COMPARISONS[node.operator];
        return compare && this.#compute([node.left, node.right], ([a, b]) => compare(a as number, b as number));
      }
      case "LogicalExpression": {
        const left = this.valueOf(node.left);
        if (!left || !goesOn(node.operator, left.value)) return left;
        const right = this.valueOf(node.right);
        return right && { value: right.value, isFromPlatform: left.isFromPlatform || right.isFromPlatform };
      }
      case "ConditionalExpression": {
        const test = this.valueOf(node.test);
        const chosen = test?.isFromPlatform ? this.valueOf(test.value ? node.consequent : node.alternate) : undefined;
        return chosen && { value: chosen.value, isFromPlatform: true };
      }
      case "CallExpression": {
        const { callee, arguments: args } = node;
        const list = "object" in callee && propertyName(callee) === "includes" ? unwrap(callee.object) : undefined;
        if (list?.type !== "ArrayExpression" || args.length !== 1) return undefined;
        return this.#compute([...list.elements, ...args], (values) => values.slice(0, -1).includes(values.at(-1)!));
      }
      default:
        return undefined;
    }
  }

  #compute(operands: readonly (t.Node | null)[], compute: (values: FlagValue[]) => FlagValue): Known | undefined {
    const known: Known[] = [];
    // From the right, where a long chain of operators is shallow.
    for (const operand of operands.toReversed()) {
      const each = operand && this.valueOf(operand);
      if (!each) return undefined;
      known.unshift(each);
    }
    return {
      value: compute(known.map(({ value }) => value)),
      isFromPlatform: known.some(({ isFromPlatform }) => isFromPlatform),
    };
  }

  /** Whether the platform decides a test, as in `isOpen() && Platform.OS === "web"`, which may still have effects. */
  truthOf(wrapped: t.Node): boolean | undefined {
    const node = unwrap(wrapped);
    const known = this.valueOf(node);
    if (known) return known.isFromPlatform ? Boolean(known.value) : undefined;
    if (node.type === "UnaryExpression" && node.operator === "!") {
      const truth = this.truthOf(node.argument);
      return truth === undefined ? undefined : !truth;
    }
    if (node.type !== "LogicalExpression" || node.operator === "??") return undefined;
    const decisive = node.operator === "||";
    return [node.left, node.right].some((side) => this.truthOf(side) === decisive) ? decisive : undefined;
  }
}

// The operands are any primitives. The host's own operators coerce them as the program's would.
const COMPARISONS: Partial<Record<string, (a: number, b: number) => boolean>> = {
  "===": (a, b) => a === b,
  "!==": (a, b) => a !== b,
  "==": (a, b) => a == b,
  "!=": (a, b) => a != b,
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
};

/** Does the operator go on to its right side? */
export const goesOn = (operator: t.LogicalExpression["operator"], left: unknown): boolean =>
  operator === "??" ? left === null : Boolean(left) === (operator === "&&");
