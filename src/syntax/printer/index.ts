import type * as t from "@babel/types";
import { isAnnotation } from "../comments";
import { contains } from "../walk";
import { needsParentheses, opensStatement, printFresh, type Context } from "./fresh";
import { Original } from "./original";
import { edited, joined, mappingsOf, textOf, type Edit, type Mappings, type Piece, type Range } from "./pieces";
import { fills, findChanged, isFresh, parenStartOf, slotsOf, type Slot } from "./slots";
import { StatementList } from "./statements";

// Prints a changed tree by editing the text that it came from, so a diff shows only what a pass changed.
// Annotations travel with their nodes, and so do the comments inside an expression that is replaced. All others stay where they are.

export { recordSlots } from "./slots";

export interface Reprinted {
  readonly code: string;
  readonly mappings: () => Mappings;
}

/** `files` were parsed from the text, or from parts of it, and given to `recordSlots` before they changed. */
export function reprint(source: string, files: readonly t.File[]): Reprinted {
  const comments = files.flatMap((file) => file.comments ?? []);
  const text = withCommentsAsTheyAre(source, comments);
  const original = new Original(text, comments);
  const edits = files.map(({ program }): Edit => {
    return {
      start: program.start!,
      end: program.end!,
      piece: new Printer(original, findChanged(program)).print(program),
    };
  });
  const piece = edited({ start: 0, end: text.length }, edits);
  return { code: textOf(piece, text), mappings: () => mappingsOf(piece, text) };
}

/** A pass may blank out words of a comment, or set `ignore` on it, as for Babel's generator. No offset moves. */
function withCommentsAsTheyAre(text: string, comments: readonly t.Comment[]): string {
  const edits = comments.flatMap(({ start, end, value, ignore }): Edit[] => {
    if (ignore === undefined) return [];
    const [from, to] = ignore ? [start!, end!] : [start! + 2, start! + 2 + value.length];
    return [{ start: from, end: to, piece: ignore ? text.slice(from, to).replace(/./g, " ") : value }];
  });
  return edits.length > 0 ? textOf(edited({ start: 0, end: text.length }, edits), text) : text;
}

const isStatement = ({ type }: t.Node) => /(Statement|Declaration)$/.test(type);

const isOperation = (node: t.Node) => node.type === "BinaryExpression" || node.type === "LogicalExpression";
const isInOperator = (node: t.Node) => node.type === "BinaryExpression" && node.operator === "in";

/** Before an expression it is on one line, since a line break after `return` would end the statement. */
const blockComment = (value: string, mayBreak = false) =>
  `/*${(mayBreak ? value : value.replace(/\s*[\r\n]\s*/g, " ")).replaceAll("*/", "* /")}*/`;

class Printer implements Context {
  readonly quote: string;
  /** The innermost of the original lists that are being printed, and the indentation of the statement at hand. */
  #list: StatementList | undefined;
  #indentation = "";
  /** The text of the expression that is being replaced. Its comments go with the parts of it that stay. */
  #replaced: Range | undefined;
  /** In the first part of a `for`, a bare `in` would make it a `for…in`. */
  #isInLoopHead = false;
  readonly #printedLinks = new Map<t.Node, Piece>();

  constructor(
    private readonly original: Original,
    private readonly changed: ReadonlySet<t.Node>,
  ) {
    this.quote = original.quote;
  }

  print(node: t.Node): Piece {
    if (!this.changed.has(node)) return node as Range;
    if (this.#printedLinks.has(node)) return this.#printedLinks.get(node)!;
    // `a || b || c` nests to the left, and a long one would overflow the stack. So it is printed from the inside out.
    const links: t.Node[] = [];
    for (
      let link = node;
      isOperation(link) && isOperation(link.left) && this.changed.has(link.left);
      link = link.left
    ) {
      if (this.#printedLinks.has(link.left)) break;
      links.push(link.left);
    }
    for (const link of links.reverse()) this.#printedLinks.set(link, this.print(link));
    return isFresh(node) || mustStartOver(node) ? printFresh(node, this) : this.#patch(node);
  }

  child(node: t.Node, parent: t.Node, key: string): Piece {
    const hadParentheses = !isFresh(node) && parenStartOf(node) !== undefined;
    const after = node.trailingComments?.filter((comment) => this.#isLeftBehind(comment)) ?? [];
    const piece = [this.#comments(node, false), this.print(node), after.map(({ value }) => blockComment(value))];
    const isEnclosed =
      hadParentheses ||
      needsParentheses(node, parent, key) ||
      this.#isMisread(piece, node, parent, key) ||
      (this.#isInLoopHead && node.type.endsWith("Expression") && contains(node, isInOperator));
    return isEnclosed ? ["(", piece, ")"] : piece;
  }

  block(statements: readonly t.Node[]): Piece {
    const [first] = statements;
    if (!first) return "{}";
    if (statements.length === 1 && isFresh(first) && first.type === "ReturnStatement") {
      return ["{ ", this.print(first), " }"];
    }
    // To indent a statement of many lines would put each in the diff, and change the text of its templates.
    const outer = this.#indentation;
    const isLong = statements.some(({ loc }) => loc && loc.start.line !== loc.end.line);
    this.#indentation = isLong ? outer : outer + this.original.indent;
    const inside = this.#list!.block(statements, this.#indentation);
    this.#indentation = outer;
    return ["{", inside, this.original.isMinified ? "" : outer, "}"];
  }

  #isMisread(piece: Piece, node: t.Node, parent: t.Node, key: string): boolean {
    if (!opensStatement(node, parent, key)) return false;
    const opening = this.original.opening(piece);
    // Vue's compiler looks for the bare object of `export default { … }`.
    const opensBlock = opening.startsWith("{") && parent.type !== "ExportDefaultDeclaration";
    return opensBlock || /^(function|class|let|async)\b/.test(opening);
  }

  /** `isAtHome` means that the node has not moved, so its original comments are already in the text before it. */
  #comments(node: t.Node, isAtHome: boolean): Piece {
    const due = (node.leadingComments ?? []).filter(
      (comment) => isFresh(comment) || (!isAtHome && (isAnnotation(comment.value) || this.#isLeftBehind(comment))),
    );
    const gap = isStatement(node) && !this.original.isMinified ? " " : "";
    return due.map(({ value }) => blockComment(value, isStatement(node)) + gap);
  }

  /** Bundlers act on some of these, as in `import(a ? /* webpackChunkName: "b" *\/ b : c)`. */
  #isLeftBehind({ start, end, value, ignore }: t.Comment): boolean {
    const range = this.#replaced;
    return range !== undefined && range.start <= start! && end! <= range.end && !ignore && !isAnnotation(value);
  }

  #patch(node: t.Node): Piece {
    const slots = slotsOf(node);
    const isShorthand = node.type === "ObjectProperty" && slots[0]!.start === slots[1]!.start;
    const edits = [...new Set(slots.map(({ key }) => key))].flatMap((key) => {
      const own = slots.filter((slot) => slot.key === key);
      const now = (node as unknown as Record<string, t.Node | null | (t.Node | null)[]>)[key];
      if (node.type === "ForStatement" && key === "init") return this.#fillLoopHead(node, own[0]!);
      if (!Array.isArray(now)) return isShorthand && key === "key" ? [] : this.#fill(node, own[0]!, now);
      const children = now.filter((child) => child !== null);
      if (key === "body" || key === "consequent" || key === "cases") return this.#editStatements(node, own, children);
      if (children.length === own.length) return own.map((slot, at) => this.#fill(node, slot, children[at]));
      if (key !== "children") return this.#editList(node, own, children);
      return { start: own[0]!.start, end: own.at(-1)!.end, piece: children.map((child) => this.print(child)) };
    });
    const key = isShorthand && !node.shorthand ? [node.key as Range, ": "] : "";
    return [key, edited(node as Range, edits)];
  }

  #fillLoopHead(loop: t.ForStatement, slot: Slot): Edit {
    const outer = this.#isInLoopHead;
    this.#isInLoopHead = true;
    const edit = this.#fill(loop, slot, loop.init);
    this.#isInLoopHead = outer;
    return edit;
  }

  #fill(parent: t.Node, slot: Slot, node: t.Node | null | undefined): Edit {
    const { original } = this;
    const { key, start, end } = slot;
    if (!node) return { start, end, piece: "" };
    // `return(a)?b:c` must not become `returnb`, nor `a/f()` open a line comment.
    const apart = (at: number) => (key !== "children" && /[\w$/]/.test(original.text[at] ?? "") ? " " : "");
    if (fills(node, slot)) {
      const comments = this.#comments(node, true) as Piece[];
      const piece = [comments.length > 0 ? apart(start - 1) : "", comments, this.print(node)];
      const isMisread =
        this.changed.has(node) && slot.parenStart === undefined && this.#isMisread(piece, node, parent, key);
      return { start, end, piece: isMisread ? ["(", piece, ")"] : piece };
    }
    const lead = { start: key === "children" ? start : original.skipBack(start, parent.start!), end: start };
    // With no braces, `if (a) if (b) f();` would take the `else` that follows.
    const needsBraces = isStatement(node) && node.type !== "BlockStatement";
    const outer = this.#replaced;
    this.#replaced = isStatement(node) ? undefined : slot;
    const piece = needsBraces ? ["{ ", this.print(node), " }"] : this.child(node, parent, key);
    this.#replaced = outer;
    const before = original.withoutAnnotations(lead) || apart(lead.start - 1);
    return { start: lead.start, end, piece: [before, { start, end: start }, piece, apart(end)] };
  }

  #editStatements(parent: t.Node, slots: readonly Slot[], nodes: readonly t.Node[]): Edit {
    const outer = [this.#list, this.#indentation] as const;
    const print = (node: t.Node, isAtHome: boolean) => [this.#comments(node, isAtHome), this.print(node)];
    this.#list = new StatementList(this.original, slots, parent.start!, print);
    this.#indentation = this.#list.indentation;
    const edit = this.#list.edit(nodes);
    [this.#list, this.#indentation] = outer;
    return edit;
  }

  /** A list with commas, or of JSX attributes, that has lost some of its items. */
  #editList(parent: t.Node, slots: readonly Slot[], nodes: readonly t.Node[]): Edit {
    const { original } = this;
    const { key } = slots[0]!;
    const byStart = new Map(slots.map((slot) => [slot.start, slot]));
    const leadOf = (slot: Slot) => {
      const end = original.withParentheses(slot).start;
      return { start: original.skipBack(end, parent.start!), end };
    };
    const { start } = leadOf(slots[0]!);
    const opening = /^\s*/.exec(original.text.slice(start, slots[0]!.start))![0];
    const items = nodes.map((node, at) => {
      const slot = byStart.get(node.start!);
      const isAtHome = fills(node, slot);
      const lead = isAtHome ? textOf(leadOf(slot!), original.text) : " ";
      const spaced =
        (at === 0 ? opening + lead.trimStart() : lead) || (/^(attributes|declarations)$/.test(key) ? " " : "");
      return [
        spaced,
        isAtHome
          ? edited(original.withParentheses(slot!), [this.#fill(parent, slot!, node)])
          : this.child(node, parent, key),
      ];
    });
    const { end } = original.withParentheses(slots.at(-1)!);
    const comma = original.skipForward(end);
    const isEmptied = nodes.length === 0 && original.text[comma] === ",";
    return { start, end: isEmptied ? comma + 1 : end, piece: joined(items, key === "attributes" ? "" : ",") };
  }
}

/** Must the node be printed anew? Its text cannot be edited if children overlap, as in `export { a }`, or a list was empty. */
function mustStartOver(node: t.Node): boolean {
  const hadNone = (key: string) => !slotsOf(node).some((slot) => slot.key === key);
  switch (node.type) {
    case "ImportDeclaration":
    case "ExportSpecifier":
      return true;
    case "ArrayExpression":
      return node.elements.includes(null) && node.elements.filter(Boolean).length < slotsOf(node).length;
    case "BlockStatement":
      return hadNone("body");
    case "SwitchCase":
      return hadNone("consequent") && node.consequent.length > 0;
    default:
      return false;
  }
}
