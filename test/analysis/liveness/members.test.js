// Uses that no line spells out. Each program must do the same once it is shaken, and must still lose `unused`.
import { runInNewContext } from "node:vm";
import { describe, expect, test } from "vitest";
import { prune } from "../../support/pruning";
import { COMPILERS } from "../../support/compilers";

/** Only the outside knows its name, as `KEY`. */
const METHOD = `hidden() { return "found"; }`;
const TABLE = `({ ${METHOD} })`;
const lost = (value) => `new Map([[0, ${value}]]).get(0)`;

function logsOf(code) {
  const logs = [];
  const page = {};
  const document = {
    querySelectorAll: () => [page],
    addEventListener: (_, listener) => listener({ target: page }),
    dispatchEvent: ({ detail }) => (page.widget = detail),
  };
  const log = (value) => logs.push(String(value));
  const give = (value, open) => log(open(value).hidden());
  runInNewContext(code, { KEY: "hidden", log, give, page, document, CustomEvent });
  return logs;
}

function expectSameWithoutUnused(program, prologue = `"use strict";`) {
  const code = `${prologue}(() => { ${program}; log(new (class { used() {} unused() {} })().used()); })();`;
  const chunk = { name: "a.js", code, isModule: false, isLoadedDirectly: true };
  const { edits } = prune([chunk], { app: { members: true } });
  const shaken = edits.get("a.js").toString();
  expect(shaken).not.toContain("unused");
  expect(logsOf(shaken)).toEqual(logsOf(code));
}

const table = (programs, prologue) =>
  test.each(programs)("%s", (program) => expectSameWithoutUnused(program, prologue));

describe("`this`, in code that runs with no call in sight", () => {
  const use = `{ return this.table[KEY](); }`;
  table([
    `class A { get v() ${use} } class B extends A { table = ${TABLE} } log(new B().v)`,
    `class A { set v(_) { log(this.table[KEY]()); } } class B extends A { table = ${TABLE} } new B().v = 1`,
    `class A { static get v() ${use} } class B extends A { static table = ${TABLE} } log(B.v)`,
    `class A { get v() { return Object.keys(this); } } class B extends A { hidden = () => {} } log(new B().v)`,
    `class A { toString() ${use} } class B extends A { table = ${TABLE} } log("" + new B())`,
    `class A { [Symbol.toPrimitive]() ${use} } class B extends A { table = ${TABLE} } log("" + new B())`,
    `const o = Object.create({ get v() ${use} }); o.table = ${TABLE}; log(o.v)`,
    `const base = { valueOf() ${use} }; log("" + { ...base, table: ${TABLE} })`,
    `log("" + { table: ${TABLE}, get toString() { return function () ${use}; } })`,
    `log("" + Object.defineProperty({ table: ${TABLE} }, "toString", { get: () => function () ${use} }))`,
    `const o = { table: ${TABLE} }; Object.defineProperty(o, "toString", { get: () => function () ${use} }); log("" + o)`,
    `class A {} class B extends A { table = ${TABLE} } Object.defineProperty(${lost("A")}.prototype, "v", { get() ${use} }); log(new B().v)`,
    `function spell() ${use} log("" + { table: ${TABLE}, toString: spell })`,
    `log("" + { table: ${TABLE}, toString: ${lost(`function () ${use}`)} })`,
    `log("" + { ...${lost("{ toString() { return Object.keys(this).join(); } }")}, ${METHOD} })`,
    `const o = { table: ${TABLE} }, v = { get() ${use} }; Object.defineProperty(o, "v", v); log(o.v)`,
    `const o = { table: ${TABLE} }; Object.defineProperty(o, "v", ${lost(`{ get() ${use} }`)}); log(o.v)`,
  ]);
});

describe("`this[key]` in a method, however the class got it", () => {
  const dispatch = "function () { return this[KEY](); }";
  const call = `log(${lost("new A()")}.run())`;
  table([
    `class A { ${METHOD} } A.prototype.run = (() => ${dispatch})(); ${call}`,
    `class A { constructor() { this.run = (() => ${dispatch})(); } ${METHOD} } ${call}`,
    `class A extends ${lost("class { run() { return this[KEY](); } }")} { ${METHOD} } ${call}`,
  ]);
});

describe("an instance has the fields of its class's parents", () => {
  table([
    `class A { t = ${TABLE} } class B extends A {} log(new B().t[KEY]())`,
    `class A { run = (o) => o[KEY](); } class B extends A { constructor() { super(); } } log(new B().run(${TABLE}))`,
    `class A { hidden = () => 1; } class B extends A {} class C extends B {} log(Object.keys(new C()))`,
    `class A { t = ${TABLE} } const mix = (Base) => class extends Base { run() { return this.t[KEY](); } }; log(new (mix(A))().run())`,
  ]);
});

describe("values that the language passes on", () => {
  table([
    `class A { static [Symbol.hasInstance](o) { return o[KEY](); } } log(${TABLE} instanceof A)`,
    `log(${TABLE} instanceof Object.defineProperty({}, Symbol.hasInstance, { value: (o) => o[KEY]() }))`,
    `log(${TABLE} instanceof ${lost("{ [Symbol.hasInstance]: (o) => o[KEY]() }")})`,
    `class A { set t(o) { log(o[KEY]()); } } Object.assign(new A(), { t: ${TABLE} })`,
    `class A { constructor() { log(new.target[KEY]()); } } class B extends A { static ${METHOD} } new B()`,
    `class A { constructor() { return ${TABLE}; } } class B extends A {} log(new B()[KEY]())`,
    `class A { constructor(o) { return o; } } class B extends A { t = ${TABLE} } const o = {}; new B(o); log(o.t[KEY]())`,
    `const g = (o) => o[KEY](); function f() { arguments[0] = ${TABLE}; return g(...arguments); } log(f(1))`,
    `log(Reflect.apply((o) => o[KEY](), null, [${TABLE}]))`,
    `${lost("{ apply(a, b, o) { log(o[KEY]()); } }")}.apply(1, 2, ${TABLE})`,
    `function* g() {} g.prototype.t = ${TABLE}; log(g().t[KEY]())`,
  ]);
});

describe("the same in sloppy code", () => {
  table(
    [
      `function f(o) { arguments[0] = ${TABLE}; return o[KEY](); } log(f(1))`,
      `function f(o) { const all = arguments; all[0] = ${TABLE}; return o[KEY](); } log(f(1))`,
      `function f(o) { [].unshift.call(arguments, ${TABLE}); return o[KEY](); } log(f(1))`,
      `function f(o) { o = ${TABLE}; return arguments[0][KEY](); } log(f(1))`,
      `function f() { return arguments.callee[KEY](); } f.hidden = () => 1; log(f())`,
      `[1].forEach(function () { this.t = ${TABLE}; }); log(t[KEY]())`,
      `with ({ t: ${TABLE} }) log(t[KEY]())`,
    ],
    "",
  );
});

test.each([
  `(function () { "use strict"; this.t = { unused() {} }; }).call({}); (function () { "use strict"; if (this) this.t = { unused() {} }; })()`,
  `class A { static m() { { function f() { return { unused() {} }; } f(); } } } A.m()`,
])("strict code in a sloppy chunk is taken as strict: %s", (program) => expectSameWithoutUnused(program, ""));

describe("a function's prototype, replaced under a key that is not written out", () => {
  const parent = `{ run: (o) => o[KEY](), ${METHOD} }`;
  table(
    [
      `Object.assign(A, { prototype: ${parent} })`,
      `Object.assign(A, ${lost(`{ prototype: ${parent} }`)})`,
      `Object.defineProperties(A, { prototype: { value: ${parent} } })`,
      `const given = { prototype: ${parent} }; for (const key in given) A[key] = given[key]`,
    ].map((write) => `function A() {} ${write}; log(new A()[KEY]()); log(new A().run({ ${METHOD} }))`),
  );
});

describe("a namesake of a compiler's helper", () => {
  const coffeeScript = `var __extends = function (child, parent) {
    function ctor() { this.constructor = child; }
    ctor.prototype = parent.prototype; child.prototype = new ctor(); child.__super__ = parent.prototype; return child; };`;
  table([
    `${coffeeScript} function A() {} A.prototype.run = (o) => o[KEY](); function B() {} __extends(B, A); log(B.__super__.run(${TABLE}))`,
    `function __extends(a, b) { for (const k in b) a[k] = b[k]; return a; } const a = {}, b = { t: ${TABLE} }; log(__extends(a, b).t[KEY]())`,
    `function _inherits(a, b) { a.parent = b; } const a = {}, b = ${TABLE}; _inherits(a, b); log(a.parent[KEY]())`,
    `const _createClass = (type) => new type(); function A() { this.t = ${TABLE}; } log(_createClass(A).t[KEY]())`,
    `const __toESM = (a) => Object.keys(a); log(__toESM(${TABLE}))`,
    `const __commonJS = (f) => f(${TABLE}); log(__commonJS((o) => o[KEY]()))`,
  ]);
});

describe("classes lose methods as each compiler rewrites them", () => {
  const source = `class A { constructor(t) { t?.[KEY](); } static make(t) { return t[KEY](); } run(t) { return t[KEY](); } unused() {} }
    class B extends A { field = ${TABLE}; static make(t) { return super.make(t); } run(t) { return super.run(t); } unusedToo() {} }
    class C { get found() { return this.t?.[KEY](); } }
    class D extends C { t = ${TABLE}; get found() { return super.found; } }
    log([new B(${TABLE}).run(${TABLE}), B.make(${TABLE}), new B().field[KEY](), new D().found].join())`;
  test.each(Object.entries(COMPILERS))("%s", (_, compile) => expectSameWithoutUnused(compile(source)));
});

describe("an instance that leaves by a detour keeps its methods", () => {
  const made = `new (class { ${METHOD} })()`;
  test.each([
    `give(new Map([[0, ${made}]]), (map) => map.get(0))`,
    `const map = new Map(); map.set(0, { inner: ${made} }); give(map.get(0).inner, (it) => it)`,
    `give([${made}].reduce((a) => a), (it) => it)`,
    `give(((it) => it).bind(null, ${made}), (get) => get())`,
    `give((function* () { yield ${made}; })(), (items) => items.next().value)`,
    `for (const element of document.querySelectorAll("a")) element.widget = ${made}; give(0, () => page.widget)`,
    `document.addEventListener("a", (event) => { event.target.widget = ${made}; }); give(0, () => page.widget)`,
    `document.dispatchEvent(new CustomEvent("a", { detail: ${made} })); give(0, () => page.widget)`,
  ])("%s", (program) => expectSameWithoutUnused(program));
});

describe("built-in methods that the program replaces or adds", () => {
  table([
    `const list = []; list.push = (o) => log(o[KEY]()); list.push(${TABLE})`,
    `Array.prototype.first = function () { return this[0]; }; log([${TABLE}].first()[KEY]())`,
    `Object.assign(Array.prototype, { on: (o) => o[KEY]() }); log([].on(${TABLE}))`,
    `const list = [${TABLE}]; list[Symbol.toPrimitive] = function () { return this[0][KEY](); }; log("" + list)`,
    `const list = Object.setPrototypeOf([], { push: (o) => log(o[KEY]()) }); list.push(${TABLE})`,
    `function Stack() {} Stack.prototype = []; const stack = new Stack(); stack.push(${TABLE}); log(stack[0][KEY]())`,
    `Function.prototype.on = (o) => o[KEY](); log((() => {}).on(${TABLE}))`,
    `Object.defineProperty(Object.prototype, "v", { get() { return this[KEY](); } }); log(${TABLE}.v)`,
  ]);
});

describe("built-in methods under a computed key", () => {
  table([
    `const list = []; list[KEY ? "push" : "unshift"](${TABLE}); log(list[0][KEY]())`,
    `const list = []; list[${lost('"push"')}](${TABLE}); log(list[0][KEY]())`,
    `log([${TABLE}][Symbol.iterator]().next().value[KEY]())`,
    `log(((o) => o[KEY]())[KEY ? "call" : "apply"](null, ${TABLE}))`,
  ]);
});

describe("a borrowed method of `Object.prototype` only looks at its receiver", () => {
  table([
    `const o = { unused() {} }; log(Object.prototype.toString.call(o)); log({}.hasOwnProperty.call(o, "a"))`,
    `log({}.isPrototypeOf.call(class { unused() {} }.prototype, {}))`,
    `log(Object.prototype.hasOwnProperty.call(class { static ${METHOD} }, KEY))`,
    `log({}.propertyIsEnumerable.call(${TABLE}, KEY))`,
    `log({}.toString.call({ t: ${TABLE}, get [Symbol.toStringTag]() { return this.t[KEY](); } }))`,
    `const o = { hasOwnProperty: (t) => t[KEY]() }; log(o.hasOwnProperty.call(null, ${TABLE}))`,
  ]);
});

describe("a prototype that is lost, and then listed", () => {
  const prototype = (type) => lost(`${lost(type)}.prototype`);
  test.each([
    `log(Object.getOwnPropertyNames(${prototype(`class { ${METHOD} }`)}))`,
    `function A() {} A.prototype.hidden = function () {}; log(Object.keys(${prototype("A")}))`,
    `log(${lost(`[new (class { ${METHOD} })()]`)}.map(Object.getPrototypeOf).map((o) => Reflect.ownKeys(o)))`,
    `log(Array.from([new (class { ${METHOD} })()], Object.getPrototypeOf).map(Object.getOwnPropertyNames))`,
  ])("%s", (program) => expectSameWithoutUnused(program));
});

describe("assigned methods go in each form that compilers and minifiers give them", () => {
  const use = `log(new A().used())`;
  table([
    `var A = (function () { function A() {} return A.prototype.used = () => 1, A.prototype.unused = () => 2, A; })(); ${use}`,
    `function A() {} A.prototype.used = () => 1; KEY && (A.prototype.unused = () => 2); ${use}`,
    `function B() {} function A() {} A.prototype = Object.create(B.prototype); A.prototype.used = () => 1; A.prototype.unused = () => 2; log(${lost("new A()")}.used())`,
  ]);
});

describe("a key with a fixed start or end reaches a lost instance", () => {
  const instance = lost(`new (class { ${METHOD} })()`);
  table(
    [
      `"hid".concat(end)`,
      `"".concat(start).concat("", "den")`,
      `["hid", end].join("")`,
      `"" + start + "den" + ""`,
      `(!KEY || "hid") + end`,
      `chosen + end`,
    ].map(
      (key) =>
        `const start = KEY.slice(0, 3), end = KEY.slice(3), chosen = KEY ? "hid" : "bid"; log(${instance}[${key}]())`,
    ),
  );
  table([
    `const HID = "hid"; log(${instance}[(KEY ? HID : "bid") + KEY.slice(3)]())`,
    `const start = "hi" + "d"; log(${instance}[start + KEY.slice(3)]())`,
  ]);
});

describe("code that is made from text", () => {
  const instance = `new (class { ${METHOD} })()`;
  table([
    `log(Function("o", "return o[KEY]()")(${instance}))`,
    `log((0, eval)("(o) => o[KEY]()")(${instance}))`,
    `Function("return this")().o = ${instance}; log(o[KEY]())`,
  ]);
});

describe("names that the language uses", () => {
  table([
    `class End { get done() { return true; } } const [a = "none"] = { [Symbol.iterator]: () => ({ next: () => new End() }) }; log(a)`,
    `const Base = Set; new (class extends Base { add() { log("added"); } })([1])`,
    `(class extends Promise { static resolve() { log("resolved"); return new Promise(() => {}); } }).all([1])`,
  ]);
});

describe("a long function is a module's top level only if it stands for one", () => {
  const long = `/* ${"long ".repeat(100)}*/`;
  const getter = `const o = { get v() { log("read"); } };`;
  test.each([
    ["inside a try", `try { (() => { ${long} const a = new RegExp(KEY + "("); })(); } catch { log("threw"); }`],
    ["with a parameter named module", `${getter} [o].forEach((module) => { ${long} const a = module.v; })`],
    ["that is declared", `${getter} function use(exports) { ${long} const a = exports.v; } use(o)`],
    ["that sees its module's objects", `${getter} (() => { ${long} const a = o.v; })()`],
  ])("not one %s", (_, program) => expectSameWithoutUnused(program));
});

describe("keys", () => {
  table([
    `log({ "-1"() { return 1; }, Infinity() {} }[-1]())`,
    `log({ "": ${TABLE} }["" && 1][KEY]())`,
    `class A { ${METHOD} } log(A["proto" + "type"][KEY]())`,
    `const key = Symbol(); log({ ...{ [key]: ${TABLE} } }[key][KEY]())`,
    `class A { [Symbol.for("a")]() { return 1; } unused() {} } log(new A()[Symbol.for("a")]())`,
    `const o = Object.create({ set t(o) { log(o[KEY]()); } }); o[${lost('"t"')}] = ${TABLE}`,
    `Object.assign({ set [KEY](v) { log(typeof v); } }, ${TABLE})`,
    `log({ true: ${TABLE} }[1 < 2][KEY]())`,
    `class A { ${METHOD} } const link = "prototype"; log(A[link][KEY]())`,
    `const o = {}, link = "__proto__"; o[link] = ${TABLE}; log(o[KEY]())`,
    `const o = { constructor: ${TABLE} }; for (const key in o) log(o[key][KEY]())`,
    ...[`[start] = [""];`, `for (start of [""]);`, `if (KEY) { var start = ""; }`].map(
      (write) => `var start = "a"; ${write} log(${TABLE}[start + KEY]())`,
    ),
    `class A { ${METHOD} } log(A.prototype.hasOwnProperty(KEY))`,
    `class A { static ${METHOD} } log(A.hasOwnProperty(...[KEY]))`,
    `class A { set hidden(v) { log(v); } } Object.assign(new A(), { [KEY]: 1 })`,
    `const o = {}; Object.defineProperty(o, KEY, { set() { log("set"); } }); o.hidden = () => {}`,
  ]);
});
