import type * as t from "@babel/types";
import { forEachChild, walk } from "../walk";

/** The place that a child had in the text, before any pass changed the tree. */
export interface Slot {
  readonly key: string;
  readonly type: string;
  readonly start: number;
  readonly end: number;
  /** Where its outermost parenthesis opens, if it has one. */
  readonly parenStart: number | undefined;
}

// A symbol, and not a map, so that a copy such as `{ ...node, id: null }` has the slots too.
const SLOTS = Symbol("slots");
type Recorded = t.Node & { [SLOTS]?: Slot[] };

export const slotsOf = (node: Recorded): readonly Slot[] => node[SLOTS] ?? [];

export const parenStartOf = (node: t.Node): number | undefined => node.extra?.parenStart as number | undefined;

/** In TypeScript's `f(@Inject(a) b = 1)`, the parser has the parameter start after its decorator. */
function takeInDecorators(parameter: t.Node): void {
  const [first] = ("decorators" in parameter && parameter.decorators) || [];
  if (first) parameter.start = Math.min(parameter.start!, first.start!);
}

export function recordSlots(program: t.Program): void {
  walk(program, (node: Recorded) =>
    forEachChild(node, (child, key) => {
      if (key === "params") takeInDecorators(child);
      const slot = { key, type: child.type, start: child.start!, end: child.end!, parenStart: parenStartOf(child) };
      if (node[SLOTS]) node[SLOTS].push(slot);
      else node[SLOTS] = [slot];
    }),
  );
}

export const fills = (node: t.Node, slot: Slot | undefined): boolean =>
  slot !== undefined && node.start === slot.start && node.end === slot.end && node.type === slot.type;

/** A node or a comment that a pass made, and that has no text yet. */
export const isFresh = ({ start }: t.Node | t.Comment): boolean => start == null;

/** The nodes whose text is no longer the original's, because of a change in them or below them. */
export function findChanged(program: t.Program): Set<t.Node> {
  const changed = new Set<t.Node>();
  const nodes: t.Node[] = [program];
  const parents = [-1];
  for (let at = 0; at < nodes.length; at++) {
    const node = nodes[at]!;
    const slots = slotsOf(node);
    let count = 0;
    forEachChild(node, (child) => {
      if (!fills(child, slots[count++]) || child.leadingComments?.some(isFresh)) changed.add(node);
      nodes.push(child);
      parents.push(at);
    });
    if (count !== slots.length || isFresh(node)) changed.add(node);
  }
  for (let at = nodes.length - 1; at > 0; at--) if (changed.has(nodes[at]!)) changed.add(nodes[parents[at]!]!);
  return changed;
}

/** The first node in a subtree that comes from the text. */
export function firstOriginal(node: t.Node): t.Node | undefined {
  let found = isFresh(node) ? undefined : node;
  if (!found) forEachChild(node, (child) => (found ??= firstOriginal(child)));
  return found;
}
