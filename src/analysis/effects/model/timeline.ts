import type { Budget } from "../limits";
import { unlocked, type Cell } from "./cells";
import { join, type Slots } from "./values";

/** A name for the whole state as it was at one point. */
export interface HeapSnapshot {
  readonly epoch: number;
  readonly position: number;
}

/**
 * There is one heap, and a log of what each write replaced. Any earlier state can be read back from
 * the log, so running both sides of a condition copies nothing, and straight-line code logs next to nothing.
 */
export class Timeline {
  epoch = 1;
  /** Above zero inside `try`, where a handler may see the state after any single write. */
  watchers = 0;
  /** Writes to state that unseen code holds. It learns of them when it next runs. */
  readonly leaks: Omit<Cell, "savedIn">[] = [];
  #cells: Cell[] = [];
  #replaced: Slots[] = [];

  constructor(private readonly budget: Budget) {}

  mark(): HeapSnapshot {
    return { epoch: ++this.epoch, position: this.#cells.length };
  }

  /** Forgets the past. Every earlier snapshot becomes invalid. */
  restart(): HeapSnapshot {
    this.#cells.length = this.#replaced.length = this.watchers = 0;
    return this.mark();
  }

  write(cell: Cell, value: Slots): void {
    if (this.watchers > 0 || (cell.savedIn !== this.epoch && cell.allocation.born !== this.epoch)) {
      unlocked(cell).savedIn = this.epoch;
      this.#cells.push(cell);
      this.#replaced.push(cell.value);
    }
    unlocked(cell).value = value;
    if (cell.allocation.exposure) this.leaks.push({ allocation: cell.allocation, value });
  }

  /** The cells that existed at `snapshot` and have been written since, with what they held then. */
  changedSince({ epoch, position }: HeapSnapshot): Map<Cell, Slots> {
    const past = new Map<Cell, Slots>();
    this.budget.spendWithoutLimit(this.#cells.length - position);
    for (let at = position; at < this.#cells.length; at++) {
      const cell = this.#cells[at]!;
      if (cell.allocation.born < epoch && !past.has(cell)) past.set(cell, this.#replaced[at]!);
    }
    return past;
  }

  /** Goes back. The undoing is itself logged, so later snapshots stay readable. */
  rewind(snapshot: HeapSnapshot): void {
    if (snapshot.position === this.#cells.length) return;
    const past = this.changedSince(snapshot);
    this.epoch++;
    for (const [cell, value] of past) if (cell.value !== value) this.write(cell, value);
  }

  /** Lets the state also be what it was at any of these snapshots, which are in order. */
  merge(snapshots: readonly HeapSnapshot[]): void {
    const end = this.#cells.length;
    this.epoch++;
    snapshots.forEach(({ epoch, position }, index) => {
      const seen = new Set<Cell>();
      this.#mergeEntries(position, snapshots[index + 1]?.position ?? end, (cell) => {
        return cell.allocation.born < epoch && !seen.has(cell) && Boolean(seen.add(cell));
      });
    });
  }

  /** Lets the state also be anything that it has been since `snapshot`. */
  mergeHistory({ position }: HeapSnapshot, includes: (cell: Cell) => boolean = () => true): void {
    this.epoch++;
    this.#mergeEntries(position, this.#cells.length, includes);
  }

  #mergeEntries(start: number, end: number, includes: (cell: Cell) => boolean): void {
    for (let at = start; at < end; at++) {
      const cell = this.#cells[at]!;
      this.budget.spend(cell.value.length);
      if (!includes(cell)) continue;
      const joined = join(cell.value, this.#replaced[at]!);
      if (joined !== cell.value) this.write(cell, joined);
    }
  }
}
