import type * as t from "@babel/types";
import { isNode } from "../../syntax";

/** Each node, list and comment of a tree with what it held, so that a change by another plugin shows even if it was made in place. */
export type TreeSnapshot = readonly (readonly [holder: object, contents: readonly unknown[]])[];

const isHolder = (value: unknown): value is object => isNode(value) || Array.isArray(value);

export function snapshotOf(program: t.Program): TreeSnapshot {
  const snapshot: [object, unknown[]][] = [[program, Object.values(program)]];
  for (const [holder, contents] of snapshot) {
    for (const value of contents) if (isHolder(value)) snapshot.push([value, Object.values(value)]);
    const node = holder as t.Node;
    if (node.type === "TemplateElement") snapshot.push([node.value, Object.values(node.value)]);
  }
  return snapshot;
}

export const isUnchanged = (snapshot: TreeSnapshot): boolean =>
  snapshot.every(([holder, before]) => {
    const now = Object.values(holder);
    return now.length === before.length && now.every((value, at) => value === before[at]);
  });
