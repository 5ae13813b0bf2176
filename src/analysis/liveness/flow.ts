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

/**
 * A value that is not followed, with all that was put into it: `new Map()`, a promise, the result of `slice`.
 * If it leaves the bundle, so does what it holds. It always comes with `UNKNOWN`, which stands for all else about it.
 */
export class Container extends Untracked {
  readonly held: Flow[] = [];
  /** Each is told of all that it holds, once code outside the build has it or one of its parts. */
  readonly exits: Watcher[] = [];
  isHandedOut = false;
  #parts: Map<string, Container> | undefined;

  /** A part stands for one property of what the `whole` holds, as `charts.get("sales").title` does. */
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

/** The language's own ways into a container. */
const TAKES_OUT = new Set([
  ...[Array, Function, Map, Promise, Set, WeakRef].flatMap(({ prototype }) => Object.getOwnPropertyNames(prototype)),
  ...["next", "value", "promise", "resolve", "proxy"],
]);

/** A primitive that, as a key, reaches no member but those whose names the program's text shows. */
export const isSpeltOut = (item: Item): boolean =>
  item === NUMBER || item === SYMBOL || item === NAMED || LINK_KEYS.includes(item as Untracked);

export type Item = Token | Untracked;
export type Watcher = (item: Item) => void;

const EMPTY: never[] = [];

/** A megabyte of code has hundreds of thousands of short lists, and `push` would make room for 17 entries in each. */
const appended = <Entry>(list: Entry[], entry: Entry): Entry[] =>
  list.length < 16 ? list.toSpliced(list.length, 0, entry) : (list.push(entry), list);

/** All that a variable, a property or an expression may ever be, in any order of events. */
export class Flow {
  tokenCount = 0;
  containerCount = 0;
  /** Undefined for a flow that can never grow. */
  watchers: (Watcher | Flow)[] | undefined;
  /** The fates that all its objects meet, as bits. Most flows are lost many times over. */
  fates = 0;

  constructor(
    public items: Item[] = EMPTY,
    isFixed = false,
  ) {
    this.watchers = isFixed ? undefined : EMPTY;
  }
}

/** What reading a property gives. Where there is a setter, that may be anything. */
export class Reading extends Flow {}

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
const MOST_CONTAINERS = 4;
const MOST_PARTS = 4;

/** Passes items along until nothing changes. */
export abstract class Solver {
  /** Each item, after the watcher to call with it or the flow to add it to. */
  #queue: (Watcher | Flow | Item)[] = [];

  readonly #lose: Watcher = (item) => this.onLost(item);

  /** Which names live code needs does not depend on any flow. Only members do. */
  constructor(private readonly followsFlows: boolean) {}

  protected abstract onLost(item: Item): void;

  add(flow: Flow, item: Item): void {
    if (item === SETTER && flow instanceof Reading) return this.add(flow, UNKNOWN);
    if (!this.followsFlows || flow.items.includes(item)) return;
    if (item instanceof Container && ++flow.containerCount > MOST_CONTAINERS) return;
    if (!(item instanceof Untracked) && ++flow.tokenCount > MOST_TOKENS) {
      this.#queue.push(this.#lose, item);
      return this.add(flow, UNKNOWN);
    }
    flow.items = appended(flow.items, item);
    for (const watcher of flow.watchers!) this.#tell(watcher, item);
    if (item === SETTER) this.watch(flow, this.#lose);
  }

  /** Calls the watcher once for each item that the flow has or gets. */
  watch(flow: Flow, watcher: Watcher | Flow): void {
    if (!this.followsFlows) return;
    flow.watchers &&= appended(flow.watchers, watcher);
    for (const item of flow.items) this.#tell(watcher, item);
  }

  connect(from: Flow, to: Flow): void {
    if (from.watchers) this.watch(from, to);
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
    this.#queue.push(job, UNKNOWN);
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

  #tell(watcher: Watcher | Flow, item: Item): void {
    if (typeof watcher === "function" || !watcher.items.includes(item)) this.#queue.push(watcher, item);
  }

  run(): void {
    while (this.#queue.length > 0) {
      const queue = this.#queue;
      this.#queue = [];
      for (let at = 0; at < queue.length; at += 2) {
        const [watcher, item] = [queue[at] as Watcher | Flow, queue[at + 1] as Item];
        if (typeof watcher === "function") watcher(item);
        else this.add(watcher, item);
      }
    }
  }
}
