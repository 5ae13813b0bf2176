import type * as t from "@babel/types";
import type { MagicString } from "magic-string";
import { countBelow, isAboutFile, walk } from "../../syntax";

/** Takes dead code out of a chunk's text. What is left is never longer, and is not printed again. */
export function removeFromText(text: MagicString, program: t.Program, deadNodes: Iterable<t.Node>): void {
  const dead = new Set(deadNodes);
  const offsets = [...dead].map(({ start }) => start!).sort((a, b) => a - b);
  const holdsDeadCode = ({ start, end }: t.Node) => firstFrom(offsets, start!) < end!;

  /** A statement goes with the last of its parts. */
  const isGone = (node: t.Node): boolean => {
    if (dead.has(node)) return true;
    if (node.type === "ExpressionStatement") return isGone(node.expression);
    if (node.type === "SequenceExpression") return node.expressions.every(isGone);
    return node.type === "VariableDeclaration" && node.declarations.every(isGone);
  };

  const erase = (node: t.Node, standIn: string) => {
    // An annotation that stayed would speak for the next call.
    for (const comment of node.leadingComments ?? []) {
      if (comment.start !== undefined && !isAboutFile(comment)) text.remove(comment.start, comment.end!);
    }
    if (standIn) text.update(node.start!, node.end!, standIn);
    else text.remove(node.start!, node.end!);
  };

  const fromStatements = (statements: readonly t.Node[]) => {
    let previous: t.Node | undefined;
    for (const node of statements) {
      // Without its semicolon, `a \n dead; \n (b)` would become the call `a(b)`.
      const isOpenEnded =
        previous !== undefined &&
        text.original[previous.end! - 1] !== ";" &&
        !/(Function|Class)Declaration|Method$/.test(previous.type);
      if (isGone(node)) erase(node, isOpenEnded ? ";" : "");
      previous = isGone(node) ? undefined : node;
    }
  };

  const fromCommaList = (items: readonly (t.Node | null)[]) => {
    const last = items.findLastIndex((item) => !item || !dead.has(item));
    items.forEach((item, at) => {
      if (!item || !dead.has(item)) return;
      const next = items[at + 1];
      if (at < last) text.remove(item.start!, next?.start ?? item.end!);
      else if (at === last + 1) {
        text.remove(items[last]?.end ?? item.start!, endOfList(text.original, items.at(-1)!.end!, last < 0));
      }
    });
  };

  walk(program, (node) => {
    if (!holdsDeadCode(node) || isGone(node)) return false;
    if (node.type === "SequenceExpression") for (const operand of node.expressions.filter(isGone)) erase(operand, "0");
    else if (node.type === "SwitchCase") fromStatements(node.consequent);
    else if ("body" in node && Array.isArray(node.body)) fromStatements(node.body);
    else if (node.type === "VariableDeclaration") fromCommaList(node.declarations);
    else if (node.type === "ObjectExpression") fromCommaList(node.properties);
    else if (node.type === "ArrayExpression") fromCommaList(node.elements);
    else if ("specifiers" in node) {
      fromCommaList(node.specifiers!.filter(({ type }) => type !== "ImportDefaultSpecifier"));
    } else if (node.type === "LogicalExpression") {
      if (isGone(node.right)) erase(node.right, "0");
    } else for (const branch of branchesOf(node).filter(isGone)) erase(branch, ";");
    return true;
  });
}

/** The places that must hold a statement. */
function branchesOf(node: t.Node): t.Node[] {
  if (node.type === "IfStatement") return node.alternate ? [node.consequent, node.alternate] : [node.consequent];
  return node.type.endsWith("Statement") && "body" in node ? [node.body as t.Node] : [];
}

const BLANK = /\s+|\/\*[^]*?\*\/|\/\/.*/y;

/** A list that loses every item must lose its trailing comma too. */
function endOfList(code: string, end: number, isEmptied: boolean): number {
  let at = (BLANK.lastIndex = end);
  while (BLANK.test(code)) at = BLANK.lastIndex;
  return isEmptied && code[at] === "," ? at + 1 : end;
}

/** The first of the sorted numbers that is at least `least`. */
function firstFrom(sorted: readonly number[], least: number): number {
  return sorted[countBelow(sorted, least)] ?? Infinity;
}
