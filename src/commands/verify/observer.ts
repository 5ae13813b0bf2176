import { writeSync } from "node:fs";
import { pathTo, shapeOf } from "./shape";

// Is loaded into the process that runs a bundle, ahead of it. It writes what it sees to file descriptor 3.

type Properties = Map<PropertyKey, unknown>;

const valuesOf = (object: object): Properties =>
  new Map(
    Reflect.ownKeys(object).map((key) => {
      const { value, get } = Object.getOwnPropertyDescriptor(object, key) as { value?: unknown; get?: unknown };
      return [key, get ?? value];
    }),
  );

/** The global object, what it holds, and their prototypes. */
function findBuiltIns(): Map<object, string> {
  const known = new Map<object, string>([
    [globalThis, "globalThis"],
    [process.env, "process.env"],
  ]);
  for (const [key, value] of valuesOf(globalThis)) {
    if (Object(value) !== value || known.has(value as object)) continue;
    known.set(value as object, String(key));
    const prototype = valuesOf(value as object).get("prototype");
    if (Object(prototype) === prototype) known.set(prototype as object, `${String(key)}.prototype`);
  }
  return known;
}

export function observe(): void {
  const exit = process.exit.bind(process);
  const known = findBuiltIns();
  const before = new Map([...known.keys()].map((object) => [object, valuesOf(object)]));
  // Node makes some globals when they are first read, which is no change.
  const lazy = new Set(
    Reflect.ownKeys(globalThis).filter((key) => Object.getOwnPropertyDescriptor(globalThis, key)!.get),
  );

  const finish = (path: string, value: unknown) => {
    const changes = [...known].flatMap(([object, name]) => {
      const [then, now] = [before.get(object)!, valuesOf(object)];
      const keys = [...new Set([...then.keys(), ...now.keys()])].filter(
        (key) => object !== globalThis || !lazy.has(key as string),
      );
      return keys
        .filter((key) => !Object.is(then.get(key), now.get(key)))
        .map((key) => [pathTo(name, key), now.get(key)] as const);
    });
    const report = Buffer.from(JSON.stringify(shapeOf([[path, value], ...changes], known)));
    for (let sent = 0; sent < report.length;) sent += writeSync(3, report, sent);
    exit(0);
  };
  process.on("uncaughtException", (error) => finish("throws", String(error)));
  // What loading has queued gets its turn first.
  const later = setTimeout;
  Object.defineProperty(globalThis, Symbol.for("shakedown"), {
    value: (name: string, value: unknown) => later(finish, 1, name, value),
  });
  before.set(globalThis, valuesOf(globalThis));
}
