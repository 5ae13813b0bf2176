import type * as t from "@babel/types";
import { countBelow } from "./lines";
import { forEachChild, perNode } from "./walk";

export interface Surroundings {
  /** The nodes that enclose a comment, outermost first. */
  readonly path: readonly t.Node[];
  /** The first node that starts after it in the innermost. */
  readonly next: t.Node | undefined;
}

function childrenInOrder(node: t.Node): { children: t.Node[]; starts: number[] } {
  const children: t.Node[] = [];
  forEachChild(node, (child) => child.start != null && children.push(child));
  children.sort((a, b) => a.start! - b.start!);
  return { children, starts: children.map(({ start }) => start!) };
}

/** Finds where comments stand in a tree that does not change meanwhile. */
export function surroundingsIn(program: t.Program): (comment: t.Comment) => Surroundings {
  const childrenOf = perNode(childrenInOrder);
  return ({ start, end }) => {
    for (const path: t.Node[] = [program]; ;) {
      const { children, starts } = childrenOf(path.at(-1)!);
      const at = countBelow(starts, start! + 1);
      const before = children[at - 1];
      if (!before || before.end! < end!) return { path, next: children[at] };
      path.push(before);
    }
  };
}

/** React Native's parser for Flow lists the comments, and attaches none. This attaches those that mean something to us. */
export function attachComments({ program, comments }: t.File, pattern: RegExp): void {
  const surroundingsOf = surroundingsIn(program);
  for (const comment of comments ?? []) {
    if (!pattern.test(comment.value) || comment.start === undefined) continue;
    const { path, next } = surroundingsOf(comment);
    const inner = path.at(-1)!;
    const attached = next
      ? (next.leadingComments ??= [])
      : inner.type === "JSXEmptyExpression"
        ? (inner.innerComments ??= [])
        : undefined;
    if (attached && !attached.some(({ start }) => start === comment.start)) attached.push(comment);
  }
}
