import type * as t from "@babel/types";
import {
  isMember,
  isSetBeforeUse,
  isVueUnref,
  propertyName,
  unwrap,
  Use,
  type Binding,
  type Bindings,
} from "../../syntax";
import { soleResultOf } from "./constant-exports";
import { constantOf, literalOf, type Primitive } from "./nodes";
import { hasModuleSyntax } from "./orphaned-imports";

/** What is known of an expression's value. */
export interface Known {
  readonly isTruthy: boolean;
  /** Undefined if only the truth is known, as of `isOpen() && false`. */
  readonly constant?: { readonly value: Primitive } | undefined;
  /** To evaluate it may do something, so it must stay where it ran. */
  readonly mayAct: boolean;
}

export const constant = (value: Primitive, mayAct = false): Known => ({
  isTruthy: Boolean(value),
  constant: { value },
  mayAct,
});

const rankOf = (known: Known | undefined) => (known ? 1 + Number(!!known.constant) + Number(!known.mayAct) : 0);

/** The expressions of one file whose value the target platform decides. `1 === 1` is none of them. */
export class KnownValues {
  readonly #known: Map<t.Node, Known>;
  readonly #endedChains = new Set<t.Node>();

  /** Spreads what is known from each use of a flag to the expressions around it, and through each `const` and wrapper function. */
  constructor(
    flagUses: ReadonlyMap<t.Node, Known>,
    private readonly bindings: Bindings,
    private readonly hasMarkup: boolean,
  ) {
    this.#known = new Map(flagUses);
    const pending = [...flagUses.keys()];
    const learn = (node: t.Node, known: Known | undefined) => {
      if (rankOf(known) <= rankOf(this.#known.get(node))) return;
      this.#known.set(node, known!);
      pending.push(node);
    };
    for (let node = pending.pop(); node; node = pending.pop()) {
      let user = bindings.userOf(node);
      // From an item of `[a, b].includes(c)` to the call.
      if (user.type === "ArrayExpression") user = bindings.parentOf(bindings.userOf(user)) ?? user;
      // From `bridge` to `typeof bridge === "undefined"`, where the type itself is not known.
      if (isTypeof(user) && !this.#evaluate(user)) user = bindings.userOf(user);
      const known = this.#known.get(node)!;
      if (typeof known.constant?.value === "boolean" && !known.mayAct) {
        for (const call of this.#callsThatReturn(node, user)) learn(call, known);
      }
      if (user.type !== "VariableDeclarator") learn(user, this.#evaluate(user));
      else for (const read of this.#readsOfConstant(user)) learn(read, { ...known, mayAct: false });
    }
  }

  /** The nodes of which something is known. */
  get nodes(): Iterable<t.Node> {
    return this.#known.keys();
  }

  of(node: t.Node): Known | undefined {
    return this.#known.get(unwrap(node));
  }

  /** The same, or else the value of a plain literal. */
  ofOperand(wrapped: t.Node): Known | undefined {
    const node = unwrap(wrapped);
    if (this.#known.has(node)) return this.#known.get(node);
    const isUndefined = node.type === "Identifier" && node.name === "undefined" && !this.bindings.of(node)?.scope;
    const literal = isUndefined ? { value: undefined } : constantOf(node);
    return literal && constant(literal.value);
  }

  /** Looks at a node again, once its children are folded. */
  update(node: t.Node): Known | undefined {
    const known = this.#evaluate(node);
    if (known) this.#known.set(node, known);
    return this.#known.get(node);
  }

  /** Counts a literal that the platform has chosen as its own, so that `if (Platform.select({ ios: true }))` folds too. */
  adopt<Node extends t.Node>(node: Node): Node {
    const known = this.ofOperand(node) ?? this.#evaluate(node);
    if (known) this.#known.set(unwrap(node), known);
    return node;
  }

  literalFor(value: Primitive): t.Expression {
    return this.adopt(literalOf(value));
  }

  #readsOfConstant(declarator: t.VariableDeclarator): t.Node[] {
    const { bindings } = this;
    const binding = bindings.of(declarator.id);
    if (!binding?.isConstant || !this.#holdsItsValue(binding, declarator)) return [];
    const reads = binding.references.flatMap(({ node, use }) => (use & Use.Read ? node : []));
    return reads.filter((node) => node.type === "Identifier" && bindings.parentOf(node)!.type !== "ExportSpecifier");
  }

  /** The calls of `function inShell() { return flag; }`, given the flag and its user. */
  #callsThatReturn(result: t.Node, user: t.Node): t.Node[] {
    const { bindings } = this;
    const code = user.type === "ReturnStatement" ? bindings.parentOf(bindings.parentOf(user)!) : user;
    const sole = code && soleResultOf(code);
    if (!sole || unwrap(sole) !== result) return [];
    const holder = bindings.userOf(code);
    // Only at the top of an ES module can a function's name not be declared again.
    const isTopLevel = /^(Program|Export)/.test(holder.type) && hasModuleSyntax(bindings.program);
    const binding =
      code.type === "FunctionDeclaration" && isTopLevel && code.id
        ? bindings.in(bindings.program, code.id.name)
        : undefined;
    const reads =
      holder.type === "VariableDeclarator" ? this.#readsOfConstant(holder) : binding?.isConstant ? binding.reads : [];
    return reads.flatMap((read) => {
      const call = bindings.userOf(read);
      return call.type === "CallExpression" && unwrap(call.callee) === read && call.arguments.length === 0 ? call : [];
    });
  }

  /** Compilers turn `const` into `let` and `var`. A template that we do not see may assign to those. */
  #holdsItsValue(binding: Binding, declarator: t.VariableDeclarator): boolean {
    const { kind } = this.bindings.parentOf(declarator) as t.VariableDeclaration;
    if (kind === "const" || this.hasMarkup) return kind === "const";
    return kind !== "var" || isSetBeforeUse(binding, declarator, this.bindings);
  }

  /** What follows for a node from what is known of its children. */
  #evaluate(node: t.Node): Known | undefined {
    switch (node.type) {
      case "UnaryExpression": {
        if (node.operator === "typeof") return this.#compute([node.argument], ([value]) => typeof value);
        const known = node.operator === "!" ? this.of(node.argument) : undefined;
        return known && constant(!known.isTruthy, known.mayAct);
      }
      case "BinaryExpression": {
        const compare = COMPARISONS[node.operator];
        const known = compare && this.#compute([node.left, node.right], ([a, b]) => compare(a as number, b as number));
        return known ?? this.#compareWithNothing(node);
      }
      case "OptionalMemberExpression":
      case "OptionalCallExpression":
        return this.#evaluateChain(node);
      case "LogicalExpression":
        return this.#evaluateLogical(node);
      case "ConditionalExpression": {
        const test = this.of(node.test);
        return test && after(test, this.ofOperand(test.isTruthy ? node.consequent : node.alternate));
      }
      case "SequenceExpression": {
        const last = this.of(node.expressions.at(-1)!);
        return last && { ...last, mayAct: true };
      }
      case "CallExpression": {
        const { callee, arguments: args } = node;
        const argument = args[0] && this.of(args[0]);
        if (argument?.constant && isVueUnref(node, this.bindings)) return argument;
        const isBoolean = callee.type === "Identifier" && callee.name === "Boolean" && !this.bindings.of(callee)?.scope;
        if (argument && isBoolean && args.length === 1) return constant(argument.isTruthy, argument.mayAct);
        const list = isMember(callee) && propertyName(callee) === "includes" ? unwrap(callee.object) : undefined;
        if (list?.type !== "ArrayExpression" || args.length !== 1) return undefined;
        return this.#compute([...list.elements, ...args], (values) => values.slice(0, -1).includes(values.at(-1)));
      }
      default:
        return undefined;
    }
  }

  /** A truthy value is neither `null` nor `undefined`, whatever else it is. */
  #compareWithNothing({ operator, left, right }: t.BinaryExpression): Known | undefined {
    for (const [side, other] of /^[=!]==?$/.test(operator)
      ? ([
          [unwrap(left), right],
          [unwrap(right), left],
        ] as const)
      : []) {
      const [known, nothing] = [this.of(isTypeof(side) ? side.argument : side), this.ofOperand(other)];
      if (!known?.isTruthy || !nothing?.constant || nothing.mayAct) continue;
      const { value } = nothing.constant;
      if (isTypeof(side) ? value === "undefined" : value == null) {
        return constant(operator.startsWith("!"), known.mayAct);
      }
    }
    return undefined;
  }

  /** `ipc?.on(…).off()` is undefined, and runs nothing, where `ipc` is null. */
  #evaluateChain(node: t.OptionalMemberExpression | t.OptionalCallExpression): Known | undefined {
    const head = node.type === "OptionalCallExpression" ? node.callee : node.object;
    const known = this.of(head);
    const endsHere = node.optional || (this.#endedChains.has(head) && !head.extra?.parenthesized);
    if (!endsHere || !known?.constant || known.constant.value != null) return undefined;
    this.#endedChains.add(node);
    return constant(undefined, known.mayAct);
  }

  #evaluateLogical({ operator, left, right }: t.LogicalExpression): Known | undefined {
    const [first, second] = [this.of(left), this.of(right)];
    const isRightReached = first && goesOn(operator, first);
    if (isRightReached !== undefined) return isRightReached ? after(first, this.ofOperand(right)) : first;
    // `isOpen() && false` is falsy, whatever the call gives.
    const isDecisive = operator !== "??" && second?.isTruthy === (operator === "||");
    return isDecisive ? { isTruthy: second.isTruthy, mayAct: true } : undefined;
  }

  #compute(operands: readonly (t.Node | null)[], compute: (values: Primitive[]) => Primitive): Known | undefined {
    const known = operands.map((operand) => operand && this.ofOperand(operand));
    if (!known.every((each) => each?.constant) || !operands.some((operand) => this.of(operand!))) return undefined;
    const values = known.map((each) => each!.constant!.value);
    return constant(
      compute(values),
      known.some((each) => each!.mayAct),
    );
  }
}

const isTypeof = (node: t.Node): node is t.UnaryExpression =>
  node.type === "UnaryExpression" && node.operator === "typeof";

const after = (first: Known, result: Known | undefined) =>
  result && { ...result, mayAct: first.mayAct || result.mayAct };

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

/** Does the operator go on to its right side? Undefined if too little is known of the left. */
export function goesOn(operator: t.LogicalExpression["operator"], left: Known): boolean | undefined {
  if (operator !== "??") return left.isTruthy === (operator === "&&");
  return left.isTruthy ? false : left.constant && left.constant.value == null;
}
