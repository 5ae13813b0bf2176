import type { Work } from "./work";

function entry<Key, Item>(map: Map<Key, Set<Item>>, key: Key): Set<Item> {
  let set = map.get(key);
  if (!set) map.set(key, (set = new Set()));
  return set;
}

/**
 * Tracks which names hold which owners' objects, and which of them have not yet seen the latest write.
 * After `const outer = { inner }; inner.set = true;` a minifier sees no reader of the second statement
 * unless `outer` is made to depend on it.
 */
export class Holders {
  /** The work done so far, which the caller bounds. */
  cost = 0;
  readonly #lastWrite = new Map<string, number>();
  readonly #ownersHeldBy = new Map<string, Set<string>>();
  readonly #upToDate = new Map<string, Set<string>>();
  readonly #behind = new Map<string, Set<string>>();
  /** For each holder that is behind, the owners that it is behind on. */
  readonly awaited = new Map<string, Set<string>>();

  constructor(
    work: readonly Work[],
    private readonly canFollow: (name: string) => boolean,
  ) {
    work.forEach(({ fact }, at) => fact.mutated.forEach((owner) => this.#lastWrite.set(owner, at)));
  }

  holdersBehind(owner: string): string[] {
    return [...(this.#behind.get(owner) ?? [])];
  }

  /** A step has changed the owner's objects. */
  fallBehind(owner: string): void {
    for (const holder of this.#upToDate.get(owner) ?? []) {
      this.cost++;
      if (!this.canFollow(holder)) continue;
      this.#upToDate.get(owner)!.delete(holder);
      entry(this.#behind, owner).add(holder);
      entry(this.awaited, holder).add(owner);
    }
  }

  catchUp(holder: string, owners: Iterable<string>): void {
    const awaited = this.awaited.get(holder);
    if (!awaited) return;
    for (const owner of owners) {
      if (!awaited.delete(owner)) continue;
      this.#behind.get(owner)!.delete(holder);
      entry(this.#upToDate, owner).add(holder);
    }
    if (awaited.size === 0) this.awaited.delete(holder);
  }

  /** The unit at this position may have put anything that it read into any of its holders. */
  absorb({ fact }: Work, at: number): void {
    if (fact.holders.length === 0 || this.#lastWrite.size === 0) return;
    const owners = new Set<string>();
    const consider = (name: string) => {
      this.cost++;
      if ((this.#lastWrite.get(name) ?? 0) > at) owners.add(name);
    };
    for (const name of fact.reads) {
      consider(name);
      this.#ownersHeldBy.get(name)?.forEach(consider);
    }

    for (const holder of fact.holders) {
      const news = [...owners].filter((owner) => owner !== holder && !this.#ownersHeldBy.get(holder)?.has(owner));
      if (news.length === 0) continue;
      // Whoever holds a container holds what is put into it.
      const containers = fact.mutated.has(holder)
        ? [...(this.#upToDate.get(holder) ?? []), ...this.holdersBehind(holder)]
        : [];
      for (const name of [holder, ...containers]) for (const owner of news) this.#hold(name, owner);
    }
  }

  #hold(holder: string, owner: string): void {
    this.cost++;
    const owners = entry(this.#ownersHeldBy, holder);
    if (holder === owner || owners.has(owner)) return;
    owners.add(owner);
    entry(this.#upToDate, owner).add(holder);
  }
}
