import type * as t from "@babel/types";
import { isAboutFile } from "./comments";

/** Takes nodes out of a list, in place. Their comments go with them, except those about the whole file. */
export function removeFromList(parent: t.Node, list: t.Node[], doomed: ReadonlySet<t.Node>): void {
  const survivors: t.Node[] = [];
  let lasting: t.Comment[] = [];
  for (const node of list) {
    // A hole in an array.
    if (!node) {
      survivors.push(node);
      continue;
    }
    const previous = survivors.at(-1);
    if (doomed.has(node)) {
      // The parser attaches a comment to the nodes on both sides of it.
      const comments = node.leadingComments ?? [];
      if (previous?.trailingComments) {
        previous.trailingComments = previous.trailingComments.filter((comment) => !comments.includes(comment));
      }
      lasting.push(...comments.filter(isAboutFile));
      continue;
    }
    if (lasting.length > 0) node.leadingComments = [...lasting, ...(node.leadingComments ?? [])];
    lasting = [];
    survivors.push(node);
  }
  if (lasting.length > 0) parent.innerComments = [...lasting, ...(parent.innerComments ?? [])];
  list.length = 0;
  for (const node of survivors) list.push(node);
}
