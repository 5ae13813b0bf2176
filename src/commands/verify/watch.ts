import { isObject, pathTo } from "./shape";

type Properties = Map<PropertyKey, unknown>;

const valuesOf = (object: object): Properties =>
  new Map(
    Reflect.ownKeys(object).map((key) => {
      const { value, get } = Object.getOwnPropertyDescriptor(object, key) as { value?: unknown; get?: unknown };
      return [key, get ?? value];
    }),
  );

/** Remembers some objects that a bundle did not make, to say later how it changed them. */
export class Watch {
  readonly names = new Map<object, string>();
  readonly #before = new Map<object, Properties>();

  /** Adds an object and its `prototype`. */
  add(value: unknown, name: string): void {
    if (!isObject(value) || this.names.has(value)) return;
    this.names.set(value, name);
    this.#before.set(value, valuesOf(value));
    this.add(this.#before.get(value)!.get("prototype"), `${name}.prototype`);
  }

  /** Adds an object and those that it holds, but for any that `other` watches. */
  addWithMembers(object: object, name: string, prefix: string, other?: Watch): void {
    this.add(object, name);
    for (const [key, value] of this.#before.get(object)!) {
      if (!other?.names.has(value as object)) this.add(value, prefix + String(key));
    }
  }

  /** Takes a property's present value as the one from before. */
  accept(object: object, key: PropertyKey): void {
    this.#before.get(object)?.set(key, valuesOf(object).get(key));
  }

  changes(): (readonly [path: string, value: unknown])[] {
    return [...this.names].flatMap(([object, name]) => {
      const [then, now] = [this.#before.get(object)!, valuesOf(object)];
      return [...new Set([...then.keys(), ...now.keys()])]
        .filter((key) => !Object.is(then.get(key), now.get(key)))
        .map((key) => [pathTo(name, key), now.get(key)] as const);
    });
  }
}
