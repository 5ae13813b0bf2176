import {
  Container,
  GLOBAL_OBJECT,
  NUMBER,
  OUTSIDE,
  PLATFORM,
  SYMBOL,
  UNKNOWN,
  UNKNOWN_PROTOTYPE,
  Untracked,
  type PointsToSet,
  type Item,
} from "./points-to";
import { languageGlobals, platformGlobals } from "./host-names.json";

const reflectors = new Map<string, Untracked>();

const REFLECTORS = ["Object", "Reflect", "Array", "Function", "Symbol", "Math"] as const;

/** These and their members keep their identity, since programs give them other names. */
function reflector(name: string): Untracked {
  if (!reflectors.has(name)) reflectors.set(name, new Untracked(name));
  return reflectors.get(name)!;
}

/** The methods of `Object.prototype` that only look at their receiver, and that programs borrow with `call`. */
export const inspectorNamed = (key: string): Untracked | undefined =>
  /^(hasOwnProperty|propertyIsEnumerable|isPrototypeOf|toString)$/.test(key)
    ? reflector(`Object.prototype.${key}`)
    : undefined;

let globals: Map<string, Item> | undefined;

export function globalNamed(name: string): Item {
  globals ??= new Map([
    ...platformGlobals.split(" ").map((each): [string, Item] => [each, PLATFORM]),
    ...[...languageGlobals.split(" "), "console"].map((each): [string, Item] => [each, UNKNOWN]),
    ...["globalThis", "window", "self", "global", "top", "parent", "opener"].map((each): [string, Item] => [
      each,
      GLOBAL_OBJECT,
    ]),
    // These run code that is not in the build, and so cannot be analysed.
    ["eval", OUTSIDE],
    ["WebAssembly", OUTSIDE],
    ...REFLECTORS.map((each): [string, Item] => [each, reflector(each)]),
  ]);
  return globals.get(name) ?? OUTSIDE;
}

export function memberOfUntracked(item: Untracked, key: string | PointsToSet): Item {
  if (item === GLOBAL_OBJECT) return typeof key === "string" ? globalNamed(key) : OUTSIDE;
  if (item === OUTSIDE || item === PLATFORM) return item;
  if (key === "length") return NUMBER;
  if (item instanceof Container) return typeof key === "string" ? item.part(key) : item;
  if (item.name === "Object.prototype" && typeof key === "string") return inspectorNamed(key) ?? UNKNOWN;
  const owner = REFLECTORS.find((name) => name === item.name);
  if (owner && typeof key === "string" && key in globalThis[owner]) {
    const type = typeof Object.getOwnPropertyDescriptor(globalThis[owner], key)?.value;
    return type === "symbol" ? SYMBOL : type === "number" ? NUMBER : reflector(`${owner}.${key}`);
  }
  return key === "__proto__" || key === "prototype" ? UNKNOWN_PROTOTYPE : UNKNOWN;
}
