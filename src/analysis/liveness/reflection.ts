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
  type Flow,
  type Item,
} from "./flow";
import type { Heap } from "./heap";
import type { Site } from "./regions";
import { Callable, Fate, Token } from "./tokens";

/** `Object.defineProperty`, whose descriptor may hold a value or an accessor. Without a name, it may be any property. */
export function define(heap: Heap, target: Flow, name: string | undefined, descriptor: Flow, site: Site): void {
  heap.lose(descriptor, site);
  heap.watch(target, (item) => {
    if (item instanceof Untracked) return writeUntracked(heap, item, name, descriptor, site);
    heap.add(name === undefined ? heap.items(item) : heap.property(item, name), SETTER);
    if (name === undefined && item.callable) heap.mayReplacePrototype(item, ANYTHING);
    for (const key of ["get", "set", "value"]) {
      const functions = read(heap, descriptor, key, site);
      bindThis(heap, functions, only(item));
      if (key === "get") bindThisOfResults(heap, functions, only(item));
    }
    heap.watch(descriptor, (each) => each instanceof Untracked && heap.lose(heap.receivers(item), site));
  });
}

/** Its code is not in the build. `Function("return this")()` is only an old way to find the global object. */
function functionFromText(heap: Heap, { node }: Site): Item {
  const [text, other] = "arguments" in node ? node.arguments : [];
  if (other || text?.type !== "StringLiteral" || !/^return this;?$/.test(text.value)) return OUTSIDE;
  const callable = new Callable(0, false);
  heap.add(callable.result, GLOBAL_OBJECT);
  return new Token("function", callable);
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

const lostWithin = (heap: Heap, value: Flow, site: Site) => (heap.lose(value, site), heap.wrap(value));

/** Follows one of the language's own functions. Returns false if it is to lose its arguments like any other. */
export function reflect(heap: Heap, name: string, call: Call): boolean {
  const { site, result, args } = call;
  const [first = NOTHING, second = NOTHING, third = NOTHING] = args;
  const gives = (flow: Flow) => (heap.connect(flow, result), true);
  if (name.startsWith("Math.") || name === "Array.isArray") return gives(A_NUMBER);
  switch (name.replace("Reflect.", "Object.")) {
    case "Symbol":
    case "Symbol.for":
      return gives(only(SYMBOL));
    case "Function":
      return gives(only(functionFromText(heap, site)));
    case "Object.prototype.hasOwnProperty":
    case "Object.prototype.propertyIsEnumerable":
      ifUnknown(heap, first, () => heap.doomAll(call.self, Fate.Listed, { code: "enumerated", site }));
      return gives(A_NUMBER);
    case "Object.prototype.isPrototypeOf":
      return gives(A_NUMBER);
    case "Object.prototype.toString":
      return gives(ANYTHING);
    case "Object.create": {
      const object = new Token("object");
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
      heap.list(first, Fate.Enumerated, site);
      return gives(ANYTHING);
    case "Object.values":
    case "Object.entries":
      heap.list(first, Fate.Enumerated, site);
      return false;
    case "Object.getOwnPropertyNames":
    case "Object.ownKeys":
      heap.list(first, Fate.Listed, site);
      return gives(ANYTHING);
    case "Object.getOwnPropertyDescriptors":
      heap.list(first, Fate.Listed, site);
      return false;
    case "Object.get":
    case "Object.has":
    case "Object.hasOwn":
    case "Object.getOwnPropertyDescriptor":
      heap.lose(third, site);
      return gives(lostWithin(heap, read(heap, first, nameIn(call) ?? second, site), site));
    case "Object.set":
      write(heap, first, second, third, site);
      return false;
    default:
      return false;
  }
}
