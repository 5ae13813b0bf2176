import type { AllocationSite } from "./allocations";

// An inclusion-based points-to analysis, after Andersen. A set only grows, and tells its watchers of each new item.

/** A summary of values that are not tracked one by one. */
export class Untracked {
  constructor(
    readonly name: string,
    /** The commonest items each have a bit, since a set is asked for them far more often than it gets one. */
    readonly bit = 0,
  ) {}
}

let bitCount = 0;
const common = (name: string) => new Untracked(name, 1 << bitCount++);

/** Any value at all, which may be one of the program's objects that has escaped. */
export const UNKNOWN = common("unknown");
/** The prototype of such a value. */
export const UNKNOWN_PROTOTYPE = common("unknown prototype");
/** A key that `for…in` found on such a value, and so perhaps on its prototype. */
export const INHERITED_KEY = common("inherited key");
/** What such a value has under such a key. */
export const INHERITED_VALUE = common("inherited value");
export const NUMBER = common("number");
export const SYMBOL = common("symbol");
/** A primitive that, as a key, names only members which the program's text keeps alive anyway. */
export const NAMED = common("named");
/** The strings that, as keys, lead from an object to its class or its prototype. Each is named by its text. */
export const LINK_KEYS = ["prototype", "constructor", "__proto__"].map(common);
export const GLOBAL_OBJECT = common("global object");
/** The browser's own functions and objects. They call only the members in `host-names.json`. */
export const PLATFORM = common("platform");
/** Code that is not in the build, and may call any member of what it is given. */
export const OUTSIDE = common("outside");
/** In a property: a setter that we do not follow gets whatever is written there. */
export const SETTER = common("setter");

/**
 * A value that is not followed, with all that was put into it: `new Map()`, a promise, the result of `slice`.
 * If it leaves the bundle, so does what it holds. It always comes with `UNKNOWN`, which stands for all else about it.
 */
export class Container extends Untracked {
  readonly held: PointsToSet[] = [];
  /** Once code outside the build has the container or a part of it, these make each item in it escape too. */
  readonly exits: Watcher[] = [];
  isExternal = false;
  #parts: Map<string, Container> | undefined;

  /** A part stands for one property of whatever the `whole` holds. If `charts.get(id).title` escapes, the chart need not. */
  constructor(readonly of?: { readonly whole: Container; readonly key: string }) {
    super("unknown");
  }

  part(key: string): Container {
    if (this.of ?? TAKES_OUT.has(key)) return this;
    const parts = (this.#parts ??= new Map<string, Container>());
    if (!parts.has(key) && parts.size < MOST_PARTS) parts.set(key, new Container({ whole: this, key }));
    return parts.get(key) ?? this;
  }
}

/** The built-in methods that give access to a container's items. */
const TAKES_OUT = new Set([
  ...[Array, Function, Map, Promise, Set, WeakRef].flatMap(({ prototype }) => Object.getOwnPropertyNames(prototype)),
  ...["next", "value", "promise", "resolve", "proxy"],
]);

/** A primitive that, as a key, reaches no member but those whose names the program's text shows. */
export const isSpeltOut = (item: Item): boolean =>
  item === NUMBER || item === SYMBOL || item === NAMED || LINK_KEYS.includes(item as Untracked);

export type Item = AllocationSite | Untracked;
export type Watcher = (item: Item) => void;

const EMPTY: never[] = [];

/** A megabyte of code has hundreds of thousands of short lists, and `push` would make room for 17 entries in each. */
const appended = <Entry>(list: Entry[], entry: Entry): Entry[] =>
  list.length < 16 ? list.toSpliced(list.length, 0, entry) : (list.push(entry), list);

/** All that a variable, a property or an expression may ever be, whatever the order in which statements run. */
export class PointsToSet {
  bits = 0;
  allocationCount = 0;
  containerCount = 0;
  /** Undefined for a set that can never grow. */
  watchers: (Watcher | PointsToSet)[] | undefined;
  /** The `Escape` bits that already apply to all its items, present and to come. Most sets escape many times over. */
  escapes = 0;

  constructor(
    public items: Item[] = EMPTY,
    isFixed = false,
  ) {
    this.watchers = isFixed ? undefined : EMPTY;
    for (const item of items) this.bits |= item.bit;
  }
}

/** What reading a property gives. Where there is a setter, that may be anything. */
export class Reading extends PointsToSet {}

/** A boolean that only goes from false to true, such as "live code mentions this variable". Jobs can wait for that. */
export class Latch {
  isRaised = false;
  jobs: (() => void)[] | undefined;
}

export const only = (...items: Item[]): PointsToSet => new PointsToSet(items, true);

/** `null` and `undefined`. */
export const NOTHING = only();
export const ANYTHING = only(UNKNOWN);
export const A_NUMBER = only(NUMBER);
export const A_NAME = only(NAMED);

/** Past this many, further objects escape and the set gets `UNKNOWN`, which keeps the analysis linear. */
const MOST_ALLOCATIONS = 16;
const MOST_CONTAINERS = 4;
const MOST_PARTS = 4;

/** A worklist, which passes items from set to set until nothing changes. */
export abstract class Solver {
  /** Jobs of three entries: a watcher, an item and 0, or a set, its new item, and how many watchers it had when that came. */
  #queue: (Watcher | PointsToSet | Item | number)[] = [];

  readonly #overflow: Watcher = (item) => this.onUntracked(item);

  /** Points-to sets are only needed to remove members. They are switched off when only dead variables are sought. */
  constructor(private readonly tracksValues: boolean) {}

  protected abstract onUntracked(item: Item): void;
  protected abstract isUntracked(allocation: AllocationSite): boolean;

  add(pointsTo: PointsToSet, item: Item): void {
    if (pointsTo.bits & item.bit || !this.tracksValues) return;
    if (item.bit) {
      if (item === SETTER && pointsTo instanceof Reading) return this.add(pointsTo, UNKNOWN);
      pointsTo.bits |= item.bit;
    } else if (item instanceof Container) {
      if (pointsTo.containerCount === MOST_CONTAINERS || pointsTo.items.includes(item)) return;
      pointsTo.containerCount++;
    } else if (item instanceof Untracked) {
      if (pointsTo.items.includes(item)) return;
    } else if (pointsTo.allocationCount < MOST_ALLOCATIONS) {
      if (pointsTo.items.includes(item)) return;
      pointsTo.allocationCount++;
    } else {
      const isCovered = pointsTo.bits & UNKNOWN.bit && this.isUntracked(item);
      if (isCovered || pointsTo.items.includes(item)) return;
      this.#queue.push(this.#overflow, item, 0);
      return this.add(pointsTo, UNKNOWN);
    }
    pointsTo.items = appended(pointsTo.items, item);
    if (pointsTo.watchers!.length > 0) this.#queue.push(pointsTo, item, pointsTo.watchers!.length);
    if (item === SETTER) this.watch(pointsTo, this.#overflow);
  }

  /** Calls the watcher once for each item that the set has or gets. */
  watch(pointsTo: PointsToSet, watcher: Watcher | PointsToSet): void {
    if (!this.tracksValues) return;
    pointsTo.watchers &&= appended(pointsTo.watchers, watcher);
    for (const item of pointsTo.items) {
      if (typeof watcher === "function") this.#queue.push(watcher, item, 0);
      else this.add(watcher, item);
    }
  }

  connect(from: PointsToSet, to: PointsToSet): void {
    if (from.watchers) this.watch(from, to);
    else for (const item of from.items) this.add(to, item);
  }

  /**
   * Like `connect`, for a property or a parameter. `INHERITED_VALUE` becomes `UNKNOWN` on the way, or else a single
   * `copy[key] = options[key]` would make nearly every later call look like a call of an inherited method.
   */
  passOn(from: PointsToSet, to: PointsToSet): void {
    if (!from.watchers) return this.connect(from, to);
    this.watch(from, (item) => this.add(to, item === INHERITED_VALUE ? UNKNOWN : item));
  }

  union(...sets: PointsToSet[]): PointsToSet {
    return this.unionOf(sets);
  }

  unionOf(sets: readonly PointsToSet[]): PointsToSet {
    const others = sets.filter((pointsTo) => pointsTo !== NOTHING);
    if (others.length <= 1) return others[0] ?? NOTHING;
    const all = new PointsToSet();
    for (const pointsTo of others) this.connect(pointsTo, all);
    return all;
  }

  /** Runs a job once the work in hand is done, so that chains of any length take no stack. */
  later(job: () => void): void {
    this.#queue.push(job, UNKNOWN, 0);
  }

  when(latch: Latch, job: () => void): void {
    if (latch.isRaised) this.later(job);
    else (latch.jobs ??= []).push(job);
  }

  raise(latch: Latch): void {
    if (latch.isRaised) return;
    latch.isRaised = true;
    for (const job of latch.jobs ?? []) this.later(job);
    latch.jobs = undefined;
  }

  run(): void {
    while (this.#queue.length > 0) {
      const queue = this.#queue;
      this.#queue = [];
      for (let at = 0; at < queue.length; at += 3) {
        const source = queue[at] as Watcher | PointsToSet;
        const item = queue[at + 1] as Item;
        if (typeof source === "function") source(item);
        // A watcher that came later has been told of the item already.
        for (let next = 0, count = queue[at + 2] as number; next < count; next++) {
          const watcher = (source as PointsToSet).watchers![next]!;
          if (typeof watcher === "function") watcher(item);
          else this.add(watcher, item);
        }
      }
    }
  }
}
