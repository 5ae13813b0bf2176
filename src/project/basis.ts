/**
 * What an answer rests on: the state in which it found some paths, and the bases of the answers that it used.
 * Those are shared and not copied, so that each is checked once however many answers rest on it.
 */
export class Basis {
  /** A folder's stamp changes when a file comes or goes. */
  readonly stamps = new Map<string, string>();
  readonly parts = new Set<Basis>();
  /** The last snapshot in which all of it held. */
  #heldIn: symbol | undefined;

  /** Is every path still as it was found? `stampOf` is the view of the snapshot with that `id`. */
  holdsIn(id: symbol, stampOf: (path: string) => string): boolean {
    if (this.#heldIn === id) return true;
    const unchecked = new Set<Basis>([this]);
    for (const { stamps, parts } of unchecked) {
      for (const [path, stamp] of stamps) if (stampOf(path) !== stamp) return false;
      for (const part of parts) if (part.#heldIn !== id) unchecked.add(part);
    }
    for (const basis of unchecked) basis.#heldIn = id;
    return true;
  }

  /** The files that it rests on, through its parts too. */
  get files(): Set<string> {
    const files = new Set<string>();
    const reached = new Set<Basis>([this]);
    for (const { stamps, parts } of reached) {
      for (const [path, stamp] of stamps) if (isFileStamp(stamp)) files.add(path);
      for (const part of parts) reached.add(part);
    }
    return files;
  }
}

export const isFileStamp = (stamp: string): boolean => /^\d/.test(stamp);

/** Answers that last for the process. Each is checked against the disk before a snapshot uses it. */
export type Memory<Value> = Map<string, { readonly value: Value; readonly basis: Basis }>;
