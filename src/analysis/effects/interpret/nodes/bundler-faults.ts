import type * as t from "@babel/types";
import type { Machine } from "../../machine";
import { isImport } from "../../model/outside";
import { isObj, type Atom, type Value } from "../../model/values";
import { dottedName, isFunction, isMember, walk } from "../../../../syntax";
import { isUnread } from "../imports/linking";

/** Notes the calls around which an annotation would make a bundler write wrong code. */
export function noteBundlerFaults(m: Machine, node: t.Node, callee: Value): void {
  if (node.type !== "CallExpression") return;
  const { log } = m;
  log.reordersLiteral ||= reordersLiteral(node);
  if (m.context.frame || log.calls.size <= 1 || m.settings.tether === false) return;

  // webpack's minifier inlines `const get = (a) => a.k` into `get(PURE make(b))`, and loses `b` on the way.
  const functions = callee.flatMap((atom) => {
    const linked = isImport(atom) ? m.links.get(atom) : undefined;
    return linked && !isUnread(linked) ? linked : [atom];
  });
  if (!functions.some(isInlinable)) return;
  for (const argument of node.arguments) {
    walk(argument, (inner) => {
      if (log.calls.has(inner)) log.calls.set(inner, false);
      return !isFunction(inner);
    });
  }
}

/** Where an annotated call returns `[2, 1].sort()`, Rollup takes its first item for 2. */
function reordersLiteral({ callee }: t.CallExpression): boolean {
  if (!isMember(callee) || callee.object.type !== "ArrayExpression") return false;
  return /^(sort|reverse|fill)$/.test(dottedName(callee.property) ?? "");
}

function isInlinable(atom: Atom): boolean {
  const closure = isObj(atom) && atom.callable?.kind === "closure" ? atom.callable : undefined;
  if (!closure?.node || closure.scope.isBuiltIn || "key" in closure.node) return false;
  const { params, body } = closure.node;
  const statements = body.type === "BlockStatement" ? body.body : [];
  return (
    params.every(({ type }) => type === "Identifier") &&
    statements.every(({ type }) => type === "VariableDeclaration" || type === "ReturnStatement")
  );
}
