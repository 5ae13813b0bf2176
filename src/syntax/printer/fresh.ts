import type * as t from "@babel/types";
import { joined, type Piece } from "./pieces";
import { isFresh } from "./slots";

/** What the printing of a new node needs from the printer. */
export interface Context {
  readonly quote: string;
  /** A child, with its annotations and the parentheses that its place calls for. */
  child(node: t.Node, parent: t.Node, key: string): Piece;
  block(statements: readonly t.Node[]): Piece;
}

function quoted(text: string, quote: string): string {
  // In a component's script, `</script>` would end the script.
  const json = JSON.stringify(text).replaceAll("</", "<\\/");
  return quote === '"' ? json : `'${json.slice(1, -1).replaceAll("'", "\\'")}'`;
}

/** Prints the kinds of node that our passes make. */
export function printFresh(node: t.Node, context: Context): Piece {
  const fields = node as unknown as Record<string, unknown>;
  const one = (key: string) => context.child(fields[key] as t.Node, node, key);
  const list = (key: string, items = fields[key] as readonly (t.Node | null)[]) =>
    joined(
      items.map((item) => (item ? context.child(item, node, key) : "")),
      ", ",
    );
  switch (node.type) {
    case "Identifier":
      return node.name;
    case "StringLiteral":
      return quoted(node.value, context.quote);
    case "NumericLiteral":
    case "BooleanLiteral":
      return String(node.value);
    case "NullLiteral":
      return "null";
    case "ArrayExpression":
      return ["[", list("elements"), node.elements.at(-1) === null ? ",]" : "]"];
    case "ObjectExpression":
    case "ObjectPattern":
      return node.properties.length > 0 ? ["{ ", list("properties"), " }"] : "{}";
    case "ObjectProperty":
      return [one("key"), ": ", one("value")];
    case "MemberExpression":
      return [one("object"), node.computed ? ["[", one("property"), "]"] : [".", one("property")]];
    case "UnaryExpression":
      return [node.operator === "void" ? "void " : node.operator, one("argument")];
    case "AssignmentExpression":
    case "LogicalExpression":
      return [one("left"), ` ${node.operator} `, one("right")];
    case "SequenceExpression":
      return list("expressions");
    case "CallExpression":
      return [one("callee"), "(", list("arguments"), ")"];
    case "FunctionExpression":
      return [
        node.async ? "async " : "",
        node.generator ? "function* (" : "function (",
        list("params"),
        ") ",
        one("body"),
      ];
    case "JSXExpressionContainer":
      return node.expression.type === "JSXEmptyExpression" ? "{}" : ["{", one("expression"), "}"];
    case "EmptyStatement":
      return ";";
    case "ExpressionStatement":
      return [one("expression"), ";"];
    case "ReturnStatement":
      return ["return ", one("argument"), ";"];
    case "BlockStatement":
      return context.block(node.body);
    case "SwitchCase":
      return [node.test ? ["case ", one("test"), ": "] : "default: ", context.block(node.consequent)];
    case "ForOfStatement":
      return ["for (", one("left"), " of ", one("right"), ") ", one("body")];
    case "VariableDeclaration":
      return [`${node.kind} `, list("declarations"), ";"];
    case "VariableDeclarator":
      return node.init ? [one("id"), " = ", one("init")] : one("id");
    case "ExportDefaultDeclaration":
      return ["export default ", one("declaration"), ";"];
    case "ExportNamedDeclaration":
      return [
        "export ",
        node.declaration ? one("declaration") : node.specifiers.length > 0 ? ["{ ", list("specifiers"), " };"] : "{};",
      ];
    case "ExportSpecifier":
      return (node.exported as t.Identifier).name === node.local.name
        ? one("local")
        : [one("local"), " as ", one("exported")];
    case "ImportSpecifier":
      return (node.imported as t.Identifier).name === node.local.name
        ? one("local")
        : [one("imported"), " as ", one("local")];
    case "ImportDeclaration": {
      const named = node.specifiers.filter(({ type }) => type === "ImportSpecifier");
      const whole = node.specifiers
        .filter(({ type }) => type !== "ImportSpecifier")
        .map((each) => list("specifiers", [each]));
      const clauses = named.length > 0 ? [...whole, ["{ ", list("specifiers", named), " }"]] : whole;
      const opening = node.importKind === "type" ? "import type " : "import ";
      const attributes = node.attributes?.length ? [" with { ", list("attributes"), " }"] : "";
      const module = isFresh(node) ? [one("source"), attributes, ";"] : { start: node.source.start!, end: node.end! };
      return [opening, clauses.length > 0 ? [joined(clauses, ", "), " from "] : "", module];
    }
    default:
      throw new Error(`A pass has made a ${node.type}, which the printer does not know.`);
  }
}

const PRIMARY = /^(Identifier|JSX(Element|Fragment)|(This|Array|Object|Member|Call)Expression)$|Literal$/;

/** For a node in a place that it was not parsed in. When in doubt, it asks for parentheses. */
export function needsParentheses(node: t.Node, parent: t.Node, key: string): boolean {
  if (node.type === "SequenceExpression") return parent.type !== "ExpressionStatement";
  if (node.type === "NumericLiteral") return key === "object";
  if (PRIMARY.test(node.type)) return false;
  if (parent.type === "LogicalExpression" && node.type === parent.type && key === "left") {
    return node.operator !== parent.operator;
  }
  return (
    /^(object|callee|tag|superClass)$/.test(key) ||
    /^(Binary|Logical|Unary|Await|TS\w+|TypeCast)Expression$|^TSTypeAssertion$|^Decorator$/.test(parent.type) ||
    (parent.type === "ConditionalExpression" && key === "test")
  );
}

/** At the start of a statement, `{`, `function` and `class` would mean something else. */
export const opensStatement = (node: t.Node, { type }: t.Node, key: string): boolean =>
  node.type.endsWith("Expression") &&
  (type === "ExpressionStatement" ||
    type === "ExportDefaultDeclaration" ||
    (type === "ArrowFunctionExpression" && key === "body"));
