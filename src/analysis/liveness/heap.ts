import {
  ANYTHING,
  Container,
  Flow,
  GLOBAL_OBJECT,
  isSpeltOut,
  only,
  OUTSIDE,
  PLATFORM,
  SETTER,
  Signal,
  Solver,
  UNKNOWN,
  UNKNOWN_PROTOTYPE,
  Untracked,
  type Item,
  type Watcher,
} from "./flow";
import { namesPrimitive } from "./names";
import type { Member, Reason, ReasonCode, Site } from "./regions";
import { Fate, Token } from "./tokens";

const REASONS: Readonly<Partial<Record<Fate, ReasonCode>>> = {
  [Fate.Lost]: "lost",
  [Fate.Handed]: "handed-out",
  [Fate.Indexed]: "indexed",
  [Fate.Enumerated]: "enumerated",
  [Fate.Listed]: "enumerated",
  [Fate.Copied]: "copied",
};

/** A class's methods are hidden from `Object.keys`, so losing an instance or a class shows nobody their names. */
function keeps(fate: Fate, token: Token, { isEnumerable, isAccessor }: Member): boolean {
  if (fate === Fate.Lost) return isEnumerable || token.kind === "prototype";
  if (fate === Fate.Enumerated) return isEnumerable;
  return fate === Fate.Copied ? isAccessor : fate in REASONS;
}

/** The language's own links between a class, its prototype and its instances, which no listing shows. */
const isLink = ({ kind }: Token, key: string) =>
  key === "prototype" ? kind === "function" : key === "constructor" && kind !== "object";

const ESCAPED = Fate.Lost | Fate.Reached | Fate.Handed;

const leadsToPrototype = (item: Untracked) => item === UNKNOWN_PROTOTYPE || item.name.endsWith(".getPrototypeOf");

/** `list.map(Object.getOwnPropertyNames)` lists whatever is lost. */
const listsHiddenKeys = (item: Untracked) => /\.(getOwnProperty(Names|Descriptors)|ownKeys)$/.test(item.name);

const mattersWhenLost = (item: Item) =>
  item instanceof Token || item instanceof Container || leadsToPrototype(item) || listsHiddenKeys(item);

export const isExternal = (item: Item): boolean => item === OUTSIDE || item === PLATFORM || item === GLOBAL_OBJECT;

/** What the program's objects hold, how they inherit, and what may be done to them. */
export class Heap extends Solver {
  /** The prototypes and classes of all that is lost, and the fates that befall every one of them. */
  readonly #ancestors = new Set<Token>();
  readonly #ancestralFates = new Map<Fate, Reason>();
  /** An unknown prototype has gone where we cannot follow, so any unknown value may be one. */
  readonly #prototypeLost = new Signal();
  /** A lost class reads `this[key]`, so a class whose parent is unknown may inherit a method that does. */
  readonly #ancestorIndexed = new Signal();
  readonly #patches = new Map<string, Flow>();

  constructor(
    followsFlows: boolean,
    private readonly keep: (member: Member, reason: Reason) => void,
  ) {
    super(followsFlows);
  }

  protected onLost(item: Item): void {
    this.doom(item, Fate.Lost);
  }

  lose(flow: Flow, site?: Site): void {
    this.doomAll(flow, Fate.Lost, { code: "lost", site });
  }

  /** Notes that a value has been put into a container. */
  hold(container: Container, flow: Flow): void {
    if (!flow.watchers && !flow.items.some(mattersWhenLost)) return;
    container.held.push(flow);
    for (const exit of container.exits) this.watch(flow, exit);
    if (container.of) this.hold(container.of.whole, flow);
  }

  #handOut(container: Container, reason: Reason): void {
    if (container.isHandedOut) return;
    container.isHandedOut = true;
    this.#watchHeld(container, (item) => this.doom(item, Fate.Handed, reason));
    if (!container.of || container.of.whole.isHandedOut) return;

    const { whole, key } = container.of;
    const seen = new Set<Item>();
    const handProperty = (item: Item) => {
      if (seen.has(item)) return;
      seen.add(item);
      if (item instanceof Container) this.doom(item.part(key), Fate.Handed, reason);
      if (item instanceof Untracked) return;
      // What is taken out may have gone in as an item of a list, or as the result of a callback.
      if (item.kind === "array") return this.watch(this.items(item), handProperty);
      this.doomAll(this.property(item, key), Fate.Handed, reason);
      if (item.callable) this.watch(item.callable.result, handProperty);
    };
    this.#watchHeld(whole, handProperty);
  }

  #watchHeld({ held, exits }: Container, exit: Watcher): void {
    exits.push(exit);
    for (const flow of held) this.watch(flow, exit);
  }

  /** A flow of a new container, for what a promise or a generator gives. */
  wrap(held: Flow): Flow {
    const container = new Container();
    this.hold(container, held);
    return only(UNKNOWN, container);
  }

  doomAll(flow: Flow, fate: Fate, reason?: Reason): void {
    if (flow.watchers) {
      if (flow.fates & fate) return;
      flow.fates |= fate;
    } else if (!flow.items.some(mattersWhenLost)) return;
    this.watch(flow, (item) => this.doom(item, fate, reason));
  }

  doom(token: Item, fate: Fate, reason: Reason = { code: REASONS[fate] ?? "lost" }): void {
    if (token instanceof Untracked) {
      if (fate === Fate.Handed && token instanceof Container) this.#handOut(token, reason);
      if (fate & ESCAPED && leadsToPrototype(token)) this.raise(this.#prototypeLost);
      if (fate & ESCAPED && listsHiddenKeys(token)) this.list(ANYTHING, Fate.Listed, reason.site);
      return;
    }
    if (token.fates & fate) return;
    token.fates |= fate;
    (token.reasons ??= new Map()).set(fate, reason);
    for (const member of token.members ?? []) if (keeps(fate, token, member)) this.keep(member, reason);
    if (token.prototypes) this.watch(token.prototypes, this.#towardsPrototype(token, fate, reason));
    if (token.sources) this.doomAll(token.sources, fate, reason);

    if (fate === Fate.EnumeratedAbove) this.doom(token, Fate.Enumerated, reason);
    if (fate === Fate.IndexedBelow) {
      this.doom(token, Fate.Indexed, reason);
      for (const heir of token.heirs ?? []) this.later(() => this.doom(heir, fate, reason));
    }
    if (token.kind === "prototype" && token.fates & Fate.IndexedBelow && token.fates & ESCAPED) {
      this.raise(this.#ancestorIndexed);
    }
    if (fate & ESCAPED) this.#escape(token, fate, reason);
  }

  /** The keys of the flow's objects are listed. An unknown prototype may be that of any lost object. */
  list(flow: Flow, fate: Fate, site: Site | undefined): void {
    this.watch(flow, (item) => {
      if (item === UNKNOWN_PROTOTYPE) this.listAncestors(fate, site);
      else if (item === UNKNOWN) this.when(this.#prototypeLost, () => this.listAncestors(fate, site));
      else this.doom(item, fate, { code: "enumerated", site });
    });
  }

  listAncestors(fate: Fate, site: Site | undefined): void {
    if (this.#ancestralFates.has(fate)) return;
    const reason: Reason = { code: "enumerated", site };
    this.#ancestralFates.set(fate, reason);
    for (const token of this.#ancestors) this.doom(token, fate, reason);
  }

  #towardsPrototype(token: Token, fate: Fate, reason: Reason): Watcher {
    return (parent) => {
      if (fate === Fate.Lost || fate === Fate.Reached) this.#reach(parent, reason);
      else if (fate === Fate.IndexedBelow) this.doom(parent, token.kind === "instance" ? fate : Fate.Indexed, reason);
      else if (fate !== Fate.Enumerated && fate !== Fate.Listed) this.doom(parent, fate, reason);
    };
  }

  #reach(item: Item, reason: Reason): void {
    if (item instanceof Untracked || this.#ancestors.has(item)) return;
    this.#ancestors.add(item);
    this.doom(item, item.kind === "prototype" || item.kind === "function" ? Fate.Reached : Fate.Lost, reason);
    for (const [fate, why] of this.#ancestralFates) this.doom(item, fate, why);
  }

  #escape(token: Token, fate: Fate, reason: Reason): void {
    const { callable, properties, items, instance } = token;
    for (const [key, flow] of properties ?? []) this.#expose(key, flow, fate, reason);
    if (items) this.#expose("", items, fate, reason);
    const onward = fate === Fate.Handed ? fate : Fate.Lost;
    if (instance) this.doom(instance, onward, reason);
    // It may be given a getter, which then runs on an instance of any subclass.
    if (token.kind === "prototype") this.doomAll(this.receivers(token), Fate.Lost, reason);
    if (!callable) return;
    // `this` may be an instance that was made where we cannot see, or anything else.
    this.add(callable.self, UNKNOWN);
    for (const flow of [...callable.parameters, callable.surplus]) {
      this.add(flow, fate === Fate.Handed ? OUTSIDE : UNKNOWN);
    }
    this.doomAll(callable.result, onward, reason);
  }

  /** Code that we do not follow may read this property, and write anything to it. */
  #expose(key: string, flow: Flow, fate: Fate, reason: Reason): void {
    if (fate === Fate.Handed) this.doomAll(flow, fate, reason);
    else if (key === "prototype" || key === "constructor") this.watch(flow, (item) => this.#reach(item, reason));
    else this.doomAll(flow, Fate.Lost, reason);
    if (key !== "prototype") this.add(flow, UNKNOWN);
  }

  #open(token: Token, key: string, flow: Flow): void {
    if (token.contents && !isLink(token, key)) this.connect(flow, token.contents);
    for (const [fate, reason] of token.fates & ESCAPED ? token.reasons! : []) {
      if (fate & ESCAPED) this.#expose(key, flow, fate, reason);
    }
  }

  property(token: Token, key: string): Flow {
    let flow = token.properties?.get(key);
    if (flow) return flow;
    (token.properties ??= new Map()).set(key, (flow = new Flow()));
    this.#open(token, key, flow);
    if (key === "prototype" && token.callable) return flow;
    if (token.items) this.connect(token.items, flow);
    if (namesPrimitive(key)) this.connect(flow, this.items(token));
    const patched = (item: Item) => (this.add(flow, item), this.doom(token, Fate.Lost));
    if (token.kind !== "prototype") this.watch(this.patch(key), patched);
    if (token.kind === "array") this.watch(this.patch("Array.prototype"), patched);
    for (const parents of [token.prototypes, token.sources]) {
      if (parents) this.#inherit(parents, flow, (parent) => this.property(parent, key));
    }
    return flow;
  }

  /**
   * Gets an item once the program gives this key to a prototype of the language's, as in `Array.prototype.last = …`.
   * Under the prototype's own name it stands for any key, as in `Object.assign(Array.prototype, extras)`.
   */
  patch(key: string): Flow {
    let flow = this.#patches.get(key);
    if (!flow) this.#patches.set(key, (flow = new Flow()));
    return flow;
  }

  receivers(token: Token): Flow {
    if (token.receivers) return token.receivers;
    const receivers = (token.receivers = new Flow());
    this.add(receivers, token.kind === "prototype" ? this.instanceOf(token) : token);
    this.later(() => token.heirs?.forEach((heir) => this.connect(this.receivers(heir), receivers)));
    return receivers;
  }

  items(token: Token): Flow {
    if (token.items) return token.items;
    const items = (token.items = new Flow());
    this.#open(token, "", items);
    for (const [key, flow] of token.properties ?? []) if (key !== "prototype") this.connect(items, flow);
    for (const parents of [token.prototypes, token.sources]) {
      if (parents) this.#inherit(parents, items, (parent) => this.items(parent));
    }
    return items;
  }

  contents(token: Token): Flow {
    if (token.contents) return token.contents;
    const contents = (token.contents = new Flow());
    for (const [key, flow] of token.properties ?? []) {
      if (!isLink(token, key)) this.connect(flow, contents);
    }
    this.connect(this.items(token), contents);
    for (const parents of [token.prototypes, token.sources]) {
      if (parents) this.#inherit(parents, contents, (parent) => this.contents(parent));
    }
    return contents;
  }

  #inherit(parents: Flow, into: Flow, pick: (parent: Token) => Flow): void {
    this.watch(parents, (parent) => {
      if (parent instanceof Token) return this.connect(pick(parent), into);
      this.add(into, SETTER);
      if (parent === OUTSIDE) this.add(into, parent);
    });
  }

  /** `link` is "prototypes" for inheritance, and "sources" for a copy, which keeps each name as it is. */
  parents(token: Token, link: "prototypes" | "sources"): Flow {
    if (token[link]) return token[link];
    const parents = (token[link] = new Flow());
    for (const [key, flow] of token.properties ?? []) {
      if (key !== "prototype" || !token.callable) this.#inherit(parents, flow, (parent) => this.property(parent, key));
    }
    if (token.items) this.#inherit(parents, token.items, (parent) => this.items(parent));
    if (token.contents) this.#inherit(parents, token.contents, (parent) => this.contents(parent));
    for (const [fate, reason] of token.reasons ?? []) {
      if (link === "sources") this.doomAll(parents, fate, reason);
      else this.watch(parents, this.#towardsPrototype(token, fate, reason));
    }
    this.watch(parents, (parent) => {
      // Our model of an array's methods holds only for one that neither inherits nor is inherited from.
      if (token.kind === "array") this.doom(token, Fate.Lost);
      if (parent instanceof Untracked) return this.#takeFromUntracked(token, parent, link === "prototypes");
      if (parent.kind === "array" && link === "prototypes") this.doom(parent, Fate.Lost);
      if (token.callable && !parent.callable && link === "sources") {
        this.mayReplacePrototype(token, this.property(parent, "prototype"));
      }
      (parent.heirs ??= []).push(token);
      if (parent.receivers) this.connect(this.receivers(token), parent.receivers);
      if (parent.fates & Fate.IndexedBelow) this.doom(token, Fate.IndexedBelow, parent.reasons!.get(Fate.IndexedBelow));
    });
    return parents;
  }

  /** The object gets methods that we cannot see, and is their `this`. */
  #takeFromUntracked(token: Token, parent: Untracked, isInherited: boolean): void {
    if (isInherited && isExternal(parent)) this.doom(token, Fate.IndexedBelow, { code: "extends-outside" });
    if (token.kind === "object") this.doom(token, Fate.Lost);
    if (token.callable && !isInherited) this.mayReplacePrototype(token, only(parent));
    if (token.kind === "prototype") {
      this.when(this.#ancestorIndexed, () => this.doom(token, Fate.IndexedBelow, { code: "indexed" }));
    }
  }

  /** After `A[key] = value` or `Object.assign(A, { prototype })`, `new A()` may inherit from the value. */
  mayReplacePrototype(type: Token, values: Flow): void {
    this.watch(values, (value) => {
      if (value instanceof Token ? value.callable : isSpeltOut(value)) return;
      this.doom(value, Fate.Lost);
      this.watch(this.property(type, "prototype"), (prototype) => this.#reach(prototype, { code: "lost" }));
    });
  }

  instanceOf(prototype: Token): Token {
    if (prototype.instance) return prototype.instance;
    const instance = (prototype.instance = new Token("instance"));
    this.add(this.parents(instance, "prototypes"), prototype);
    for (const [fate, reason] of prototype.reasons ?? []) {
      if (fate & ESCAPED) this.doom(instance, fate === Fate.Handed ? fate : Fate.Lost, reason);
    }
    return instance;
  }

  attach(member: Member, token: Token): void {
    (token.members ??= []).push(member);
    for (const [fate, reason] of token.reasons ?? []) if (keeps(fate, token, member)) this.keep(member, reason);
  }
}
