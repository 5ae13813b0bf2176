import type * as t from "@babel/types";
import { importOf, type Bindings } from "../bindings";
import { isMember, propertyName, unwrap } from "../walk";

/** What a call calls, past the `(0, f)` with which compilers avoid passing `this`. */
export function calleeOf({ callee }: t.CallExpression | t.OptionalCallExpression): t.Node {
  const inner = unwrap(callee);
  const isIndirect = inner.type === "SequenceExpression" && inner.expressions[0]!.type === "NumericLiteral";
  return isIndirect && inner.expressions.length === 2 ? unwrap(inner.expressions[1]!) : inner;
}

/** The name by which the callee's own module knows it, or else the name that it is called by. */
export function calledName(call: t.CallExpression, bindings: Bindings): string | undefined {
  const callee = calleeOf(call);
  if (isMember(callee)) return propertyName(callee);
  const imported = importOf(callee, bindings)?.name;
  return imported && imported !== "default" ? imported : callee.type === "Identifier" ? callee.name : undefined;
}

/** Where a call that was compiled from a JSX element has its children. Undefined for any other node. */
export function childrenStyleOf(node: t.Node, bindings: Bindings): "props" | "arguments" | undefined {
  const name = node.type === "CallExpression" ? calledName(node, bindings) : undefined;
  return name === "createElement"
    ? "arguments"
    : /^(jsxs?|jsxDEV|createComponent)$/.test(name ?? "")
      ? "props"
      : undefined;
}

/** Is this the helper that a compiler to CommonJS puts around the `require` of a default or a namespace import? */
export const isInteropCall = (node: t.Node, bindings: Bindings): node is t.CallExpression =>
  node.type === "CallExpression" &&
  /^_+(interopRequire(Default|Wildcard)|import(Default|Star)|interop_require_\w+)$/.test(
    calledName(node, bindings) ?? "",
  );

/** Vue's templates read each name that may be a ref through `unref`, which gives any other value back. */
export function isVueUnref(node: t.Node, bindings: Bindings): node is t.CallExpression {
  const from = node.type === "CallExpression" && node.arguments.length === 1 && importOf(node.callee, bindings);
  return Boolean(from && from.module === "vue" && from.name === "unref");
}
