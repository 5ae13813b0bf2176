import { lineStartsOf, positionAt } from "../lines";

/** A stretch of the original text. An empty one says where the new text after it comes from. */
export interface Range {
  readonly start: number;
  readonly end: number;
}

/** Output: new text, original text, or several pieces in a row. */
export type Piece = string | Range | readonly Piece[];

/** A piece that takes the place of a range. */
export interface Edit extends Range {
  readonly piece: Piece;
}

const isList = (piece: Piece): piece is readonly Piece[] => Array.isArray(piece);

export const joined = (pieces: readonly Piece[], separator: string): Piece =>
  pieces.map((piece, at) => (at > 0 ? [separator, piece] : piece));

/** The range, with the edits made. */
export function edited({ start, end }: Range, edits: readonly Edit[]): Piece {
  const pieces: Piece[] = [];
  for (const edit of edits.toSorted((a, b) => a.start - b.start)) {
    pieces.push({ start, end: edit.start }, edit.piece);
    start = edit.end;
  }
  return [pieces, { start, end }];
}

/** The first or the last bit of code in a piece. */
export function edgeOf(piece: Piece, side: "first" | "last"): string | Range | undefined {
  if (typeof piece === "string") return /^\s*($|\/\*)/.test(piece) ? undefined : piece;
  if (!isList(piece)) return piece.end > piece.start ? piece : undefined;
  for (const part of side === "first" ? piece : piece.toReversed()) {
    const edge = edgeOf(part, side);
    if (edge) return edge;
  }
  return undefined;
}

function forEachLeaf(piece: Piece, visit: (leaf: string | Range) => void): void {
  for (const pending = [piece]; pending.length > 0;) {
    const next = pending.pop()!;
    if (!isList(next)) visit(next);
    else for (let at = next.length - 1; at >= 0; at--) pending.push(next[at]!);
  }
}

export function textOf(piece: Piece, original: string): string {
  let text = "";
  forEachLeaf(piece, (leaf) => (text += typeof leaf === "string" ? leaf : original.slice(leaf.start, leaf.end)));
  return text;
}

/** For each line of the output, its segments in a source map: a column, source 0, and the original line and column. */
export type Mappings = [number, number, number, number][][];

/** Each word and sign maps to itself, and new text to the original text before it. */
export function mappingsOf(piece: Piece, original: string): Mappings {
  const [before, after] = [lineStartsOf(original), lineStartsOf(textOf(piece, original))];
  const mappings: Mappings = after.map(() => []);
  let [offset, origin] = [0, 0];
  forEachLeaf(piece, (leaf) => {
    const isNew = typeof leaf === "string";
    const text = isNew ? leaf : original.slice(leaf.start, leaf.end);
    if (!isNew && text === "") origin = leaf.start;
    for (const { index } of text.matchAll(isNew ? /\S.*/g : /[\w$]+|\S/g)) {
      if (!isNew) origin = leaf.start + index;
      const [from, to] = [positionAt(before, origin), positionAt(after, offset + index)];
      mappings[to.line - 1]!.push([to.column, 0, from.line - 1, from.column]);
    }
    offset += text.length;
  });
  return mappings;
}
