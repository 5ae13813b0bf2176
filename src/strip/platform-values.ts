import type { NodePath, Scope } from "@babel/traverse";
import type * as t from "@babel/types";
import { dottedName, importedName, isMember, unwrap } from "../effects";

type Primitive = string | number | boolean | null;

/** `isFromPlatform` tells `Platform.OS === "ios"` from `1 === 1`, which is none of our business. */
export interface Known {
  readonly value: Primitive;
  readonly isFromPlatform: boolean;
}

function keyOf(member: t.Node): string | undefined {
  if (!isMember(member)) return undefined;
  const { property, computed } = member;
  return property.type === "StringLiteral"
    ? property.value
    : !computed && property.type === "Identifier"
      ? property.name
      : undefined;
}

/** The expression around a path, past any parentheses and casts. */
function parentOf(path: NodePath): NodePath {
  return path.findParent(({ node }) => unwrap(node) === node)!;
}

function memberAround(path: NodePath): NodePath | undefined {
  const parent = parentOf(path);
  return isMember(parent.node) && unwrap(parent.node.object) === path.node ? parent : undefined;
}

function isWritten(path: NodePath): boolean {
  const { node: parent, parent: grandparent } = parentOf(path);
  if (parent.type === "UnaryExpression") return parent.operator === "delete";
  if (parent.type === "ObjectProperty") return grandparent.type === "ObjectPattern";
  if (/^(Assignment|ForIn|ForOf)/.test(parent.type) && "left" in parent) return unwrap(parent.left) === path.node;
  return /^(UpdateExpression|ArrayPattern|RestElement)$/.test(parent.type);
}

/** `Object.defineProperty(Platform, "OS", …)` and `const P = Platform` may set it out of our sight. */
function isHandedOn(path: NodePath): boolean {
  const { node } = parentOf(path);
  if (node.type === "VariableDeclarator") return node.id.type !== "ObjectPattern";
  return !/^(ExportSpecifier|TS\w+|\w+TypeAnnotation|Qualified\w+)$/.test(node.type);
}

/** Each mention of React Native's `Platform`, by its import and not by its spelling. */
function platformReferences({ bindings }: Scope): NodePath[] {
  return Object.values(bindings).flatMap(({ path: { node, parent }, referencePaths }) => {
    if (parent.type !== "ImportDeclaration" || parent.source.value !== "react-native") return [];
    const imported = importedName(node as t.ImportSpecifier);
    if (imported === "Platform") return referencePaths;
    if (imported !== "*" && imported !== "default") return [];
    return referencePaths
      .flatMap((path) => memberAround(path) ?? [])
      .filter((member) => keyOf(member.node) === "Platform");
  });
}

/** The expressions of one file whose value the target platform decides. */
export class PlatformValues {
  /** The callees of `Platform.select(…)`. */
  readonly selectors = new Set<t.Node>();
  readonly #known = new Map<t.Node, Primitive>();

  constructor(
    program: NodePath<t.Program>,
    readonly target: string,
  ) {
    const references = platformReferences(program.scope);
    if (references.length === 0 && !program.scope.hasGlobal("process")) return;
    const variables: NodePath[] = [];
    const constants: NodePath<t.VariableDeclarator>[] = [];
    program.traverse({
      MemberExpression(path) {
        const isVariable = keyOf(path.node) === "EXPO_OS" && dottedName(path.node.object) === "process.env";
        if (isVariable && !path.scope.getBinding("process")) variables.push(path);
      },
      VariableDeclarator(path) {
        if ((path.parent as t.VariableDeclaration).kind === "const" && path.node.init) constants.push(path);
      },
    });

    const members = references.map(memberAround);
    const mayBeSet = members.some((member, at) => (member ? isWritten(member) : isHandedOn(references[at]!)));
    if (mayBeSet || variables.some(isWritten)) return;
    for (const { node } of variables) this.#known.set(node, target);
    for (const member of members) {
      if (member && keyOf(member.node) === "OS") this.#known.set(member.node, target);
      if (member && keyOf(member.node) === "select") this.selectors.add(member.node);
    }
    this.#followConstants(constants);
  }

  get isEmpty(): boolean {
    return this.#known.size + this.selectors.size === 0;
  }

  /** A function may use a constant that is declared below it, so go round until nothing new is found. */
  #followConstants(constants: readonly NodePath<t.VariableDeclarator>[]): void {
    const waiting = new Set(constants);
    for (let before = -1; before !== waiting.size;) {
      before = waiting.size;
      for (const path of waiting) {
        const { id, init } = path.node;
        const known = id.type === "Identifier" ? this.valueOf(init!) : undefined;
        if (!known?.isFromPlatform) continue;
        waiting.delete(path);
        for (const { node } of path.scope.getBinding((id as t.Identifier).name)?.referencePaths ?? []) {
          if (node.type === "Identifier") this.#known.set(node, known.value);
        }
      }
    }
  }

  /** A literal that stands for a folded expression, and goes on counting as one. */
  literalFor(value: Primitive): t.Expression {
    const types = { string: "StringLiteral", number: "NumericLiteral", boolean: "BooleanLiteral" };
    const node = value === null ? { type: "NullLiteral" } : { type: types[typeof value as keyof typeof types], value };
    this.#known.set(node as t.Node, value);
    return node as t.Expression;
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
    const from = (
      operands: readonly (t.Node | null)[],
      compute: (values: Primitive[]) => Primitive,
    ): Known | undefined => {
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
    };
    switch (node.type) {
      case "StringLiteral":
      case "NumericLiteral":
      case "BooleanLiteral":
        return { value: node.value, isFromPlatform: false };
      case "NullLiteral":
        return { value: null, isFromPlatform: false };
      case "UnaryExpression":
        return node.operator === "!" ? from([node.argument], ([value]) => !value) : undefined;
      case "BinaryExpression": {
        const compare = COMPARISONS[node.operator];
        return compare && from([node.left, node.right], ([a, b]) => compare(a, b));
      }
      case "LogicalExpression": {
        const left = this.valueOf(node.left);
        if (!left || !goesOn(node.operator, left.value)) return left;
        return from([node.left, node.right], ([, right]) => right!);
      }
      case "CallExpression": {
        const list = keyOf(node.callee) === "includes" ? unwrap((node.callee as t.MemberExpression).object) : undefined;
        if (list?.type !== "ArrayExpression" || node.arguments.length !== 1) return undefined;
        return from([...list.elements, ...node.arguments], (values) => values.slice(0, -1).includes(values.at(-1)!));
      }
      default:
        return undefined;
    }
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

const COMPARISONS: Partial<Record<string, (a: unknown, b: unknown) => boolean>> = {
  "===": (a, b) => a === b,
  "!==": (a, b) => a !== b,
  "==": (a, b) => a == b,
  "!=": (a, b) => a != b,
};

/** Does the operator go on to its right side? */
export const goesOn = (operator: t.LogicalExpression["operator"], left: unknown): boolean =>
  operator === "??" ? left === null : Boolean(left) === (operator === "&&");
