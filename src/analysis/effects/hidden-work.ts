import { indexBy, takeFrom, type Outline } from "../../syntax";
import type { Fact } from "./facts";

/**
 * terser drops an unused `[...jobs]`, `{ ...source }` or `source + 1`, whatever the iterator, getter or `valueOf` does.
 * Freeing dead code brings that out: a value loses its last user, or a function is inlined into its last caller.
 * So a name that hides such work must keep all the users that it had, and they theirs. This collects them.
 */
export class HiddenWork {
  readonly names = new Set<string>();
  readonly users = new Set<Fact>();
  #index: Map<string, Fact[]> | undefined;

  constructor(
    private readonly outline: Outline,
    private readonly facts: readonly Fact[],
  ) {}

  /** Adds units that have hidden work and names that hide some. Returns the units that this brings in. */
  add(units: readonly Fact[], names: readonly string[] = []): Set<Fact> {
    const added = new Set([...units, ...this.#takeUsers(names)]);
    for (const fact of added) {
      const { unit, assigned, mutated, hidingCallees } = fact;
      this.users.add(fact);
      for (const user of this.#takeUsers([...unit.names, ...assigned, ...mutated, ...(hidingCallees ?? [])])) {
        added.add(user);
      }
    }
    return added;
  }

  /** The same for every unit that has hidden work. */
  addAll(names: readonly string[]): this {
    const units = this.facts.filter(({ hasHiddenWork }) => hasHiddenWork);
    this.add(units, names);
    return this;
  }

  #takeUsers(names: readonly string[]): Iterable<Fact> {
    if (names.length === 0) return [];
    for (const name of names) this.names.add(name);
    const mentionsOf = ({ unit }: Fact) => (unit.kind === "passive" ? [] : this.outline.freeNames(unit.node).keys());
    return takeFrom((this.#index ??= indexBy(this.facts, mentionsOf)), names);
  }
}
