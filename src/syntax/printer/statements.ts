import type * as t from "@babel/types";
import { isAboutFile, isAnnotation } from "../comments";
import { countBelow } from "../lines";
import type { Original } from "./original";
import { edgeOf, type Edit, type Piece, type Range } from "./pieces";
import { fills, firstOriginal, isFresh, type Slot } from "./slots";

/** An original statement, with the blanks and comments before it, and the comments that end its line. */
interface OriginalStatement {
  readonly slot: Slot;
  readonly lead: Range;
  readonly tail: Range;
  /** Its own statement is still in the list, or another has taken its comments. */
  isTaken: boolean;
}

interface Line {
  readonly lead: string;
  readonly code: Piece;
  readonly tail: string;
  readonly origin: number | undefined;
}

/** Prints one list of statements or class members. A new statement gets the comments of the one that it stands in for. */
export class StatementList {
  readonly indentation: string;
  readonly #places: OriginalStatement[] = [];
  readonly #starts: number[];
  readonly #printedComments = new Set<t.Comment>();

  constructor(
    private readonly original: Original,
    slots: readonly Slot[],
    limit: number,
    /** `isAtHome` says that the statement's own comments stand before it. */
    private readonly print: (node: t.Node, isAtHome: boolean) => Piece,
  ) {
    const first = slots[0]!.start;
    // A licence stays at the top, whichever statement comes first.
    const opening = { start: original.skipBack(first, limit), end: first };
    let start = original.commentsIn(opening).findLast(isAboutFile)?.end ?? opening.start;
    for (const slot of slots) {
      const tail = { start: slot.end, end: original.endOfLine(slot.end) };
      this.#places.push({ slot, lead: { start, end: slot.start }, tail, isTaken: false });
      start = tail.end;
    }
    this.#starts = slots.map((slot) => slot.start);
    this.indentation = /\n([ \t]*)$/.exec(this.#text(opening))?.[1] ?? "";
  }

  /** The edit that turns the original statements into these. */
  edit(nodes: readonly t.Node[]): Edit {
    const { original } = this;
    const [first, last] = [this.#places[0]!, this.#places.at(-1)!];
    for (const node of nodes) if (fills(node, this.#placeOf(node)?.slot)) this.#placeOf(node)!.isTaken = true;
    const lines = nodes.map((node) => this.#line(node, this.indentation, true));
    const opening = /^\s*/.exec(this.#text(first.lead))![0];
    const lasting = this.#places
      .flatMap(({ isTaken, lead }) => (isTaken ? [] : original.commentsIn(lead).filter(isAboutFile)))
      .map((comment) => this.#text(comment as Range) + original.lineBreak + this.indentation);
    const lead = opening + lasting.join("") + (lines[0]?.lead.trimStart() ?? "");
    const isEmptied = lines.length === 0 && lasting.length === 0;
    lines[0] = { code: "", tail: "", origin: undefined, ...lines[0], lead: isEmptied ? "" : lead };

    const { code, tail } = lines.at(-1)!;
    const isClosed = original.endsWithSemicolon(code) || (edgeOf(code, "last") as Range).end === last.slot.end;
    const isAtEndOfLine = /^[\r\n]?$/.test(original.text[last.tail.end] ?? "");
    const closing = isAtEndOfLine ? "" : tail ? original.lineBreak : isClosed ? "" : ";";
    // A quote just before the first statement ends a directive with no semicolon, such as `"use strict"`.
    const before = /["']/.test(original.text[first.lead.start - 1] ?? "") ? { start: 0, end: first.lead.start } : ";";
    return {
      start: first.lead.start,
      end: last.tail.end,
      piece: [this.#join(lines, before, this.indentation), closing],
    };
  }

  /** The inside of a new block, whose statements may come from this list. */
  block(nodes: readonly t.Node[], indentation: string): Piece {
    const lines = nodes.map((node) => this.#line(node, indentation, false));
    const closing = lines.at(-1)?.tail || !this.original.isMinified ? this.original.lineBreak : "";
    return [this.#join(lines, ";", indentation), closing];
  }

  #text({ start, end }: Range): string {
    return this.original.text.slice(start, end);
  }

  #placeOf(node: t.Node | undefined): OriginalStatement | undefined {
    return node && !isFresh(node) ? this.#places[countBelow(this.#starts, node.start! + 1) - 1] : undefined;
  }

  #line(node: t.Node, indentation: string, isOutermost: boolean): Line {
    const { original } = this;
    const source = firstOriginal(node);
    const place = this.#placeOf(source);
    const newLine = original.isMinified ? "" : original.lineBreak + indentation;
    const isAtHome = isOutermost && fills(node, place?.slot);
    let [lead, tail] = [newLine, ""];
    if (place && (isAtHome || !place.isTaken)) {
      place.isTaken = true;
      lead = isAtHome ? this.#text(place.lead) : original.withoutAnnotations(place.lead);
      if (!isOutermost) lead = lead.replace(/\n(?![\r\n])/g, `\n${indentation.slice(this.indentation.length)}`);
      if (!lead.includes("\n") && (place === this.#places[0] || !isOutermost)) lead = newLine + lead.trimStart();
      tail = this.#text(place.tail);
    }
    // Prints the comments of a declarator or a comma's operand that has become a statement of its own.
    for (const comment of isAtHome || !place ? [] : (source!.leadingComments ?? [])) {
      const isInside = !isFresh(comment) && comment.start! > place!.slot.start;
      if (!isInside || isAnnotation(comment.value) || this.#printedComments.has(comment)) continue;
      if (
        source!.type !== "VariableDeclarator" &&
        !/[,;{}:]/.test(original.text[original.skipBack(comment.start!, 0) - 1]!)
      ) {
        continue;
      }
      this.#printedComments.add(comment);
      lead += this.#text(comment as Range) + original.lineBreak + indentation;
    }
    return { lead, code: this.print(node, isAtHome), tail, origin: source?.start ?? undefined };
  }

  #join(lines: readonly Line[], before: Piece, indentation: string): Piece {
    const { original } = this;
    let previous: Pick<Line, "code" | "tail"> = { code: before, tail: "" };
    return lines.map((line) => {
      const { code, tail, origin } = line;
      const lead =
        previous.tail && !/^[\r\n]/.test(line.lead)
          ? original.lineBreak + indentation + line.lead.trimStart()
          : line.lead;
      // With no semicolon between them, `a` and `(b)` would become the call `a(b)`, and a block the body of
      // `declare function f()`.
      const isOpen = !original.endsWithSemicolon(previous.code) && !this.#wereNeighbours(previous.code, code);
      const isOnNewLine = lead.includes("\n");
      const mayContinue = /^[([{`+\-/*<]/.test(original.opening(code));
      previous = line;
      const mark = origin === undefined ? "" : { start: origin, end: origin };
      return [
        isOpen && !isOnNewLine ? ";" : "",
        lead,
        isOpen && isOnNewLine && mayContinue ? ";" : "",
        mark,
        code,
        tail,
      ];
    });
  }

  #wereNeighbours(earlier: Piece, later: Piece): boolean {
    const [last, first] = [edgeOf(earlier, "last"), edgeOf(later, "first")];
    return typeof last === "object" && typeof first === "object" && this.original.skipForward(last.end) === first.start;
  }
}
