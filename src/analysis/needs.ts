import { indexBy, takeFrom, type Outline, type Unit } from "../syntax";
import type { Fact } from "./effects/facts";

// A bundler that keeps a statement keeps each statement that declares or changes a name which it mentions.

/** The names through which a statement's work can be seen: those that it declares, and those that it changes. */
export const outputsOf = ({ unit, assigned, mutated }: Fact): readonly string[] =>
  assigned.size + mutated.size === 0 ? unit.names : [...new Set([...unit.names, ...assigned, ...mutated])];

/** The names that a statement keeps in a bundle. An import or a list of exports keeps none by itself. */
export const mentionsOf = (unit: Unit, outline: Outline): Iterable<string> =>
  unit.kind === "passive" ? [] : outline.freeNames(unit.node).keys();

/**
 * Adds the roots and all that they need to `needers`, each with the item that needs it on a shortest way from a root.
 * What is there already is not followed again.
 */
export function traceNeeds<Item>(
  roots: Iterable<Item>,
  neededBy: (item: Item) => Iterable<Item>,
  needers = new Map<Item, Item | undefined>(),
): Map<Item, Item | undefined> {
  const pending = [...roots].filter((root) => !needers.has(root) && needers.set(root, undefined));
  for (const item of pending) {
    for (const next of neededBy(item)) if (!needers.has(next) && needers.set(next, item)) pending.push(next);
  }
  return needers;
}

/** Which of one module's statements need which. */
export class Needs<Item extends { readonly unit: Unit }> {
  readonly #producers: Map<string, Item[]>;

  constructor(
    items: readonly Item[],
    outputs: (item: Item) => Iterable<string>,
    private readonly mentions: (item: Item) => Iterable<string>,
  ) {
    this.#producers = indexBy(items, outputs);
  }

  /** The statements that declare or change a name. */
  producersOf(name: string): readonly Item[] {
    return this.#producers.get(name) ?? [];
  }

  /** These statements, and all that a bundler keeps with them. `alsoKept` adds the statements that stay for another reason. */
  closureOf(roots: Iterable<Item>, alsoKept?: (item: Item) => Iterable<Item>): Set<Item> {
    // Each name is followed once, which keeps the search linear.
    const followed = new Set<string>();
    const producersOnce = (name: string) => (followed.has(name) ? [] : (followed.add(name), this.producersOf(name)));
    const neededBy = (item: Item) => [...(alsoKept?.(item) ?? []), ...[...this.mentions(item)].flatMap(producersOnce)];
    return new Set(traceNeeds(roots, neededBy).keys());
  }
}

/**
 * terser drops an unused `[...jobs]`, `{ ...source }` or `source + 1`, whatever the iterator, getter or `valueOf` does.
 * Freeing dead code brings that out: a value loses its last user, or a function is inlined into its last caller.
 * So such a value must keep all the statements that use it, and they theirs. This collects them.
 */
export class NeededUsers {
  readonly names = new Set<string>();
  readonly users = new Set<Fact>();
  #index: Map<string, Fact[]> | undefined;

  constructor(
    private readonly outline: Outline,
    private readonly facts: readonly Fact[],
  ) {}

  /** Adds statements and names that need their users. Returns the statements that this brings in. */
  add(facts: readonly Fact[], names: readonly string[] = []): Iterable<Fact> {
    const usersOf = (fact: Fact) => this.#takeUsers([...outputsOf(fact), ...(fact.hidingCallees ?? [])]);
    const added = [...traceNeeds([...facts, ...this.#takeUsers(names)], usersOf).keys()];
    for (const fact of added) this.users.add(fact);
    return added;
  }

  /** The same for every statement that needs its users. */
  addAll(names: readonly string[]): this {
    this.add(
      this.facts.filter(({ needsUsers }) => needsUsers),
      names,
    );
    return this;
  }

  #takeUsers(names: readonly string[]): Iterable<Fact> {
    if (names.length === 0) return [];
    for (const name of names) this.names.add(name);
    return takeFrom((this.#index ??= indexBy(this.facts, ({ unit }) => mentionsOf(unit, this.outline))), names);
  }
}
