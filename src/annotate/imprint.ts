import type * as t from "@babel/types";
import { walk } from "../effects";

/** Every field of every node, so that a change by another plugin shows even if it was made in place. */
export function imprintOf(program: t.Program): unknown[] {
  const fields: unknown[] = [];
  walk(program, (node) => {
    for (const key in node) {
      const value: unknown = node[key as keyof t.Node];
      fields.push(value);
      if (Array.isArray(value)) for (const item of value) fields.push(item);
    }
    if (node.type === "TemplateElement") fields.push(node.value.cooked, node.value.raw);
    for (const comment of node.leadingComments ?? []) fields.push(comment.value);
  });
  return fields;
}

export function matchesImprint(program: t.Program, earlier: readonly unknown[]): boolean {
  const fields = imprintOf(program);
  return fields.length === earlier.length && fields.every((value, at) => value === earlier[at]);
}
