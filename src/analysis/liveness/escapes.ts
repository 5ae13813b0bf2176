import {
  ANYTHING,
  Container,
  GLOBAL_OBJECT,
  Latch,
  only,
  OUTSIDE,
  PLATFORM,
  Solver,
  UNKNOWN,
  UNKNOWN_PROTOTYPE,
  Untracked,
  type Item,
  type PointsToSet,
  type Watcher,
} from "./points-to";
import type { Member, Reason, ReasonCode, Site } from "./regions";
import { Escape, AllocationSite, type ParentLink } from "./allocations";

const REASONS: Readonly<Partial<Record<Escape, ReasonCode>>> = {
  [Escape.Untracked]: "lost",
  [Escape.External]: "handed-out",
  [Escape.Indexed]: "indexed",
  [Escape.Enumerated]: "enumerated",
  [Escape.Listed]: "enumerated",
  [Escape.Copied]: "copied",
};

/** Does this escape make the member live? A class's methods are hidden from `Object.keys`, so an escaped instance shows nobody their names. */
function keeps(kind: Escape, allocation: AllocationSite, { isEnumerable, isAccessor }: Member): boolean {
  if (kind === Escape.Untracked) return isEnumerable || allocation.kind === "prototype";
  if (kind === Escape.Enumerated) return isEnumerable;
  return kind === Escape.Copied ? isAccessor : kind in REASONS;
}

const ESCAPED = Escape.Untracked | Escape.AsAncestor | Escape.External;

const leadsToPrototype = (item: Untracked) => item === UNKNOWN_PROTOTYPE || item.name.endsWith(".getPrototypeOf");

/** `list.map(Object.getOwnPropertyNames)` lists whatever has escaped. */
const listsHiddenKeys = (item: Untracked) => /\.(getOwnProperty(Names|Descriptors)|ownKeys)$/.test(item.name);

const mattersOnEscape = (item: Item) =>
  item instanceof AllocationSite || item instanceof Container || leadsToPrototype(item) || listsHiddenKeys(item);

export const isExternal = (item: Item): boolean => item === OUTSIDE || item === PLATFORM || item === GLOBAL_OBJECT;

/** How the instances and results of an escaped object escape in their turn. */
const onward = (kind: Escape) => (kind === Escape.External ? kind : Escape.Untracked);

/**
 * How objects get out of the analysis's sight, and which members that keeps. The heap makes an object's parts on demand,
 * so each rule stands twice: in `mark` for a new escape and the old parts, and in a `catchUp…` for a new part and the old escapes.
 */
export abstract class EscapeSolver extends Solver {
  /** The prototypes and classes of all escaped objects. `for (key in unknown)` may list the keys of any, so they share those escapes. */
  readonly #ancestors = new Set<AllocationSite>();
  readonly #ancestralEscapes = new Map<Escape, Reason>();
  /** Some `unknown.__proto__` has escaped, so from now on any unknown value may be a prototype. */
  readonly #prototypeEscaped = new Latch();
  /** An escaped class reads `this[key]`, so a class whose parent is unknown may inherit a method that does. */
  readonly #ancestorIndexed = new Latch();

  constructor(
    tracksValues: boolean,
    private readonly keep: (member: Member, reason: Reason) => void,
  ) {
    super(tracksValues);
  }

  abstract property(allocation: AllocationSite, key: string): PointsToSet;
  abstract items(allocation: AllocationSite): PointsToSet;
  abstract receivers(allocation: AllocationSite): PointsToSet;

  protected onUntracked(item: Item): void {
    this.mark(item, Escape.Untracked);
  }

  protected isUntracked({ escapes }: AllocationSite): boolean {
    return (escapes & Escape.Untracked) !== 0;
  }

  /** The set's objects go to code that is not tracked. */
  escape(pointsTo: PointsToSet, site?: Site): void {
    this.markAll(pointsTo, Escape.Untracked, { code: "lost", site });
  }

  /** Notes that a value has been put into a container. */
  hold(container: Container, pointsTo: PointsToSet): void {
    if (!pointsTo.watchers && !pointsTo.items.some(mattersOnEscape)) return;
    container.held.push(pointsTo);
    for (const exit of container.exits) this.watch(pointsTo, exit);
    if (container.of) this.hold(container.of.whole, pointsTo);
  }

  #escapeExternally(container: Container, reason: Reason): void {
    if (container.isExternal) return;
    container.isExternal = true;
    this.#watchHeld(container, (item) => this.mark(item, Escape.External, reason));
    if (!container.of || container.of.whole.isExternal) return;

    const { whole, key } = container.of;
    const seen = new Set<Item>();
    const escapeProperty = (item: Item) => {
      if (seen.has(item)) return;
      seen.add(item);
      if (item instanceof Container) this.mark(item.part(key), Escape.External, reason);
      if (item instanceof Untracked) return;
      // What is taken out may have gone in as an item of a list, or as the result of a callback.
      if (item.kind === "array") return this.watch(this.items(item), escapeProperty);
      this.markAll(this.property(item, key), Escape.External, reason);
      if (item.callable) this.watch(item.callable.result, escapeProperty);
    };
    this.#watchHeld(whole, escapeProperty);
  }

  #watchHeld({ held, exits }: Container, exit: Watcher): void {
    exits.push(exit);
    for (const pointsTo of held) this.watch(pointsTo, exit);
  }

  /** A set of a new container, for what a promise or a generator gives. */
  wrap(held: PointsToSet): PointsToSet {
    const container = new Container();
    this.hold(container, held);
    return only(UNKNOWN, container);
  }

  /** Marks each object that the set has or gets. */
  markAll(pointsTo: PointsToSet, kind: Escape, reason?: Reason): void {
    if (pointsTo.watchers) {
      if (pointsTo.escapes & kind) return;
      pointsTo.escapes |= kind;
    } else if (!pointsTo.items.some(mattersOnEscape)) return;
    this.watch(pointsTo, (item) => this.mark(item, kind, reason));
  }

  /** Notes an escape, keeps the members that it exposes, and passes it on to the object's prototypes and contents. */
  mark(allocation: Item, kind: Escape, reason: Reason = { code: REASONS[kind] ?? "lost" }): void {
    if (allocation instanceof Untracked) {
      if (kind === Escape.External && allocation instanceof Container) this.#escapeExternally(allocation, reason);
      if (kind & ESCAPED && leadsToPrototype(allocation)) this.raise(this.#prototypeEscaped);
      if (kind & ESCAPED && listsHiddenKeys(allocation)) this.list(ANYTHING, Escape.Listed, reason.site);
      return;
    }
    if (allocation.escapes & kind) return;
    allocation.escapes |= kind;
    (allocation.reasons ??= new Map()).set(kind, reason);
    for (const member of allocation.members ?? []) if (keeps(kind, allocation, member)) this.keep(member, reason);
    if (allocation.prototypes) this.watch(allocation.prototypes, this.#towardsPrototype(allocation, kind, reason));
    if (allocation.sources) this.markAll(allocation.sources, kind, reason);

    if (kind === Escape.EnumeratedAbove) this.mark(allocation, Escape.Enumerated, reason);
    if (kind === Escape.IndexedBelow) {
      this.mark(allocation, Escape.Indexed, reason);
      for (const heir of allocation.heirs ?? []) this.later(() => this.mark(heir, kind, reason));
    }
    if (allocation.kind === "prototype" && allocation.escapes & Escape.IndexedBelow && allocation.escapes & ESCAPED) {
      this.raise(this.#ancestorIndexed);
    }
    if (kind & ESCAPED) this.#escapeContents(allocation, kind, reason);
  }

  /** The keys of the set's objects are listed. An unknown prototype may be that of any escaped object. */
  list(pointsTo: PointsToSet, kind: Escape, site: Site | undefined): void {
    this.watch(pointsTo, (item) => {
      if (item === UNKNOWN_PROTOTYPE) this.listAncestors(kind, site);
      else if (item === UNKNOWN) this.when(this.#prototypeEscaped, () => this.listAncestors(kind, site));
      else this.mark(item, kind, { code: "enumerated", site });
    });
  }

  listAncestors(kind: Escape, site: Site | undefined): void {
    if (this.#ancestralEscapes.has(kind)) return;
    const reason: Reason = { code: "enumerated", site };
    this.#ancestralEscapes.set(kind, reason);
    for (const allocation of this.#ancestors) this.mark(allocation, kind, reason);
  }

  /** What an object's escape means for its prototype. `Object.keys` stops at the object, and `for…in` does not. */
  #towardsPrototype(allocation: AllocationSite, kind: Escape, reason: Reason): Watcher {
    return (parent) => {
      if (kind === Escape.Untracked || kind === Escape.AsAncestor) this.markAncestor(parent, reason);
      else if (kind === Escape.IndexedBelow) {
        this.mark(parent, allocation.kind === "instance" ? kind : Escape.Indexed, reason);
      } else if (kind !== Escape.Enumerated && kind !== Escape.Listed) this.mark(parent, kind, reason);
    };
  }

  /** Marks a class or a prototype of an escaped object. */
  protected markAncestor(item: Item, reason: Reason): void {
    if (item instanceof Untracked || this.#ancestors.has(item)) return;
    this.#ancestors.add(item);
    this.mark(
      item,
      item.kind === "prototype" || item.kind === "function" ? Escape.AsAncestor : Escape.Untracked,
      reason,
    );
    for (const [kind, why] of this.#ancestralEscapes) this.mark(item, kind, why);
  }

  /** All that an escaped object holds escapes too, and an escaped function may be called with anything. */
  #escapeContents(allocation: AllocationSite, kind: Escape, reason: Reason): void {
    const { callable, properties, items, instance } = allocation;
    for (const [key, pointsTo] of properties ?? []) this.#expose(key, pointsTo, kind, reason);
    if (items) this.#expose("", items, kind, reason);
    if (instance) this.mark(instance, onward(kind), reason);
    // It may be given a getter, which then runs on an instance of any subclass.
    if (allocation.kind === "prototype") this.markAll(this.receivers(allocation), Escape.Untracked, reason);
    if (!callable) return;
    // `this` may be an instance that was made where we cannot see, or anything else.
    this.add(callable.self, UNKNOWN);
    for (const pointsTo of [...callable.parameters, callable.surplus]) {
      this.add(pointsTo, kind === Escape.External ? OUTSIDE : UNKNOWN);
    }
    this.markAll(callable.result, onward(kind), reason);
  }

  /** The object has escaped, so untracked code may take what this property holds, and write anything to it. */
  #expose(key: string, pointsTo: PointsToSet, kind: Escape, reason: Reason): void {
    if (kind === Escape.External) this.markAll(pointsTo, kind, reason);
    else if (key === "prototype" || key === "constructor") {
      this.watch(pointsTo, (item) => this.markAncestor(item, reason));
    } else this.markAll(pointsTo, Escape.Untracked, reason);
    if (key !== "prototype") this.add(pointsTo, UNKNOWN);
  }

  protected catchUpProperty(allocation: AllocationSite, key: string, pointsTo: PointsToSet): void {
    for (const [kind, reason] of allocation.escapes & ESCAPED ? allocation.reasons! : []) {
      if (kind & ESCAPED) this.#expose(key, pointsTo, kind, reason);
    }
  }

  protected catchUpParents(allocation: AllocationSite, link: ParentLink, parents: PointsToSet): void {
    for (const [kind, reason] of allocation.reasons ?? []) {
      if (link === "sources") this.markAll(parents, kind, reason);
      else this.watch(parents, this.#towardsPrototype(allocation, kind, reason));
    }
  }

  protected catchUpHeir(parent: AllocationSite, heir: AllocationSite): void {
    if (parent.escapes & Escape.IndexedBelow) {
      this.mark(heir, Escape.IndexedBelow, parent.reasons!.get(Escape.IndexedBelow));
    }
  }

  /** The prototype's unknown parent may be any escaped one. */
  protected catchUpHeirOfUnknown(prototype: AllocationSite): void {
    this.when(this.#ancestorIndexed, () => this.mark(prototype, Escape.IndexedBelow, { code: "indexed" }));
  }

  protected catchUpInstance(prototype: AllocationSite, instance: AllocationSite): void {
    for (const [kind, reason] of prototype.reasons ?? []) {
      if (kind & ESCAPED) this.mark(instance, onward(kind), reason);
    }
  }

  /** Notes that the member is defined on this object. */
  attach(member: Member, allocation: AllocationSite): void {
    (allocation.members ??= []).push(member);
    for (const [kind, reason] of allocation.reasons ?? []) {
      if (keeps(kind, allocation, member)) this.keep(member, reason);
    }
  }
}
