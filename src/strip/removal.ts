import type * as t from "@babel/types";
import { isLicence } from "../effects";

/** Takes nodes out of a list, in place. Their comments go with them, except for licences. */
export function removeFromList(parent: t.Node, list: t.Node[], doomed: ReadonlySet<t.Node>): void {
  const survivors: t.Node[] = [];
  let licences: t.Comment[] = [];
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
      licences.push(...comments.filter(isLicence));
      continue;
    }
    if (licences.length > 0) node.leadingComments = [...licences, ...(node.leadingComments ?? [])];
    licences = [];
    survivors.push(node);
  }
  if (licences.length > 0) parent.innerComments = [...licences, ...(parent.innerComments ?? [])];
  list.length = 0;
  for (const node of survivors) list.push(node);
}
