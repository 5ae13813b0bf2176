/** The offset at which each line starts. */
export function lineStartsOf(text: string): number[] {
  const starts = [0];
  for (const { index, 0: end } of text.matchAll(/\r\n|[\n\r\u2028\u2029]/g)) starts.push(index + end.length);
  return starts;
}

/** How many of the sorted numbers are less than the bound. */
export function countBelow(sorted: readonly number[], bound: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle]! < bound) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The line counts from 1 and the column from 0, as in Babel's trees. */
export function positionAt(lineStarts: readonly number[], offset: number): { line: number; column: number } {
  const line = countBelow(lineStarts, offset + 1);
  return { line, column: offset - lineStarts[line - 1]! };
}
