import type * as t from "@babel/types";
import { forEachChild } from "./walk";

/** The nodes that enclose a comment, outermost first, and the first node that starts after it in the innermost. */
export function surroundingsOf(program: t.Program, { start, end }: t.Comment): { path: t.Node[]; next?: t.Node } {
  const path: t.Node[] = [program];
  let next: t.Node | undefined;
  for (const node of path) {
    let inner: t.Node | undefined;
    next = undefined;
    forEachChild(node, (child) => {
      if (child.start == null) return;
      if (child.start <= start! && end! <= child.end!) inner = child;
      else if (child.start >= end! && child.start < (next?.start ?? Infinity)) next = child;
    });
    if (inner) path.push(inner);
  }
  return { path, next };
}

/** React Native's parser for Flow lists the comments, and attaches none. This attaches those that mean something to us. */
export function attachComments({ program, comments }: t.File, pattern: RegExp): void {
  for (const comment of comments ?? []) {
    if (!pattern.test(comment.value) || comment.start === undefined) continue;
    const { path, next } = surroundingsOf(program, comment);
    const inner = path.at(-1)!;
    const attached = next
      ? (next.leadingComments ??= [])
      : inner.type === "JSXEmptyExpression"
        ? (inner.innerComments ??= [])
        : undefined;
    if (attached && !attached.some(({ start }) => start === comment.start)) attached.push(comment);
  }
}
