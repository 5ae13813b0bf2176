import { isMember } from "../../syntax";
import { arrayOf, hasBuiltInMethods, ifUnknown, innateValue, isInnate, itemsOf, readInto, type Key } from "./access";
import {
  A_NUMBER,
  ANYTHING,
  Container,
  PointsToSet,
  GLOBAL_OBJECT,
  INHERITED_VALUE,
  NOTHING,
  only,
  OUTSIDE,
  PLATFORM,
  Reading,
  UNKNOWN,
  Untracked,
  type Item,
} from "./points-to";
import type { Heap } from "./heap";
import { reflect } from "./reflection";
import type { Site } from "./regions";
import { Escape, AllocationSite, type Callable } from "./allocations";

export interface Call {
  readonly site: Site;
  readonly self: PointsToSet;
  readonly args: readonly PointsToSet[];
  /** What a spread may put at any later position. */
  readonly rest?: PointsToSet | undefined;
  readonly isNew?: boolean;
  /** The callee is a method of the language, which may give back what its receiver holds. */
  readonly isInnate?: boolean;
  readonly result: PointsToSet;
}

export const argumentAt = ({ args, rest }: Call, at: number): PointsToSet => args[at] ?? rest ?? NOTHING;

export function invoke(heap: Heap, callee: PointsToSet, call: Call): void {
  heap.watch(callee, (item) => invokeOne(heap, item, call));
}

function invokeOne(heap: Heap, callee: Item, call: Call): void {
  if (callee instanceof Untracked) return invokeUntracked(heap, callee, call);
  const { callable } = callee;
  if (!callable) return;
  const { parameters, surplus, self, result } = callable;
  parameters.forEach((parameter, at) => heap.passOn(argumentAt(call, at), parameter));
  for (const extra of [...call.args.slice(parameters.length), call.rest ?? NOTHING]) heap.connect(extra, surplus);
  heap.connect(result, call.result);
  heap.connect(call.self, self);
  if (callable.isSloppy && call.self === NOTHING && !call.isNew) heap.add(self, GLOBAL_OBJECT);
  if (!call.isNew) return;
  heap.watch(heap.property(callee, "prototype"), (prototype) => {
    // `Sub.prototype = inherit(Base)` may be something that we lost track of.
    const instance = prototype instanceof AllocationSite ? heap.instanceOf(prototype) : UNKNOWN;
    heap.add(self, instance);
    heap.add(call.result, instance);
  });
}

/** The work already done on a call's arguments. A method call is visited once per receiver, and must not repeat it. */
interface Unfollowed {
  readonly callees: Untracked[];
  /** What the call returns, unless it is a container's method. */
  container?: Container;
}

const unfollowed = new WeakMap<Call["args"], Unfollowed>();

function invokeUntracked(heap: Heap, callee: Untracked, call: Call): void {
  if (callee.name !== UNKNOWN.name && !call.rest && reflect(heap, callee.name, call)) return;
  const { self, args, rest = NOTHING, site, result } = call;
  const done = unfollowed.get(args) ?? unfollowed.set(args, { callees: [] }).get(args)!;
  const isFirst = !done.callees.includes(callee);
  if (isFirst) done.callees.push(callee);
  // `for (const key in escaped) escaped[key]()` calls what `A.prototype.m = …` has made, too.
  if (callee === INHERITED_VALUE) heap.listAncestors(Escape.Enumerated, site);
  const given = isFirst ? [self, ...args, rest] : [self];
  if (callee === OUTSIDE) {
    for (const pointsTo of given) heap.markAll(pointsTo, Escape.External, { code: "handed-out", site });
    return heap.add(result, OUTSIDE);
  }
  for (const pointsTo of given) heap.escape(pointsTo, site);
  heap.add(result, UNKNOWN);
  if (callee === PLATFORM) return isFirst ? invokePlatform(heap, call) : undefined;
  const inputs = [...(isFirst ? [...args, rest] : []), ...(call.isInnate ? [self] : [])];
  if (inputs.length > 0 && !givesPrimitive(site)) {
    fillContainer(heap, callee instanceof Container ? { container: callee } : done, inputs, call);
  }
}

const GIVES_PRIMITIVE =
  /^(String|Number|Boolean|stringify|join|toString|includes|(lastI|i)ndexOf|findIndex|has|some|every|test|replace|log|warn|error)$/;

/** Such a call neither keeps nor returns what it is given. */
function givesPrimitive({ node }: Site): boolean {
  const callee = node.type === "CallExpression" ? node.callee : undefined;
  const name = callee && isMember(callee) ? callee.property : callee;
  return name?.type === "Identifier" && GIVES_PRIMITIVE.test(name.name);
}

/** The page can reach the elements and events that the browser gives us, and so what we put on them. */
function invokePlatform(heap: Heap, { args, isNew, site, result }: Call): void {
  heap.add(result, PLATFORM);
  for (const pointsTo of args) heap.watch(pointsTo, (item) => giveToCallback(heap, item, PLATFORM));
  if (!isNew || !args[1]) return;
  // `new CustomEvent("ready", { detail })`
  const escapeDetail = (item: Item) =>
    item instanceof AllocationSite &&
    heap.markAll(heap.property(item, "detail"), Escape.External, { code: "handed-out", site });
  heap.watch(args[1], escapeDetail);
}

/** What an unfollowed call is given may end up in its receiver or its result, and reach its callbacks. */
function fillContainer(
  heap: Heap,
  holder: Pick<Unfollowed, "container">,
  inputs: readonly PointsToSet[],
  { isNew, result }: Call,
): void {
  const open = () => (heap.add(result, (holder.container ??= new Container())), holder.container);
  // Most calls are on strings and numbers, and an empty container would only take the place of a full one.
  if (holder.container ?? isNew) open();
  for (const input of inputs) {
    let isHeld = false;
    heap.watch(input, (item) => {
      if (!(item instanceof AllocationSite || item instanceof Container) || item === holder.container) return;
      if (!isHeld) heap.hold(open(), input);
      isHeld = true;
      giveToCallback(heap, item, holder.container!);
    });
  }
}

function giveToCallback(heap: Heap, callback: Item, value: Untracked): void {
  if (callback instanceof AllocationSite) {
    for (const parameter of callback.callable?.parameters ?? []) heap.add(parameter, value);
  }
}

/** `target[key](…)`. Each object is the `this` of its own method only. */
export function invokeMethod(heap: Heap, target: PointsToSet, key: Key, call: Call): void {
  heap.watch(target, (item) => {
    const own = { ...call, self: only(item) };
    if (
      typeof key === "string" &&
      item instanceof AllocationSite &&
      isInnate(item, key) &&
      invokeInnate(heap, item, key, own)
    ) {
      // The object may have a method of that name too.
      if (item.kind !== "array") invoke(heap, heap.property(item, key), own);
      return;
    }
    if ((key === "call" || key === "apply") && isFollowedFunction(item)) return invokeIndirectly(heap, item, key, call);
    // Most calls need no set of their own, and together those would take much memory.
    if (typeof key === "string" && item instanceof AllocationSite && !isInnate(item, key)) {
      return invoke(heap, heap.property(item, key), own);
    }
    const method = new Reading();
    readInto(heap, method, item, key, call.site);
    // A mere `list[i]` is taken for an item, but `list[name](…)` may be `push`.
    if (typeof key !== "string" && hasBuiltInMethods(item)) ifUnknown(heap, key, () => heap.add(method, UNKNOWN));
    invoke(heap, method, { ...own, isInnate: hasBuiltInMethods(item) });
  });
}

/** On other untracked values, `apply` may be any method, as in `Reflect.apply(f, self, list)` and `plugin.apply(a, b, c)`. */
const isFollowedFunction = (item: Item) =>
  item === INHERITED_VALUE || (item instanceof Untracked && /^(Object|Reflect)\./.test(item.name));

/** `super(…)`. If the parent's constructor returns an object, that becomes `this`, and gets the fields. */
export function invokeParent(heap: Heap, parent: PointsToSet, own: Callable, call: Call): void {
  invoke(heap, parent, { ...call, self: own.self });
  heap.watch(call.result, (item) => {
    if (item instanceof Untracked) return;
    for (const pointsTo of [own.self, own.result]) heap.add(pointsTo, item);
  });
}

function invokeIndirectly(heap: Heap, callee: Item, how: "call" | "apply", call: Call): void {
  const self = argumentAt(call, 0);
  const passed =
    how === "call" ? { args: call.args.slice(1) } : { args: [], rest: itemsOf(heap, argumentAt(call, 1), call.site) };
  invokeOne(heap, callee, { ...call, self, ...passed });
}

/** Models a call of a built-in method. Returns false if it has no model, and then the receiver escapes. */
function invokeInnate(heap: Heap, allocation: AllocationSite, key: string, call: Call): boolean {
  const { args, rest, result, site } = call;
  if (allocation.callable && (key === "call" || key === "apply")) {
    return (invokeIndirectly(heap, allocation, key, call), true);
  }
  if (allocation.callable && key === "bind" && args.length <= 1 && !rest) {
    heap.connect(argumentAt(call, 0), allocation.callable.self);
    return (heap.add(result, allocation), true);
  }
  const inspector = innateValue(allocation, key);
  // It looks at one argument at most, so it can be followed through a spread.
  if (inspector !== UNKNOWN) return reflect(heap, inspector.name, { ...call, args: [argumentAt(call, 0)] });
  if (allocation.kind !== "array") return false;

  const items = heap.items(allocation);
  if (key === "push" || key === "unshift") {
    for (const pointsTo of [...args, rest ?? NOTHING]) heap.connect(pointsTo, items);
    return (heap.connect(A_NUMBER, result), true);
  }
  if (key === "pop" || key === "shift" || key === "at") return (heap.connect(items, result), true);
  if (!/^(forEach|map|filter|find|some|every)$/.test(key)) return false;
  const answers = new PointsToSet();
  invoke(heap, argumentAt(call, 0), {
    site,
    self: argumentAt(call, 1),
    args: [items, A_NUMBER, only(allocation)],
    result: answers,
  });
  const results: Partial<Record<string, () => PointsToSet>> = {
    map: () => arrayOf(heap, answers),
    filter: () => only(allocation),
    find: () => items,
  };
  return (heap.connect(results[key]?.() ?? ANYTHING, result), true);
}
