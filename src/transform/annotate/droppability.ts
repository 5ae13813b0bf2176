import type * as t from "@babel/types";
import {
  annotatedWithin,
  dottedName,
  hasPureComment,
  isFunction,
  isLocalSpecifier,
  isTypeOnly,
  unwrap,
  type Outline,
  type Unit,
} from "../../syntax";
import { Constants, DEEPEST } from "./constants";

/** What every bundler sees to be harmless without our help. */
export class Droppability {
  readonly constants: Constants;
  readonly #declared: Set<string>;
  readonly #namespaces: ReadonlySet<string>;

  constructor({ units, imported }: Outline) {
    this.#declared = new Set(imported);
    for (const unit of units) for (const name of unit.names) this.#declared.add(name);
    this.#namespaces = new Set(units.flatMap(localNamespacesOf));
    this.constants = new Constants(units, (name) => this.#declared.has(name));
  }

  /** Would a bundler drop the unit, as written, when nothing uses it? */
  isDroppable(unit: Unit): boolean {
    switch (unit.kind) {
      case "function":
      case "passive":
        return true;
      case "declarator":
        if (this.constants.declares(unit)) return true;
        return unit.node.id.type === "Identifier" && this.#droppable(unit.node.init!, 0);
      case "expression":
        return this.#droppable(unit.node, 0, annotatedWithin(unit.statement) === unit.node);
      case "statement":
        return false;
      default:
        return this.#droppable(unit.node, 0);
    }
  }

  #droppable(wrapped: t.Node, depth: number, isAnnotated = false): boolean {
    const node = unwrap(wrapped);
    if (depth > DEEPEST) return false;
    const droppable = (child: t.Node | null | undefined) => !child || this.#droppable(child, depth + 1);
    const hasPlainKey = (member: t.Node) =>
      !("computed" in member && member.computed && "key" in member) ||
      member.key.type === "StringLiteral" ||
      member.key.type === "NumericLiteral";
    switch (node.type) {
      case "Identifier":
        return this.#declared.has(node.name) || this.constants.includes(node);
      case "MemberExpression":
        // webpack and Rspack may keep a literal or a call that holds such a read, and one wrapper frees all of it.
        return (depth === 0 && this.#readsExport(node)) || this.constants.includes(node);
      case "RegExpLiteral":
        return true;
      case "BinaryExpression":
        if (node.operator !== "===" && node.operator !== "!==") return this.constants.includes(node);
        return droppable(node.left) && droppable(node.right);
      case "UnaryExpression":
        return node.operator === "!" ? droppable(node.argument) : this.constants.includes(node);
      case "LogicalExpression":
        return droppable(node.left) && droppable(node.right);
      case "ConditionalExpression":
        return droppable(node.test) && droppable(node.consequent) && droppable(node.alternate);
      case "ArrayExpression":
        return node.elements.every(droppable);
      case "ObjectExpression":
        return node.properties.every(
          (property) =>
            property.type !== "SpreadElement" &&
            hasPlainKey(property) &&
            (property.type === "ObjectMethod" || droppable(property.value)),
        );
      case "CallExpression":
      case "NewExpression":
        return (
          (isAnnotated || hasPureComment(node)) && node.arguments.every(droppable) && this.#hasPlainCallee(node.callee)
        );
      case "ClassDeclaration":
      case "ClassExpression": {
        const parent = node.superClass && unwrap(node.superClass);
        if (parent && (parent.type !== "Identifier" || !droppable(parent))) return false;
        const isPlainMember = (member: t.ClassBody["body"][number]) =>
          isTypeOnly(member) ||
          (member.type !== "StaticBlock" &&
            hasPlainKey(member) &&
            !hasDecorators(member) &&
            (!member.static || !("value" in member) || droppable(member.value)));
        return !hasDecorators(node) && node.body.body.every(isPlainMember);
      }
      default:
        return isFunction(node) || this.constants.includes(node);
    }
  }

  /** After `import * as all`, a bundler turns `all.a` into the name `a` itself. */
  #readsExport({ object, property, computed }: t.MemberExpression): boolean {
    const isNamespace = object.type === "Identifier" && this.#namespaces.has(object.name);
    return isNamespace && (!computed || property.type === "StringLiteral");
  }

  /** Minifiers differ on whether the comment on `f(x).g()` covers `f(x)`. */
  #hasPlainCallee(callee: t.Node): boolean {
    return isFunction(unwrap(callee)) || dottedName(callee) !== undefined;
  }
}

/** A package may be CommonJS or external, and then webpack keeps an unused read of its namespace. */
function localNamespacesOf({ node }: Unit): string[] {
  if (node.type !== "ImportDeclaration") return [];
  if (!isLocalSpecifier(node.source.value) || /\.c[jt]s$/.test(node.source.value)) return [];
  return node.specifiers.filter(({ type }) => type === "ImportNamespaceSpecifier").map(({ local }) => local.name);
}

const hasDecorators = (node: t.Node) => "decorators" in node && Boolean(node.decorators?.length);
