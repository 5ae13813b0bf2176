import { AllocationSite, Escape, type ParentLink } from "./allocations";
import { EscapeSolver, isExternal } from "./escapes";
import { namesPrimitive } from "./names";
import { isSpeltOut, only, OUTSIDE, PointsToSet, SETTER, Untracked, type Item } from "./points-to";

/** The language's own links between a class, its prototype and its instances, which no listing shows. */
const isLink = ({ kind }: AllocationSite, key: string) =>
  key === "prototype" ? kind === "function" : key === "constructor" && kind !== "object";

/** The abstract heap: what each object's properties point to, and how the objects inherit. Each set is made when it is first asked for. */
export class Heap extends EscapeSolver {
  readonly #patches = new Map<string, PointsToSet>();

  /** Applies to a new property what is already known of its object. */
  #open(allocation: AllocationSite, key: string, pointsTo: PointsToSet): void {
    if (allocation.contents && !isLink(allocation, key)) this.connect(pointsTo, allocation.contents);
    this.catchUpProperty(allocation, key, pointsTo);
  }

  /** What `a.key` may be, inherited values included. */
  property(allocation: AllocationSite, key: string): PointsToSet {
    let pointsTo = allocation.properties?.get(key);
    if (pointsTo) return pointsTo;
    (allocation.properties ??= new Map()).set(key, (pointsTo = new PointsToSet()));
    this.#open(allocation, key, pointsTo);
    if (key === "prototype" && allocation.callable) return pointsTo;
    if (allocation.items) this.connect(allocation.items, pointsTo);
    if (namesPrimitive(key)) this.connect(pointsTo, this.items(allocation));
    const patched = (item: Item) => (this.add(pointsTo, item), this.mark(allocation, Escape.Untracked));
    if (allocation.kind !== "prototype") this.watch(this.patch(key), patched);
    if (allocation.kind === "array") this.watch(this.patch("Array.prototype"), patched);
    for (const parents of [allocation.prototypes, allocation.sources]) {
      if (parents) this.#inherit(parents, pointsTo, (parent) => this.property(parent, key));
    }
    return pointsTo;
  }

  /**
   * A set that is filled once the program patches this key on a built-in prototype, as in `Array.prototype.last = …`.
   * If `key` is the prototype's own name, the set stands for a patch of any key: `Object.assign(Array.prototype, extras)`.
   */
  patch(key: string): PointsToSet {
    let pointsTo = this.#patches.get(key);
    if (!pointsTo) this.#patches.set(key, (pointsTo = new PointsToSet()));
    return pointsTo;
  }

  /** What `this` may be in the object's methods. */
  receivers(allocation: AllocationSite): PointsToSet {
    if (allocation.receivers) return allocation.receivers;
    const receivers = (allocation.receivers = new PointsToSet());
    this.add(receivers, allocation.kind === "prototype" ? this.instanceOf(allocation) : allocation);
    this.later(() => allocation.heirs?.forEach((heir) => this.connect(this.receivers(heir), receivers)));
    return receivers;
  }

  /** What the object holds under an index or an unknown key. */
  items(allocation: AllocationSite): PointsToSet {
    if (allocation.items) return allocation.items;
    const items = (allocation.items = new PointsToSet());
    this.#open(allocation, "", items);
    for (const [key, pointsTo] of allocation.properties ?? []) if (key !== "prototype") this.connect(items, pointsTo);
    for (const parents of [allocation.prototypes, allocation.sources]) {
      if (parents) this.#inherit(parents, items, (parent) => this.items(parent));
    }
    return items;
  }

  /** What any of its properties holds. */
  contents(allocation: AllocationSite): PointsToSet {
    if (allocation.contents) return allocation.contents;
    const contents = (allocation.contents = new PointsToSet());
    for (const [key, pointsTo] of allocation.properties ?? []) {
      if (!isLink(allocation, key)) this.connect(pointsTo, contents);
    }
    this.connect(this.items(allocation), contents);
    for (const parents of [allocation.prototypes, allocation.sources]) {
      if (parents) this.#inherit(parents, contents, (parent) => this.contents(parent));
    }
    return contents;
  }

  #inherit(parents: PointsToSet, into: PointsToSet, pick: (parent: AllocationSite) => PointsToSet): void {
    this.watch(parents, (parent) => {
      if (parent instanceof AllocationSite) return this.connect(pick(parent), into);
      this.add(into, SETTER);
      if (parent === OUTSIDE) this.add(into, parent);
    });
  }

  parents(allocation: AllocationSite, link: ParentLink): PointsToSet {
    if (allocation[link]) return allocation[link];
    const parents = (allocation[link] = new PointsToSet());
    for (const [key, pointsTo] of allocation.properties ?? []) {
      if (key !== "prototype" || !allocation.callable) {
        this.#inherit(parents, pointsTo, (parent) => this.property(parent, key));
      }
    }
    if (allocation.items) this.#inherit(parents, allocation.items, (parent) => this.items(parent));
    if (allocation.contents) this.#inherit(parents, allocation.contents, (parent) => this.contents(parent));
    this.catchUpParents(allocation, link, parents);
    this.watch(parents, (parent) => {
      // Our model of an array's methods holds only for one that neither inherits nor is inherited from.
      if (allocation.kind === "array") this.mark(allocation, Escape.Untracked);
      if (parent instanceof Untracked) return this.#takeFromUntracked(allocation, parent, link === "prototypes");
      if (parent.kind === "array" && link === "prototypes") this.mark(parent, Escape.Untracked);
      if (allocation.callable && !parent.callable && link === "sources") {
        this.mayReplacePrototype(allocation, this.property(parent, "prototype"));
      }
      (parent.heirs ??= []).push(allocation);
      if (parent.receivers) this.connect(this.receivers(allocation), parent.receivers);
      this.catchUpHeir(parent, allocation);
    });
    return parents;
  }

  /** The object gets methods that we cannot see, and is their `this`. */
  #takeFromUntracked(allocation: AllocationSite, parent: Untracked, isInherited: boolean): void {
    if (isInherited && isExternal(parent)) this.mark(allocation, Escape.IndexedBelow, { code: "extends-outside" });
    if (allocation.kind === "object") this.mark(allocation, Escape.Untracked);
    if (allocation.callable && !isInherited) this.mayReplacePrototype(allocation, only(parent));
    if (allocation.kind === "prototype") this.catchUpHeirOfUnknown(allocation);
  }

  /** After `A[key] = value` or `Object.assign(A, { prototype })`, `new A()` may inherit from the value. */
  mayReplacePrototype(type: AllocationSite, values: PointsToSet): void {
    this.watch(values, (value) => {
      if (value instanceof AllocationSite ? value.callable : isSpeltOut(value)) return;
      this.mark(value, Escape.Untracked);
      this.watch(this.property(type, "prototype"), (prototype) => this.markAncestor(prototype, { code: "lost" }));
    });
  }

  /** The one abstract object for all that `new` makes of this prototype. */
  instanceOf(prototype: AllocationSite): AllocationSite {
    if (prototype.instance) return prototype.instance;
    const instance = (prototype.instance = new AllocationSite("instance"));
    this.add(this.parents(instance, "prototypes"), prototype);
    this.catchUpInstance(prototype, instance);
    return instance;
  }
}
