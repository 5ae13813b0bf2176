import type * as t from "@babel/types";
import { dottedName, walk } from "./walk";

/** A direct `eval` can use any name in scope, unseen. A mere mention, as in `{ "%eval%": eval }`, sees only globals. */
export function findDirectEval(root: t.Node): t.Node | undefined {
  let found: t.Node | undefined;
  walk(root, (node) => {
    // `(eval)(text)` is direct too.
    if (node.type === "CallExpression" && dottedName(node.callee) === "eval") found = node;
    return !found;
  });
  return found;
}
