import { bindThis, bindThisOfResults, copy, ifUnknown, read, write, writeUntracked } from "./access";
import type { Call } from "./calls";
import {
  A_NUMBER,
  ANYTHING,
  GLOBAL_OBJECT,
  NOTHING,
  only,
  OUTSIDE,
  SETTER,
  SYMBOL,
  Untracked,
  type PointsToSet,
  type Item,
} from "./points-to";
import type { Heap } from "./heap";
import type { Site } from "./regions";
import { Callable, Escape, AllocationSite } from "./allocations";

/** `Object.defineProperty`, whose descriptor may hold a value or an accessor. Without a name, it may be any property. */
export function define(
  heap: Heap,
  target: PointsToSet,
  name: string | undefined,
  descriptor: PointsToSet,
  site: Site,
): void {
  heap.escape(descriptor, site);
  heap.watch(target, (item) => {
    if (item instanceof Untracked) return writeUntracked(heap, item, name, descriptor, site);
    heap.add(name === undefined ? heap.items(item) : heap.property(item, name), SETTER);
    if (name === undefined && item.callable) heap.mayReplacePrototype(item, ANYTHING);
    for (const key of ["get", "set", "value"]) {
      const functions = read(heap, descriptor, key, site);
      bindThis(heap, functions, only(item));
      if (key === "get") bindThisOfResults(heap, functions, only(item));
    }
    heap.watch(descriptor, (each) => each instanceof Untracked && heap.escape(heap.receivers(item), site));
  });
}

/** Its code is not in the build. `Function("return this")()` is only an old way to find the global object. */
function functionFromText(heap: Heap, { node }: Site): Item {
  const [text, other] = "arguments" in node ? node.arguments : [];
  if (other || text?.type !== "StringLiteral" || !/^return this;?$/.test(text.value)) return OUTSIDE;
  const callable = new Callable(0, false);
  heap.add(callable.result, GLOBAL_OBJECT);
  return new AllocationSite("function", callable);
}

function nameIn({ site: { node } }: Call): string | undefined {
  const key =
    "arguments" in node &&
    "callee" in node &&
    !/call$/.test((node.callee as { property?: { name?: string } }).property?.name ?? "")
      ? node.arguments[1]
      : undefined;
  return key?.type === "StringLiteral" ? key.value : undefined;
}

const escapedWithin = (heap: Heap, value: PointsToSet, site: Site) => (heap.escape(value, site), heap.wrap(value));

/** Models a call of a built-in function. Returns false if its arguments are to escape, like those of any other. */
export function reflect(heap: Heap, name: string, call: Call): boolean {
  const { site, result, args } = call;
  const [first = NOTHING, second = NOTHING, third = NOTHING] = args;
  const gives = (pointsTo: PointsToSet) => (heap.connect(pointsTo, result), true);
  if (name.startsWith("Math.") || name === "Array.isArray") return gives(A_NUMBER);
  switch (name.replace("Reflect.", "Object.")) {
    case "Symbol":
    case "Symbol.for":
      return gives(only(SYMBOL));
    case "Function":
      return gives(only(functionFromText(heap, site)));
    case "Object.prototype.hasOwnProperty":
    case "Object.prototype.propertyIsEnumerable":
      ifUnknown(heap, first, () => heap.markAll(call.self, Escape.Listed, { code: "enumerated", site }));
      return gives(A_NUMBER);
    case "Object.prototype.isPrototypeOf":
      return gives(A_NUMBER);
    case "Object.prototype.toString":
      return gives(ANYTHING);
    case "Object.create": {
      const object = new AllocationSite("object");
      heap.connect(first, heap.parents(object, "prototypes"));
      if (second !== NOTHING) define(heap, only(object), undefined, second, site);
      return gives(only(object));
    }
    case "Object.assign":
      for (const source of args.slice(1)) copy(heap, first, source, site);
      return gives(first);
    case "Object.freeze":
    case "Object.seal":
    case "Object.preventExtensions":
      return gives(first);
    case "Object.defineProperty":
      define(heap, first, nameIn(call), third, site);
      return gives(first);
    case "Object.defineProperties":
      define(heap, first, undefined, second, site);
      return gives(first);
    case "Object.getPrototypeOf":
      return gives(read(heap, first, "__proto__", site));
    case "Object.setPrototypeOf":
      write(heap, first, "__proto__", second, site);
      return gives(first);
    case "Object.keys":
      heap.list(first, Escape.Enumerated, site);
      return gives(ANYTHING);
    case "Object.values":
    case "Object.entries":
      heap.list(first, Escape.Enumerated, site);
      return false;
    case "Object.getOwnPropertyNames":
    case "Object.ownKeys":
      heap.list(first, Escape.Listed, site);
      return gives(ANYTHING);
    case "Object.getOwnPropertyDescriptors":
      heap.list(first, Escape.Listed, site);
      return false;
    case "Object.get":
    case "Object.has":
    case "Object.hasOwn":
    case "Object.getOwnPropertyDescriptor":
      heap.escape(third, site);
      return gives(escapedWithin(heap, read(heap, first, nameIn(call) ?? second, site), site));
    case "Object.set":
      write(heap, first, second, third, site);
      return false;
    default:
      return false;
  }
}
