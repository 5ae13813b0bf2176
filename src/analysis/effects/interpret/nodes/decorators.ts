import type * as t from "@babel/types";
import type { Machine } from "../../machine";
import { Obj } from "../../model/objects";
import { HAVOC } from "../../model/outside";
import { Scope } from "../../model/scopes";
import { listOf, UNDEFINED, type Value } from "../../model/values";
import { callValue } from "../functions/calls";
import { escape } from "../outside/exposure";
import { evaluate } from "./expressions";

const decoratorsOf = (node: t.Node): t.Decorator[] => ("decorators" in node && node.decorators) || [];

/** The proposals disagree on what a decorator gets, so we only look for its effects and keep the class. */
export function applyDecorators(m: Machine, node: t.Class, constructor: Obj, scope: Scope): Value {
  const parts = node.body.body.flatMap((member): t.Node[] =>
    "params" in member ? [member, ...member.params] : [member],
  );
  let result: Value = [constructor];
  for (const decorated of [...parts, node]) {
    for (const decorator of decoratorsOf(decorated)) {
      m.raise("decorator", decorator);
      const args = listOf(decorated === node ? [constructor] : HAVOC, HAVOC, HAVOC);
      const returned = callValue(m, evaluate(m, decorator.expression, scope), {
        node: decorator,
        self: UNDEFINED,
        args,
      });
      escape(m, [constructor, ...returned]);
      result = [constructor, ...HAVOC];
    }
  }
  return result;
}
