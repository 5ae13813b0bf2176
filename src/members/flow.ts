import type { Token } from "./tokens";

/** Stands for values that are not followed one by one. */
export class Untracked {
  constructor(readonly name: string) {}
}

/** Anything, our own objects that we lost track of included. */
export const UNKNOWN = new Untracked("unknown");
/** The prototype of such a value. */
export const UNKNOWN_PROTOTYPE = new Untracked("unknown prototype");
/** A key that `for…in` found on such a value, and so perhaps on its prototype. */
export const INHERITED_KEY = new Untracked("inherited key");
/** What such a value has under such a key. */
export const INHERITED_VALUE = new Untracked("inherited value");
export const NUMBER = new Untracked("number");
export const SYMBOL = new Untracked("symbol");
/** A primitive that, as a key, names only members which the program's text keeps alive anyway. */
export const NAMED = new Untracked("named");
/** The strings that, as keys, lead from an object to its class or its prototype. Each is named by its text. */
export const LINK_KEYS = ["prototype", "constructor", "__proto__"].map((key) => new Untracked(key));
export const GLOBAL_OBJECT = new Untracked("global object");
/** The browser's own functions and objects. They call only the members in `host-names.json`. */
export const PLATFORM = new Untracked("platform");
/** Code that is not in the build, and may call any member of what it is given. */
export const OUTSIDE = new Untracked("outside");
/** In a property: a setter that we do not follow gets whatever is written there. */
export const SETTER = new Untracked("setter");

export type Item = Token | Untracked;
export type Watcher = (item: Item) => void;

/** All that a variable, a property or an expression may ever be, in any order of events. */
export class Flow {
  tokenCount = 0;
  /** Undefined for a flow that can never grow. */
  watchers: Watcher[] | undefined;

  constructor(
    readonly items: Item[] = [],
    isFixed = false,
  ) {
    this.watchers = isFixed ? undefined : [];
  }
}

/** Something that the search may find to be so. Once it is, it stays so. */
export class Signal {
  isRaised = false;
  jobs: (() => void)[] | undefined;
}

export const only = (...items: Item[]): Flow => new Flow(items, true);

/** `null` and `undefined`. */
export const NOTHING = only();
export const ANYTHING = only(UNKNOWN);
export const A_NUMBER = only(NUMBER);
export const A_NAME = only(NAMED);

/** A flow that would hold more loses track of the rest, which keeps the analysis linear. */
const MOST_TOKENS = 16;

/** Passes items along until nothing changes. */
export abstract class Solver {
  readonly #watchers: Watcher[] = [];
  readonly #items: Item[] = [];

  readonly #lose: Watcher = (item) => this.onLost(item);

  protected abstract onLost(item: Item): void;

  add(flow: Flow, item: Item): void {
    if (flow.items.includes(item)) return;
    if (!(item instanceof Untracked) && ++flow.tokenCount > MOST_TOKENS) {
      this.#enqueue(this.#lose, item);
      return this.add(flow, UNKNOWN);
    }
    flow.items.push(item);
    for (const watcher of flow.watchers!) this.#enqueue(watcher, item);
    if (item === SETTER) this.watch(flow, this.#lose);
  }

  /** Calls the watcher once for each item that the flow has or gets. */
  watch(flow: Flow, watcher: Watcher): void {
    flow.watchers?.push(watcher);
    for (const item of flow.items) this.#enqueue(watcher, item);
  }

  connect(from: Flow, to: Flow): void {
    if (from.watchers) this.watch(from, (item) => this.add(to, item));
    else for (const item of from.items) this.add(to, item);
  }

  /**
   * `connect`, into a property or a parameter. An inherited value stops being one there, or a single
   * `copy[key] = options[key]` would make nearly every later call look like a call of one.
   */
  passOn(from: Flow, to: Flow): void {
    if (!from.watchers) return this.connect(from, to);
    this.watch(from, (item) => this.add(to, item === INHERITED_VALUE ? UNKNOWN : item));
  }

  union(...flows: Flow[]): Flow {
    return this.unionOf(flows);
  }

  unionOf(flows: readonly Flow[]): Flow {
    const others = flows.filter((flow) => flow !== NOTHING);
    if (others.length <= 1) return others[0] ?? NOTHING;
    const all = new Flow();
    for (const flow of others) this.connect(flow, all);
    return all;
  }

  /** Runs a job once the work in hand is done, so that chains of any length take no stack. */
  later(job: () => void): void {
    this.#enqueue(job, UNKNOWN);
  }

  when(signal: Signal, job: () => void): void {
    if (signal.isRaised) this.later(job);
    else (signal.jobs ??= []).push(job);
  }

  raise(signal: Signal): void {
    if (signal.isRaised) return;
    signal.isRaised = true;
    for (const job of signal.jobs ?? []) this.later(job);
    signal.jobs = undefined;
  }

  #enqueue(watcher: Watcher, item: Item): void {
    this.#watchers.push(watcher);
    this.#items.push(item);
  }

  run(): void {
    while (this.#watchers.length > 0) {
      const [watchers, items] = [this.#watchers.splice(0), this.#items.splice(0)];
      for (let at = 0; at < watchers.length; at++) watchers[at]!(items[at]!);
    }
  }
}
