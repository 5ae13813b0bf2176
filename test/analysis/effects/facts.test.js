// What the analysis decides, one line for each kind of code. Each case asks about its last line.
import { describe, expect, test } from "vitest";
import { fateOf } from "../../support/shaking";

const table = (cases, annotate, babel) =>
  test.each(cases)("%j is %s", (code, fate) => expect(fateOf(code, annotate, babel)).toBe(fate));

describe("code that only builds a value", () => {
  table([
    ["export const a = 1;", "as written"],
    ["export const a = new Map([[1, 2]]);", "annotated"],
    ["export const a = Object.freeze({ b: [1].map((n) => n * 2) });", "annotated"],
    ["export const a = Object.groupBy([1], String);", "annotated"],
    ["export const a = new DataView(new Uint16Array(4).buffer, 4).getUint32(0);", "annotated"],
    ["export const a = new Float32Array(size).subarray(1);", "annotated"],
    ["function f() { const o = {}; o.k = 1; return o; }\nexport const a = f();", "annotated"],
    ["class A { #n = 0; constructor() { this.#n++; } }\nexport const a = new A();", "annotated"],
    ["const f = (n) => (n < 2 ? n : f(n - 1) + f(n - 2));\nexport const a = f(limit);", "annotated"],
    ["const f = (on) => on && track();\nexport const a = f(false);", "annotated"],
    ["export class A { channel = open(); }", "as written"],
    [`import { memo as m } from "react";\nexport const A = m(() => track());`, "annotated"],
    [
      `import styled from "styled-components";\nexport const A = styled.a.withConfig({ componentId: "a" }).attrs({})\`\`;`,
      "annotated",
    ],
    ["function f() { f = () => []; return f(); }\nexport const a = f();", "annotated"],
  ]);
});

describe("a built-in that cannot throw is free, and its near miss stays", () => {
  const value = ([code, fate]) => [`export const a = ${code};`, fate];
  describe("a bound method of the console", () => {
    table([
      ...[
        [`console.warn.bind(console, "kit:")`, "annotated"],
        ["console.log.bind(console)(1)", "kept: outside-call"],
        ["console.log.call(console)", "kept: outside-call"],
        ["console.shout.bind(console)", "kept: outside-call"],
        ["logger.log.bind(logger)", "kept: outside-call"],
      ].map(value),
      ["const log = console.log.bind(console);\nexport const a = log();", "kept: outside-call"],
      ["console.log = spy;\nexport const a = console.log.bind(console);", "kept: outside-call"],
      ["Function.prototype.bind = spy;\nexport const a = console.log.bind(console);", "kept: outside-call"],
    ]);
  });

  describe("known arguments on an unknown receiver", () => {
    table(
      [
        ["Math.random().toString(36).slice(2)", "annotated"],
        [`Math.random().toFixed(2).padStart(8, "0")`, "annotated"],
        ["Math.random().toString(37)", "kept: may-throw"],
        ["Math.random().toString(radix)", "kept: may-throw"],
        ["Math.random().toPrecision(0)", "kept: may-throw"],
        ["String(Math.random()).padStart(2 ** 40)", "kept: may-throw"],
        ["Number.prototype.toString.call(size, 36)", "kept: may-throw"],
      ].map(value),
    );
  });

  describe("a formatter of Intl", () => {
    const PERCENT = `new Intl.NumberFormat("en-US", { style: "percent" })`;
    table([
      ...[PERCENT, "new Intl.Collator()", `new Intl.DateTimeFormat(["de", "en"], { timeZone: "UTC" })`].map((code) =>
        value([code, "annotated"]),
      ),
      ...[
        `new Intl.NumberFormat("en_US")`,
        `new Intl.NumberFormat(["en", "en_US"])`,
        `new Intl.NumberFormat("en", { style: "currency" })`,
        `new Intl.NumberFormat("en", { __proto__: { style: "currency" } })`,
        `new Intl.NumberFormat("en", { get style() { track(); } })`,
        `new Intl.NumberFormat("en", { style: flag ? "percent" : "wrong" })`,
        `new Intl.NumberFormat("en", { ...options })`,
        "new Intl.NumberFormat(navigator.language)",
        `${PERCENT}.format(1)`,
        `${PERCENT}.formatRange ? 1 : track()`,
      ].map((code) => value([code, "kept: outside-call"])),
      [`const o = {}; fill(o);\nexport const a = new Intl.NumberFormat("en", o);`, "kept: outside-call"],
      [`Intl.NumberFormat = polyfill;\nexport const a = ${PERCENT};`, "kept: outside-call"],
      [`window.Intl = polyfill;\nexport const a = ${PERCENT};`, "kept: outside-call"],
      [`Object.prototype.unit = "?";\nexport const a = ${PERCENT};`, "kept: outside-call"],
      [`try { ${PERCENT}; } catch { track(); }`, "kept: outside-call"],
    ]);
  });

  describe("React's version, which is a string", () => {
    table([
      [`import * as R from "react";\nexport const a = parseInt(R.version.split(".")[0], 10);`, "annotated"],
      [`import R from "react";\nexport const a = R.version.startsWith("19.");`, "annotated"],
      [`import { version } from "react";\nexport const a = version.split(".").map(Number);`, "annotated"],
      [
        `import { version } from "react";\nexport const a = version.startsWith("19.") || track();`,
        "kept: outside-call",
      ],
      [`import { version } from "react";\nexport const a = version.bump();`, "kept: import-call"],
      [`import { version } from "kit";\nexport const a = version.split(".");`, "kept: import-call"],
      [`import R from "react"; R.version = spy;\nexport const a = R.version.split(".");`, "kept: import-call"],
    ]);
  });
});

describe("a write belongs to whoever made its target", () => {
  table([
    ["export let a;\na = 1;", "tethered: a"],
    ["export const a = {}; const b = a;\nb.k = 1;", "tethered: a"],
    ["export const a = { b: {} };\na.b.k = 1;", "tethered: a"],
    ["export const a = {}, b = {};\n(flag ? a : b).k = 1;", "tethered: a, b"],
    [
      "export function A() {} export function B() {} const inherit = (c, p) => { c.prototype = Object.create(p.prototype); };\ninherit(B, A);",
      "tethered: B",
    ],
    ["export const all = []; const add = (x) => (all.push(x), x);\nexport const a = add({});", "tethered: a, all"],
    ["export const it = (function* () {})(), end = () => { const [] = it; };\nend();", "tethered: it"],
    ["export const a = {}, b = { set k(v) { a.k = v; } };\nb.k = 1;", "tethered: a"],
    ["export const next = (() => { let n = 0; return () => (n += 2); })();\nnext();", "tethered: next"],
    ["export const a = {}; const o = { toString() { a.k = 1; return ''; } };\n`${o}`;", "tethered: a"],
    ["export const b = {}; const identity = (x) => x; const a = /*#__PURE__*/ identity(b);\na.k = 1;", "tethered: b"],
    [`import { memo } from "react"; export const A = memo(() => 1);\nA.tone = 1;`, "tethered: A"],
  ]);
  table([[`import { wrap } from "kit"; export const A = wrap();\nA.displayName = "A";`, "tethered: A"]], {
    trust: "results",
  });
});

describe("effects stay", () => {
  table([
    ["export const a = setInterval(() => {});", "kept: outside-call"],
    [`export const a = require("a");`, "kept: outside-call"],
    [`export const a = import("a");`, "kept: outside-call"],
    ["export const a = (window.b = 1);", "kept: outside-write"],
    ["Array.prototype.last = () => {};", "kept: outside-write"],
    ["if (!Object.hasOwn) Object.hasOwn = () => {};", "kept: outside-write"],
    [`import { o } from "a";\no.k = 1;`, "kept: outside-write"],
    [`import { wrap } from "kit"; export const A = wrap();\nA.tone = 1;`, "kept: outside-write"],
    [`import { WORD } from "a";\nexport const a = "a b".match(WORD);`, "kept: outside-write"],
    [`import { memo } from "./react";\nmemo();`, "kept: import-call"],
    ["const o = { get k() { return track(); } };\nexport const { k } = o;", "kept: outside-call"],
    ["const f = (a = track()) => a;\nexport const a = f();", "kept: outside-call"],
    ["export class A { static { track(); } }", "kept: outside-call"],
    ["export const a = (async () => { await 0; track(); })();", "kept: outside-call"],
    ["export const a = Promise.resolve().then(() => track());", "kept: outside-call"],
    ["export let n = 0;\nPromise.resolve().then(() => { n = 1; });", "kept: deferred-write"],
    ["export const a = {}; window.a = a;\na.k = 1;", "kept: shared-write"],
    ["export const a = null.k;", "kept: throw"],
    [`export const a = new RegExp(/a/, "gg");`, "kept: throw"],
    ["export const a = new Int32Array(new ArrayBuffer(6));", "kept: may-throw"],
    ["export const a = new DataView(new Uint16Array(2).buffer).getUint32(1);", "kept: may-throw"],
    ["debugger;", "kept: debugger"],
    ["export const a = await 1;", "kept: await"],
    ["export const a = [];\nif (false) a.push(await 1);", "kept: await"],
    ["export const a = [1].map.call({ length: 1 }, String);", "kept: outside-call"],
    ...["slice", "concat", "flat"].map((name) => [
      `import { list } from "a";\nexport const a = Array.prototype.${name}.call(list);`,
      "kept: outside-call",
    ]),
    [`import { task } from "a";\nexport const a = Promise.prototype.then.call(task);`, "kept: outside-call"],
    ...["a.at = track", "[a.at] = [track]", "({ track: a.at } = window)", "for (a.at of [track])"].map((write) => [
      `const a = [];\nlisten(() => { ${write}; });\nexport const b = a.at(0);`,
      "kept: outside-call",
    ]),
    [`Math.__defineGetter__("k", () => 1);\nif (Object.keys(Math).length > 0) track();`, "kept: outside-call"],
    ["Array.prototype.push(1);\nif ([][0]) track();", "kept: outside-call"],
    ["const a = { k: 1 };\ndelete (window.on ? a : 1).k;\nif (a.k) track();", "kept: outside-call"],
    ["if (!Number.isInteger({ valueOf: () => 1 })) track();", "kept: outside-call"],
    ["const day = new Date();\nday.valueOf = track;\nexport const a = new Date(day, 1);", "kept: outside-call"],
    [`if (Object.keys(Object.getOwnPropertyDescriptor([1], 0))[1] === "writable") track();`, "kept: outside-call"],
    ["while (true);", "kept: endless-loop"],
    ["const o = { get a() { delete o.b; }, b: 1 };\nif (Object.values(o).length < 2) track();", "kept: outside-call"],
    ["const o = { get a() { delete o.b; }, b: 1 };\nif (!('b' in { ...o })) track();", "kept: outside-call"],
    [`Object.defineProperty(Object.prototype, "k", { get: track });\nexport const { k } = {};`, "kept: outside-read"],
    [`Object.defineProperty(globalThis, "k", { get: track });\nexport const a = [k];`, "kept: outside-read"],
    ["Object.prototype.toString = track;\nexport const a = `${{}}`;", "kept: outside-call"],
    ["export const a = JSON.stringify([1n]);", "kept: outside-call"],
    ["const a = []; a[2 ** 32 - 1] = 1;\nif (a.length === 0) track();", "kept: outside-call"],
    ["// shakedown-keep\nexport const a = new Map();", "kept: keep-comment"],
    [`import "./b"; export function A() {}\nA.k = 1;`, "kept: hoisted-owner"],
    ["export const day = new Date(0);\nday[Symbol.toPrimitive] = () => 1;", "kept: may-throw"],
    [`export const a = delete "ab".length;`, "kept: may-throw"],
  ]);
});

describe("what is assumed, and what stays, at every level of trust", () => {
  test.each([
    [`import { o } from "a";\nexport const a = \`\${o}\${window.b}\`;`, "annotated"],
    [`import { A } from "./a";\nexport const a = [A.instance];`, "kept: outside-read"],
    [`import * as all from "./a";\nexport const a = [all.instance];`, "annotated"],
    [`import { A } from "./a"; export class B extends A {}\nB.label = 1;`, "kept: outside-read"],
    [
      `import { EventEmitter } from "node:events"; export class B extends EventEmitter {}\nB.defaultMaxListeners = 50;`,
      "kept: outside-write",
    ],
    ["export const table = {};\ntable[window.key] = 1;", "tethered: table"],
    ["export let n = 0;\nwhile (n < window.size) n++;", "tethered: n"],
    ["export const a = Object.keys ? [] : track();", "annotated"],
    ["let n = 0; const f = () => ({ id: n++ });\nexport const a = f();", "tethered: a, n"],
    ["function f() { f = () => 2; return 1; }\nexport const a = f();", "tethered: a, f"],
    ...["var n = 0; f = () => n++;", "var at = clock.now; f = () => at;", "f = clock.on ? String : Number;"].map(
      (choice) => [`const clock = {}; function f() { ${choice} return f(); }\nexport const a = f();`, "tethered: a, f"],
    ),
    ["export const a = JSON.parse(window.text);", "kept: may-throw"],
    ["export const a = box.offsetTop;", "kept: outside-read"],
    ["const look = (o) => o.db;\nlook(services);", "kept: outside-read"],
    ["const f = () => { void services.db; return []; };\nexport const a = f();", "kept: outside-read"],
    ["export const a = [...jobs];", "kept: iteration"],
    ["let now; const end = Date.now() + 9;\ndo now = +new Date(); while (now < end);", "kept: endless-loop"],
    ["let tries = 0;\nwhile (!window.ready) tries++;", "kept: endless-loop"],
    ...["styled.a``", "styled(Base).attrs({})``", "styled.a.withConfig({ displayName: 'A' })({})"].map((made) => [
      `import styled from "styled-components";\nexport const A = ${made};`,
      "kept: numbering",
    ]),
  ])("%j is %s", (code, fate) => {
    expect(fateOf(code)).toBe(fate);
    for (const trust of ["nothing", "results", "everything"]) expect(fateOf(code, { trust, cycles: false })).toBe(fate);
  });
});

describe("the levels of trust differ in which calls into unread imports they free", () => {
  const kit = `import { make, subscribe } from "kit";\n`;
  test.each([
    [`${kit}export const a = make(() => track());`, "kept: import-call", "annotated", "annotated"],
    [`${kit}export const o = {};\nexport const a = make(o);`, "kept: import-call", "tethered: a, o", "tethered: a, o"],
    [`${kit}export const a = subscribe();`, "kept: import-call", "kept: import-call", "annotated"],
    [`${kit}make();`, "kept: import-call", "kept: import-call", "annotated"],
    [`${kit}make.all();`, "kept: import-call", "kept: import-call", "annotated"],
    [`${kit}export const a = make.all().first;`, "kept: import-call", "annotated", "annotated"],
    [`${kit}export const [a] = make();`, "kept: import-call", "kept: iteration", "kept: iteration"],
    ["export const a = make();", "kept: outside-call", "kept: outside-call", "kept: outside-call"],
    [
      "const f = (n) => { if (!n) throw new Error(); return [n]; };\nexport const a = f(size);",
      "kept: throw",
      "annotated",
      "annotated",
    ],
    ["const f = (n) => { if (!n) throw new Error(); };\nf(size);", "kept: throw", "kept: guard", "kept: guard"],
  ])("%j", (code, ...fates) => {
    // The default differs from "nothing" only in that it reads imports.
    expect(fateOf(code)).toBe(fates[0]);
    expect(["nothing", "results", "everything"].map((trust) => fateOf(code, { trust, cycles: false }))).toEqual(fates);
  });
});

describe("the author's word", () => {
  const pure = [
    { function: "Intl.Thing" },
    { module: "kit", functions: ["make"] },
    { module: "#local", functions: "*" },
  ];
  table(
    [
      ["export const a = new Intl.Thing();", "annotated"],
      [`import { make as m } from "kit";\nexport const a = m();`, "annotated"],
      [`import * as near from "./near";\nexport const a = near.any();`, "annotated"],
      [`import { make } from "kit";\nexport const a = make(track());`, "kept: outside-call"],
      [`import { make } from "other";\nexport const a = make();`, "kept: import-call"],
      [`import { /* tree-shaking no-side-effects-when-called */ f } from "a";\nexport const a = f();`, "annotated"],
      ["/*#__NO_SIDE_EFFECTS__*/ function f() { track(); }\nexport const a = f();", "annotated"],
      [`import { memo } from "react";\nexport const a = memo();`, "kept: keep-option"],
    ],
    { pure, keep: [{ module: "react", functions: ["memo"] }] },
  );

  table([[`import "./b"; export function A() {}\nA.k = 1;`, "tethered: A"]], { cycles: false });
  table([["export const a = {};\na.k = 1;", "as written"]], { tether: false });
});

describe("types and JSX are read as written", () => {
  table(
    [
      ["enum E { a = 1 }\nexport const a = new Map<E, 1>([[E.a as E, 1]])!;", "annotated"],
      ["export enum E { a = track() }", "kept: outside-call"],
      ["export namespace N.M { track(); }", "kept: outside-call"],
      ["export const a = <b c={track()} />;", "kept: outside-call"],
    ],
    {},
    { filename: "a.tsx", parserOpts: { plugins: ["typescript", "jsx"] } },
  );

  table([["export const a: any = (new Map(): any);", "annotated"]], {}, { parserOpts: { plugins: ["flow"] } });
  table(
    [["export const a = do { new Map(); };", "kept: unknown-syntax"]],
    {},
    { parserOpts: { plugins: ["doExpressions"] } },
  );
});

describe("files whose names others can reach are left alone", () => {
  table([["export const a = new Map(); eval('a');", "as written"]]);
  table(
    [["export const a = new Map(); (eval)('a');", "as written"]],
    {},
    { parserOpts: { createParenthesizedExpressions: true } },
  );
  table([["var a = new Map();", "as written"]], {}, { filename: "a.js", sourceType: "script" });
});

describe("a patched built-in matters to the objects that may inherit from it", () => {
  table([
    ["Map[key] = 1; export const a = {};\na.k = 1;", "tethered: a"],
    ["Array.prototype.k = 1; export const a = {};\na.k = 1;", "tethered: a"],
    ["Object.prototype[key] = 1; export const a = {};\na.k = 1;", "kept: shared-write"],
    ["Array.prototype.k = 1; export const a = Object.create([]);\na.k = 1;", "kept: shared-write"],
    ["Map[key] = 1; export class A extends Map {}\nA.k = 1;", "kept: shared-write"],
    ["Map[key] = 1; export const a = Object.create(Parent);\na.k = 1;", "kept: shared-write"],
  ]);
});
