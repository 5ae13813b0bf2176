import { createRequire } from "node:module";
import { execute } from "./bundlers";

const IMPLICIT = new Set(["name", "length", "arguments", "caller", "prototype", "constructor"]);

/** Everything that can be reached from a value, identity and key order included. Runs no getter. */
function describe(value, seen = new Map()) {
  if (Object(value) !== value) return String(value);
  if ([Object.prototype, Function.prototype, Array.prototype, Map.prototype].includes(value)) return "built-in";
  if (seen.has(value)) return `#${seen.get(value)}`;
  seen.set(value, seen.size);
  const parts = Object.entries(Object.getOwnPropertyDescriptors(value))
    .filter(([key]) => !IMPLICIT.has(key))
    .map(
      ([key, property]) =>
        `${key}${property.enumerable ? "" : "!"}:${"value" in property ? describe(property.value, seen) : "accessor"}`,
    );
  if (value instanceof Map) parts.push(describe([...value], seen));
  if (typeof value === "function" && /^class/.test(value)) parts.push(describe(value.prototype, seen));
  return `{${parts} < ${describe(Object.getPrototypeOf(value), seen)}}`;
}

const ext = {
  wrap: (inner) => ({ inner }),
  fill: (target) =>
    Object.defineProperty(target, "m", { value: 7, writable: true, configurable: true, enumerable: true }),
};

const load = (id) => (id === "ext" ? ext : createRequire(import.meta.url)(id));

/** Everything that the outside world sees when a bundle runs in one environment. */
async function observe(code, { a, b }) {
  const seen = [];
  const [kept, later] = [[], []];
  let done;
  const host = {
    a,
    b,
    count: Number(a) + 2 * Number(b),
    key: a ? "p" : "q",
    items: b ? [1, 2] : [],
    json: a && b ? "{" : "1",
    box: {
      get offsetTop() {
        return seen.push("layout");
      },
    },
    jobs: { [Symbol.iterator]: () => (seen.push("jobs"), [1].values()) },
    keep: (object) => void kept.push(object),
    poke: (object) => void (seen.push(describe(object)), (object.n = 9), kept.forEach((other) => (other.m = 8))),
    run: (callback) => void seen.push(describe(callback({}))),
    later: (callback) => void later.push(callback),
    done: (read) => void (done = read),
  };
  const log = (value) => seen.push(String(value));
  try {
    execute(code, { host, require: load, console: { log, warn: (value) => log(`warns ${value}`) } });
    await Promise.resolve();
    later.splice(0).forEach(host.run);
    const { values, functions } = done();
    seen.push(describe([values, kept]));
    functions.forEach(host.run);
    seen.push(describe([done().values, kept]));
  } catch (error) {
    // A TypeError is the generated program's own accident, and minifiers change its words.
    seen.push(error instanceof RangeError || error instanceof SyntaxError ? `refuses: ${error}` : `throws ${error}`);
  }
  return seen;
}

const ENVIRONMENTS = [false, true].flatMap((a) => [false, true].map((b) => ({ a, b })));

/** What a bundle does in each environment, as one text to compare. */
export async function behaviourOf(code) {
  const runs = [];
  for (const environment of ENVIRONMENTS) runs.push(await observe(code, environment));
  return JSON.stringify(runs);
}

/** An application that shows these exports of lib.mjs to the host, which calls the `functions` among them. */
export const consumer = (names, functions) =>
  `import { ${names.map((name) => `${name} as _${name}`)} } from "./lib.mjs";
   host.done(() => ({ values: [${names.map((name) => `_${name}`)}], functions: [${functions.map((name) => `_${name}`)}] }));`;
