import type * as t from "@babel/types";
import { isNode } from "../effects";

/** Each node, list and comment of a tree with what it held, so that a change by another plugin shows even if it was made in place. */
export type Imprint = readonly (readonly [holder: object, contents: readonly unknown[]])[];

const isHolder = (value: unknown): value is object => isNode(value) || Array.isArray(value);

export function imprintOf(program: t.Program): Imprint {
  const imprint: [object, unknown[]][] = [[program, Object.values(program)]];
  for (const [holder, contents] of imprint) {
    for (const value of contents) if (isHolder(value)) imprint.push([value, Object.values(value)]);
    const node = holder as t.Node;
    if (node.type === "TemplateElement") imprint.push([node.value, Object.values(node.value)]);
  }
  return imprint;
}

export const isUnchanged = (imprint: Imprint): boolean =>
  imprint.every(([holder, before]) => {
    const now = Object.values(holder);
    return now.length === before.length && now.every((value, at) => value === before[at]);
  });
