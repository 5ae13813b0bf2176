import type * as t from "@babel/types";
import { isNode } from "../effects";

/** Each node, list and comment of a tree with what it held, so that a change by another plugin shows even if it was made in place. */
export interface Imprint {
  readonly holders: readonly object[];
  readonly contents: readonly (readonly unknown[])[];
}

const contentsOf = (holder: object): unknown[] => (Array.isArray(holder) ? holder.slice() : Object.values(holder));

/** Undefined if the tree has JSX or types, which some plugin is all but sure to change. */
export function imprintOf(program: t.Program): Imprint | undefined {
  const holders: object[] = [];
  const contents: unknown[][] = [];
  const pending: object[] = [program];
  for (let holder = pending.pop(); holder; holder = pending.pop()) {
    const { type } = holder as Partial<t.Node>;
    if (type === "JSXElement" || type === "TSTypeAnnotation" || type === "TypeAnnotation") return undefined;
    if (type === "TemplateElement") pending.push((holder as t.TemplateElement).value);
    const values = contentsOf(holder);
    holders.push(holder);
    contents.push(values);
    for (const value of values) if (Array.isArray(value) || isNode(value)) pending.push(value);
  }
  return { holders, contents };
}

export const isUnchanged = ({ holders, contents }: Imprint): boolean =>
  holders.every((holder, index) => {
    const [before, now] = [contents[index]!, contentsOf(holder)];
    return now.length === before.length && now.every((value, at) => value === before[at]);
  });
