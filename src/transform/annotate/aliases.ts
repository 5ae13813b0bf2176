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
export class Aliases {
  /** The work done so far, which the caller bounds. */
  cost = 0;
  readonly #lastWrite = new Map<string, number>();
  readonly #ownersHeldBy = new Map<string, Set<string>>();
  readonly #upToDate = new Map<string, Set<string>>();
  readonly #behind = new Map<string, Set<string>>();
  /** For each alias, the owners whose latest step it does not depend on yet. */
  readonly awaited = new Map<string, Set<string>>();

  constructor(
    work: readonly Work[],
    private readonly canFollow: (name: string) => boolean,
  ) {
    work.forEach(({ fact }, at) => fact.mutated.forEach((owner) => this.#lastWrite.set(owner, at)));
  }

  aliasesBehind(owner: string): string[] {
    return [...(this.#behind.get(owner) ?? [])];
  }

  /** A step has changed the owner's objects. */
  fallBehind(owner: string): void {
    for (const alias of this.#upToDate.get(owner) ?? []) {
      this.cost++;
      if (!this.canFollow(alias)) continue;
      this.#upToDate.get(owner)!.delete(alias);
      entry(this.#behind, owner).add(alias);
      entry(this.awaited, alias).add(owner);
    }
  }

  catchUp(alias: string, owners: Iterable<string>): void {
    const awaited = this.awaited.get(alias);
    if (!awaited) return;
    for (const owner of owners) {
      if (!awaited.delete(owner)) continue;
      this.#behind.get(owner)!.delete(alias);
      entry(this.#upToDate, owner).add(alias);
    }
    if (awaited.size === 0) this.awaited.delete(alias);
  }

  /** After `const b = f(a)`, `b` may hold `a`, and all that `a` holds. That matters only if a later unit writes to them. */
  absorb({ fact }: Work, at: number): void {
    if (fact.aliases.length === 0 || this.#lastWrite.size === 0) return;
    const owners = new Set<string>();
    const consider = (name: string) => {
      this.cost++;
      if ((this.#lastWrite.get(name) ?? 0) > at) owners.add(name);
    };
    for (const name of fact.reads) {
      consider(name);
      this.#ownersHeldBy.get(name)?.forEach(consider);
    }

    for (const alias of fact.aliases) {
      const news = [...owners].filter((owner) => owner !== alias && !this.#ownersHeldBy.get(alias)?.has(owner));
      if (news.length === 0) continue;
      // After `const c = { list }; list.push(a);` it is not only `list` that holds `a`, but `c` too.
      const containers = fact.mutated.has(alias)
        ? [...(this.#upToDate.get(alias) ?? []), ...this.aliasesBehind(alias)]
        : [];
      for (const name of [alias, ...containers]) for (const owner of news) this.#hold(name, owner);
    }
  }

  #hold(alias: string, owner: string): void {
    this.cost++;
    const owners = entry(this.#ownersHeldBy, alias);
    if (alias === owner || owners.has(owner)) return;
    owners.add(owner);
    entry(this.#upToDate, owner).add(alias);
  }
}
