import type * as t from "@babel/types";
import { isAnnotation } from "../comments";
import { countBelow } from "../lines";
import { edgeOf, type Piece, type Range } from "./pieces";
import type { Slot } from "./slots";

const LONGEST_READABLE_LINE = 300;

/** The text that was parsed: its style, and the blanks, comments and parentheses that the tree leaves out. */
export class Original {
  readonly lineBreak: string;
  readonly indent: string;
  readonly quote: string;
  readonly isMinified: boolean;
  readonly #starts: readonly number[];

  constructor(
    readonly text: string,
    private readonly comments: readonly t.Comment[],
  ) {
    this.#starts = comments.map(({ start }) => start!);
    this.lineBreak = /\r?\n/.exec(text)?.[0] ?? "\n";
    this.indent = /\{\r?\n(\t| +)[^\s*]/.exec(text)?.[1] ?? "  ";
    this.quote = /\bfrom\s*(["'])/.exec(text)?.[1] ?? '"';
    this.isMinified = text.length / text.split("\n").length > LONGEST_READABLE_LINE;
  }

  commentsIn({ start, end }: Range): t.Comment[] {
    return this.comments.slice(countBelow(this.#starts, start), countBelow(this.#starts, end));
  }

  /** Where the blanks and comments before an offset begin. */
  skipBack(offset: number, limit: number): number {
    for (;;) {
      const comment = this.comments[countBelow(this.#starts, offset) - 1];
      if (offset <= limit) return limit;
      if (comment && comment.end! >= offset) offset = comment.start!;
      else if (/\s/.test(this.text[offset - 1]!)) offset--;
      else return offset;
    }
  }

  /** Where the blanks and comments after an offset end. */
  skipForward(offset: number, blank = /\s/): number {
    for (;;) {
      const comment = this.comments[countBelow(this.#starts, offset)];
      if (comment?.start === offset) offset = comment.end!;
      else if (blank.test(this.text[offset] ?? "")) offset++;
      else return offset;
    }
  }

  /** Takes in the comments that follow on the same line, if nothing else does. */
  endOfLine(end: number): number {
    const next = this.skipForward(end, /[ \t]/);
    return /^[\r\n]?$/.test(this.text[next] ?? "") && this.commentsIn({ start: end, end: next }).length > 0
      ? next
      : end;
  }

  withParentheses({ start, end, parenStart = start }: Slot): Range {
    for (let open = parenStart; open < start; open = this.skipForward(open + 1)) end = this.skipForward(end) + 1;
    return { start: parenStart, end };
  }

  /** The text without its pure annotations. One that was left behind would apply to whatever code is printed next. */
  withoutAnnotations(range: Range): string {
    let [text, from] = ["", range.start];
    for (const { start, end } of this.commentsIn(range).filter(({ value }) => isAnnotation(value))) {
      text += this.text.slice(from, start);
      from = Math.min(range.end, end! + /^\s*/.exec(this.text.slice(end, range.end))![0].length);
    }
    return text + this.text.slice(from, range.end);
  }

  /** The start of the code in a piece. */
  opening(piece: Piece): string {
    const edge = edgeOf(piece, "first") ?? "";
    return typeof edge === "string" ? edge : this.text.slice(edge.start, Math.min(edge.end, edge.start + 10));
  }

  endsWithSemicolon(piece: Piece): boolean {
    const edge = edgeOf(piece, "last") ?? ";";
    return typeof edge === "string" ? edge.endsWith(";") : this.text[edge.end - 1] === ";";
  }
}
