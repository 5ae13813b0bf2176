// Small programs that use one built-in or operator on ordinary and odd values. `note()` is an effect.
import { runInNewContext } from "node:vm";
import { builtIns } from "../../../../src/analysis/effects/builtins/world";

const words = (text) => text.trim().split(/\s+/);

const PRIMITIVES = [
  ...words(
    `undefined null true false 0 -0 1 2 3 -1 -2 1.5 0.5 40 NaN Infinity 1n Symbol() Symbol.iterator Symbol.toStringTag`,
  ),
  ...["", "a", "ab", "a,b", "0", "1", "-1", "(", "%", "g", "$&", "length", "k", "constructor", "{}"].map((text) =>
    JSON.stringify(text),
  ),
  // Of these the analysis knows only the type.
  "Math.cos(0)",
  `encodeURI("a")`,
];
const ARRAYS = [
  "[]",
  "[1]",
  "[3, 1, 2]",
  `["b", undefined, "a"]`,
  `[, "a"]`,
  "[1, , 3]",
  `[["k", 1], ["j", 2]]`,
  "[[1, [2]], {}]",
  "[{ k: 1 }, { toString() { note(); return 'k'; } }]",
  "[Symbol(), 1n]",
  "[NaN, null]",
  "Object.freeze([2, 1])",
  "Object.freeze([])",
  "Object.seal([2, 1])",
  "Object.defineProperty([1, 2], 0, { get() { note(); return 5; } })",
  "Object.defineProperty([1, 2], 1, { writable: false })",
  "Object.assign([1], { constructor: { [Symbol.species]: function () { note(); } } })",
  "Object.assign([1], { [Symbol.isConcatSpreadable]: false, k: 1 })",
  "Object.setPrototypeOf([, 1], { 0: 7, __proto__: Array.prototype })",
  "new (class extends Array { constructor() { super(); note(); } })()",
  "(function () { return arguments; })(1, 2)",
  "((parts) => parts)`a${1}b`",
];
const OBJECTS = [
  "{}",
  "{ k: 1, j: 2 }",
  "Object.create(null)",
  "Object.create({ k: 1 })",
  "Object.freeze({ k: 1 })",
  "Object.preventExtensions({ k: 1 })",
  "Object.defineProperty({}, 'k', { value: 1 })",
  "Object.defineProperty({}, 'k', { get: () => 1 })",
  "{ get k() { note(); return 1; }, set k(to) { note(); } }",
  "{ get k() { return 1; } }",
  "{ 0: 'a', 1: 'b', length: 2 }",
  "{ 0: 'a', length: '1' }",
  "{ length: 2.5 }",
  "{ length: -1, [Symbol.isConcatSpreadable]: true }",
  "{ get length() { note(); return 1; } }",
  "{ valueOf() { note(); return 1; } }",
  "{ toString() { note(); return 'k'; } }",
  "{ valueOf: () => 1, toString: () => '0' }",
  "{ [Symbol.toPrimitive]: (hint) => (hint === 'number' ? 1 : hint) }",
  "{ [Symbol.toPrimitive]: 1 }",
  "{ toJSON(key) { if (key === '') note(); } }",
  "{ then() { note(); } }",
  "{ get then() { note(); } }",
  "{ value: 5 }",
  "{ value: 5, writable: true, enumerable: true, configurable: true }",
  "{ get: () => 6 }",
  "{ get: 1 }",
  "{ get() {}, value: 1 }",
  "{ k: { value: 1, enumerable: true } }",
  "{ cause: undefined, raw: ['a', 'b'] }",
  "{ [Symbol.toStringTag]: 'Own' }",
  "{ [Symbol.replace]() { note(); }, [Symbol.split]() { note(); }, get [Symbol.match]() { note(); } }",
  "{ [Symbol.hasInstance]: () => 1 }",
  "{ [Symbol.iterator]: () => ({ next: () => 1 }) }",
  "{ *[Symbol.iterator]() { note(); yield 1; } }",
  "{ __proto__: new Proxy({}, { get() { note(); }, set() { return !note(); }, has() { note(); } }) }",
];
const FUNCTIONS = [
  "(x) => x",
  "() => {}",
  "(x, y) => x > y",
  "(x, y) => [x, y]",
  "() => note()",
  "function () { return this; }",
  "function (x, y, list) { if (list) list.length = 0; return y; }",
  "function () {}.bind(null, 1)",
  "class { constructor() { note(); } }",
  "class extends Object {}",
  "async () => {}",
  "function* () { yield 1; }",
];
const INSTANCES = [
  ...words(
    `/a/ /a/g /(b)?/y /(?<k>a)/d Object(1) Object("ab") [1,2].values() "ab"[Symbol.iterator]() Promise.resolve(1)`,
  ),
  "Object.assign(/a/g, { lastIndex: { valueOf() { note(); return 0; } } })",
  "Object.assign(/a/, { exec() { note(); return null; } })",
  "Object.assign(/a/g, { lastIndex: 1 })",
  "Object.freeze(/a/g)",
  "new Map([['k', 1], [1, 2]])",
  "new Map([[1, 2]]).entries()",
  "new Set([1, 'a'])",
  "new WeakMap()",
  "new WeakSet()",
  "new WeakRef({})",
  "new (class extends Set { add() { note(); } })()",
  "Object.create(Map.prototype)",
  "new Date(0)",
  "new Date(NaN)",
  "new (class extends Date { valueOf() { note(); return 1; } })(0)",
  "Object.assign(new Date(0), { toISOString() { note(); } })",
  "new TypeError('a')",
  "Object.setPrototypeOf(new Error(), null)",
  "new Uint8Array(2)",
  "new Float64Array([1.5])",
  "Object.assign(new Uint8Array(1), { constructor: { get [Symbol.species]() { note(); } } })",
  "new ArrayBuffer(4)",
  "new DataView(new ArrayBuffer(4))",
  "Object.assign(Promise.resolve(1), { then() { note(); } })",
  "(function* () { yield 1; })()",
];
const VALUES = [...PRIMITIVES, ...ARRAYS, ...OBJECTS, ...FUNCTIONS, ...INSTANCES];

const OPERATIONS = [
  ...words("+ - * ** % | < >= == != === in instanceof && ??").map((operator) => `self ${operator} a`),
  ...words(
    "+self -self ~self !self `${self}` [...self] ({...self}) self[a] self[a]++ self?.[a] self(a,b) ({[a]:b}) ({__proto__:a})",
  ),
  "(self[a] = b)",
  "(self.length = a)",
  "(self.k = a)",
  "(self[0] = a)",
  "(self.__proto__ = a)",
  "delete self[a]",
  "typeof self",
  "new self(a)",
  "class extends self {}",
  "(([first, ...rest]) => [first, rest])(self)",
  "(([first]) => first)(self)",
  "(({ k, ...rest }) => rest)(self)",
  "(() => { const keys = []; for (const key in self) keys.push(key); return keys; })()",
  "(function (first, read = () => first) { var first = 2; return read(); })(a)",
];

/** Those of the engine. A new context lacks the host's, such as `TextEncoder`, and one that is lent fails `instanceof`. */
const GLOBALS = [...builtIns().variables.keys()].filter((name) => runInNewContext(`"${name}" in globalThis`));

/** Every object that the engine brings for those globals, the hidden ones too, with a value to use it on. */
const INTRINSICS = [
  ...GLOBALS.map((name) => [name, name]),
  ...GLOBALS.filter((name) => globalThis[name].prototype).map((name) => [`${name}.prototype`]),
  ...[
    ...[
      "[].values()",
      "new Map().keys()",
      `""[Symbol.iterator]()`,
      "(function* () {})()",
      "Uint8Array",
      "Uint8Array.prototype",
    ],
    ...["async () => {}", "function* () {}"],
  ].map((value) => [`Object.getPrototypeOf(${value})`]),
];

const spell = (key) => (typeof key === "symbol" ? key.description : JSON.stringify(key));

/** The keys that a value has or inherits in this engine, as they are written in code. */
function keysOf(code) {
  const keys = new Set();
  const start = runInNewContext(`(${code})`, { note() {} });
  for (let object = start; object != null; object = Object.getPrototypeOf(object)) {
    for (const key of Reflect.ownKeys(Object(object))) keys.add(spell(key));
  }
  return [...keys].filter((key) => /^("|Symbol\.)/.test(key));
}

const KEYS = new Map([...INTRINSICS.map(([code]) => code), ...VALUES].map((code) => [code, keysOf(code)]));
const WITH_KEYS = VALUES.filter((code) => KEYS.get(code).length > 0);

/** What is asked about a value afterwards, with `$` for its name. */
const QUESTIONS = [
  ...words(
    "$ $.length $[0] $[1] $[2] $.k $.size $.lastIndex $.message $.value $.writable $.enumerable $.index $[0][0] $[0].length",
  ),
  ...words(
    "Array.isArray($) Object.keys($).join() Object.prototype.toString.call($) Reflect.ownKeys($).length [...$].length",
  ),
  ...words("$.next().value $.get(1) $.has(1) $===self $===a $===b $[0]===a $.k===b $.prototype===undefined"),
  ...["0", "1", "'k'", "'index'", "'cause'", "'prototype'", "Symbol.iterator"].flatMap((key) => [
    `${key} in $`,
    `Object.hasOwn($, ${key})`,
  ]),
  ...words("Object Array Function Error Map").flatMap((name) => [
    `$ instanceof ${name}`,
    `$.constructor === ${name}`,
    `Object.getPrototypeOf($) === ${name}.prototype`,
  ]),
  "typeof $",
  "typeof $[0]",
  "$ === self.values",
  "Object.getOwnPropertyDescriptor($, 'k').writable",
];

/** A probe's three values, what is done with them, and the questions. `random(n)` gives a whole number below `n`. */
export function generateProbe(random) {
  const pick = (list) => list[random(list.length)];
  const anyValue = () => pick(pick([PRIMITIVES, PRIMITIVES, ARRAYS, OBJECTS, FUNCTIONS, INSTANCES]));
  const args = ["a", "b", "c"].slice(0, random(4)).join(", ");
  const use = (callee) => pick([`${callee}(${args})`, `${callee}(${args})`, `${callee}(${args})`, callee]);
  const [intrinsic, ownReceiver] = pick(INTRINSICS);
  const member = `${intrinsic}[${pick(KEYS.get(intrinsic))}]`;
  const receiver = pick(random(2) ? WITH_KEYS : ARRAYS);
  const kind = pick(["Object", "Reflect", "Array", "Array.prototype", "String.prototype"]);

  const [self, action] = pick([
    () => [anyValue(), pick(OPERATIONS)],
    () => [receiver, use(`self[${pick(KEYS.get(receiver))}]`)],
    () => [receiver, use(`self[${pick(KEYS.get(receiver))}]`)],
    () => [receiver, `(self[${pick(KEYS.get(receiver))}] = a)`],
    () => [ownReceiver ?? anyValue(), use(member)],
    () => [anyValue(), `${member}.call(self, ${args})`],
    () => [anyValue(), `${kind}[${pick(KEYS.get(kind))}]${kind.includes(".") ? ".call" : ""}(self, ${args})`],
    () => [anyValue(), `${pick(["", "new "])}${pick(GLOBALS)}(self, ${args})`],
    () => [intrinsic, pick(["self", `new ${member}(${args})`, `Object.getPrototypeOf(${member})`])],
  ])();

  const about = (name, count) => Array.from({ length: count }, () => pick(QUESTIONS).replaceAll("$", name));
  return {
    setup: `const self = ${self}, a = ${anyValue()}, b = ${anyValue()}, c = ${anyValue()};`,
    action: `const result = ${action};`,
    questions: ["result", ...about("result", 6), ...about("self", 4), ...about("a", 1)],
    // `Map.prototype.size` throws. Reading what the model calls unknown is assumed to do nothing.
    onlyReadsBuiltIn: action === member || action === `Object.getPrototypeOf(${member})`,
    mayChangeBuiltIns:
      !VALUES.includes(self) ||
      /^\w+(\.prototype)?\[.*\]\(|getPrototypeOf\(.*\)\[|__proto__|constructor"|rototypeOf"/.test(action),
  };
}
