import type * as t from "@babel/types";
import { annotatedWithin, isFunction, isMember, unwrap, walk } from "../../syntax";
import type { Fact } from "../../analysis/effects";
import type { Callees } from "./callees";

/** UglifyJS 2.8 reads only the last comment. Babel's helper would put ours first, and load all of `@babel/types`. */
export function markPure<Call extends t.Node>(call: Call): Call {
  call.leadingComments = [...(call.leadingComments ?? []), { type: "CommentBlock", value: "#__PURE__" }];
  return call;
}

/** Another plugin may have moved such a comment to a node of its own. */
export function removeComments(program: t.Program, comments: ReadonlySet<t.Comment>): void {
  walk(program, (node) => {
    node.leadingComments &&= node.leadingComments.filter((comment) => !comments.has(comment));
  });
}

/** The unit's calls that should get a comment and have none. */
export function callsToMark({ unit, pureCalls }: Fact, callees: Callees): t.Node[] {
  const calls = pureCalls.filter((call) => call.type !== "TaggedTemplateExpression" && !callees.isExposed(call, unit));
  if (calls.length === 0) return [];

  // Some have a comment already, and in `a().b()` one before the inner call would cover the outer.
  const unfit = new Set([annotatedWithin(unit.statement)]);
  walk(unit.node, (node) => {
    const head = isMember(node) ? node.object : "callee" in node ? node.callee : "tag" in node ? node.tag : undefined;
    if (head) unfit.add(unwrap(head));
    unfit.add(annotatedWithin(node));
    return !isFunction(node);
  });
  return calls.filter((call) => !unfit.has(call));
}
