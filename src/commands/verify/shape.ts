import { types } from "node:util";

// Describes all that a value holds as lines of "path: what is there", without running any getter.

const MOST_LINES = 200_000;

export const isObject = (value: unknown): value is object =>
  (typeof value === "object" && value !== null) || typeof value === "function";

export const pathTo = (path: string, key: PropertyKey): string =>
  typeof key === "string" ? `${path}.${key}` : `${path}[${String(key)}]`;

function describePrimitive(value: unknown): string {
  return typeof value === "string" ? JSON.stringify(value) : Object.is(value, -0) ? "-0" : String(value);
}

/** What an object holds apart from its properties. */
function contentsOf(value: object): unknown[] {
  if (types.isMap(value)) return [...Map.prototype.entries.call(value)].flat();
  if (types.isSet(value)) return [...Set.prototype.values.call(value)];
  if (types.isDate(value)) return [Date.prototype.getTime.call(value)];
  if (types.isRegExp(value)) return [RegExp.prototype.toString.call(value)];
  if (types.isAnyArrayBuffer(value)) return [Buffer.from(value).toString("hex")];
  return ArrayBuffer.isView(value)
    ? [Buffer.from(value.buffer, value.byteOffset, value.byteLength).toString("hex")]
    : [];
}

/** `known` names the objects that were there before, which are not looked into. */
export function shapeOf(
  roots: readonly (readonly [path: string, value: unknown])[],
  known: ReadonlyMap<object, string>,
): string[] {
  const lines: string[] = [];
  const paths = new Map(known);
  const pending = [...roots];
  for (const [path, value] of pending) {
    if (lines.length > MOST_LINES) break;
    if (!isObject(value) || paths.has(value)) {
      lines.push(`${path}: ${isObject(value) ? paths.get(value) : describePrimitive(value)}`);
      continue;
    }
    paths.set(value, path);
    lines.push(
      `${path}: ${types.isProxy(value) ? "a proxy" : `${Object.isExtensible(value) ? "an open" : "a closed"} ${typeof value}`}`,
    );
    if (types.isProxy(value)) continue;
    contentsOf(value).forEach((item, at) => pending.push([`${path}<${at}>`, item]));
    for (const key of ArrayBuffer.isView(value) ? [] : Reflect.ownKeys(value)) {
      const {
        value: held,
        get,
        set,
      } = Object.getOwnPropertyDescriptor(value, key) as { value?: unknown; get?: unknown; set?: unknown };
      // A stack has line numbers, which differ between the bundles.
      if (key === "stack" && types.isNativeError(value)) continue;
      pending.push([pathTo(path, key), (get ?? set) ? "an accessor" : held]);
    }
    pending.push([`${path}.__proto__`, Object.getPrototypeOf(value)]);
  }
  return lines;
}
