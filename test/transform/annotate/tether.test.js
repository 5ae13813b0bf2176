// Each module is bundled and run once for each export. See `expectSameBehaviour`.
import decorators from "@babel/plugin-proposal-decorators";
import { minify } from "terser";
import { describe, expect, test } from "vitest";
import { env, react, transform, typescript } from "../../support/babel";
import { expectSameBehaviour, expectShaken } from "../../support/shaking";

describe("unused code goes, and used code is whole", () => {
  test.each(
    Object.entries({
      "statics and prototypes": `export function A() {} A.size = "CARGO"; A.prototype.grow = function () {};`,
      "a function that moves into a list of declarators": `export const K = 1, b = () => 2; export function F() {} F.k = "CARGO";
        function g() { return F; } export let c = 1, d = () => g();`,
      "idle calls that mention an owner": `const note = (a) => { for (const k of [a]); }; export class A {} A.k = "CARGO"; note(A); if (host.count) note(A);`,
      "a class family": `export class A {} A.k = "CARGO"; export class B extends A {} B.j = A.k;`,
      "classes that mention each other": `export class A { m() { return [B, C, "CARGO"]; } } A.k = 1;
        export class B { m() { return A; } } export class C extends B { constructor() { super(); this.d = deep; } }
        const deep = { a: { b: { c: { d: A } } } };`,
      "tslib's helpers": `import { __assign } from "tslib"; export const a = {}; __assign(a, { k: "CARGO" });`,
      "a compiled enum": `export var E; (function (E) { E[E.a = 0] = "CARGO"; })(E || (E = {}));`,
      "tables filled by loops": `export const a = [], b = {};
      for (var i = 0; i < host.count; i++) a[i] = "CARGO";
      for (var i = 0; i < 3; i++) b[i] = i;`,
      "a registry": `export const all = {}; const add = (name) => (all[name] = { name }); export const a = add("CARGO");`,
      "a feature test": `export let has = "CARGO"; try { new RegExp("a", "y"); has = true; } catch {}`,
      destructuring: `const make = () => ({ a: "CARGO", b: [1] }); export const { a, b: [c] } = make();`,
      "destructuring that writes": `export let n = 0; export const [a, b] = ["CARGO", n++];`,
      "spreads, tags and optional calls": `const base = { k: "CARGO" }, tag = (parts) => [...parts];
      export const a = { ...base, t: tag\`x\`, u: tag?.([1]) };`,
      "constants that no bundler folds": `import "ext"; const A = "CARGO".length; export const B = 1 << 24, C = A + 1, D = "CARGO" + B;`,
      "a default export": `const make = (k) => ({ k }); export default { ...make("CARGO") };`,
      "a default function with statics": `export default function A() {} A.k = "CARGO";`,
      "an earlier holder": `const inner = {}; export const outer = { inner }; inner.k = "CARGO";`,
      "an instance made before the write": `class A {} export const a = new A(); A.prototype.k = "CARGO";`,
      "a closure's state": `const box = (() => { let v; return { set(x) { v = x; }, get: () => v }; })();
      box.set("CARGO"); export const read = () => box.get();`,
    }),
  )("%s", (_, source) => expectShaken(source));

  test("React's statics on a guessed result", () =>
    expectShaken(`import { wrap } from "ext"; export const A = wrap(() => 1); A.displayName = "CARGO";`, {
      options: { annotate: { trust: "results" } },
    }));
});

describe("in the same run as the presets", () => {
  const LIBRARY = `
    export enum Tone { Plain = "CARGO" }
    export namespace Tone { export const all = [Tone.Plain]; }
    class Base { static kind = "CARGO"; constructor(public size: number) {} }
    export class Chip extends Base { static #made = 0; static first = new Chip(++Chip.#made); }
    export const read = () => (<b title={Tone.Plain} />).props;`;
  const bundlerNames = ["esbuild", "rollup"];

  test.each([
    ["TypeScript and React", [react, typescript]],
    ["ES5", [env({ targets: "ie 11" }), react, typescript]],
    [
      "ES5 with loose classes",
      [env({ targets: "ie 11" }), react, typescript],
      { setClassMethods: true, setPublicClassFields: true },
    ],
  ])("%s", (_, presets, assumptions = {}) =>
    expectShaken(LIBRARY, { bundlerNames, babel: { filename: "a.tsx", presets, assumptions } }),
  );

  test("legacy decorators", () => {
    const source = `const tag = (target) => { target.k = "CARGO"; }; const hide = (_, key, d) => ({ ...d, enumerable: true });
      @tag export class A { @hide m() {} }`;
    return expectShaken(source, { bundlerNames, babel: { plugins: [[decorators, { version: "legacy" }]] } });
  });

  test("standard decorators", () => {
    const source = `export const all = []; const tag = (target) => { all.push(target.k); }; @tag export class A { static k = 1; }`;
    return expectSameBehaviour(source, { bundlerNames, babel: { plugins: [[decorators, { version: "2023-11" }]] } });
  });
});

describe("traps", () => {
  test.each(
    Object.entries({
      "an exported name that is declared again": `export var a = {}; a.k = 1; a = { a };`,
      "a holder of a variable that is then replaced": `let a = {}; export const b = [a]; a.k = 1; a = {};`,
      "a holder that reads after the write": `const a = {}, b = { a }; a.k = 1; export const c = b.a.k;`,
      "a write between two reads": `const a = { n: 1 }; export const b = a.n; a.n++; export const c = a.n;`,
      "a write to what the outside holds": `const a = {}; host.keep(a); a.k = 1; export const b = 1;`,
      "an object that a callback hands out later": `let a; host.later(() => a); a = {}; a.k = 1; export const b = 1;`,
      "a function that is used above its declaration": `export const a = f(); f.k = 1; function f() { return f.k; }`,
      "a function that reassigns itself": `function f() { f = () => 2; return 1; } f.k = 1; export const read = () => f();`,
      "a var inside a wrapped statement": `if (host.a) { var a = {}; a.k = 1; } export const read = () => a;`,
      "an exit that may have been taken": `export const a = {}, b = {};
      let target = a; (() => { if (host.a) return; target = b; })(); target.k = 1;`,
      "a finally block after a throw": `export const a = {}; try { try { if (host.a) throw 1; a.k = 1; } finally { a.j = 1; } } catch {}`,
      "a step that opens with a call of a function expression": `export const a = {}; (function () { a.k = 1; })();`,
      "a read that runs a proxy's trap": `export const a = {}; const p = new Proxy({}, { get: () => (a.k = 1) }); export const b = p.k;`,
      "a pattern's default that reads what its value assigned": `let s = host.a; const o = {};
      export const { p = s } = (() => { s = o; return o; })(); export const read = () => [p, s];`,
      "the same in a pattern that assigns": `let s = host.a, p; const o = {};
      [p = s] = ((s = o), []); export const read = () => [p, s];`,
      "the same in a block's var": `let s = host.a; const o = {};
      { var { p = s } = ((s = o), o); } export const read = () => [p, s];`,
      "the same in a function that is called": `let s = host.a, p; const o = {};
      function f() { [p = s] = ((s = o), []); } f(); export const read = () => [p, s];`,
      "a var that shares a catch parameter's name": `export var a = 1; export const b = []; try { throw 2; } catch (a) { var a = 3; } try { throw 4; } catch (c) { var c; } b.push(c);`,
      "a var that is read before it is set": `export const a = []; if (!ready) a.push(1); var ready = true;`,
      "a write in the argument of a generator that is called at once": `export let a = 1; export const b = (function* (c) { return c + 1; })((a = 2));`,
      "a proxy on a prototype chain": `const a = Object.create(new Proxy({}, { set: () => [console.log("set")] })); a.k = 1; export {};`,
      "the module's this": `export const a = {}; a.k = typeof this;`,
    }),
  )("%s", (_, source) => expectSameBehaviour(source));
});

// Rollup drops the match with or without us.
test("a match that is read through RegExp.$1", () =>
  expectSameBehaviour(`/(\\d)/.test("a1"); export const a = RegExp.$1;`, { bundlerNames: ["esbuild"] }));

// terser drops the write with or without us.
test("a proxy as a literal's prototype", () =>
  expectSameBehaviour(
    `const a = { __proto__: new Proxy({}, { set: () => [console.log("set")] }) }; a.k = 1; export {};`,
    { bundlerNames: ["esbuild"] },
  ));

describe("an effect that terser cannot see, in a value that only dead code uses", () => {
  const hidden = {
    "a getter under a spread": `{ ...{ get g() { console.log("ran"); } } }`,
    "an iterator under a spread": `[...(function* () { console.log("ran"); })()]`,
    "a coercion": `host.count * new (class { valueOf() { console.log("ran"); } })()`,
    "a test of instanceof": `a instanceof { [Symbol.hasInstance]() { console.log("ran"); } }`,
  };
  const users = {
    "a loop": `for (const key in a) console.log(value);`,
    "a call through a function": `const get = () => value; const b = Reflect.ownKeys([get()]);`,
    "a holder": `const b = { value }; for (const key in a) console.log(b);`,
  };

  describe.each(Object.entries(hidden))("%s", (_, value) => {
    test.each(Object.entries(users))("used by %s", (_, user) =>
      expectSameBehaviour(`const a = {}, value = ${value}; ${user} export {};`, {
        bundlerNames: ["esbuild", "rollup"],
      }),
    );
  });

  test("a write that is held by a kept statement", () =>
    expectSameBehaviour(`export const a = {}; const empty = {}, value = { ...{ get g() { a.k = 1; } } };
      for (const key in empty) a[key] = value; host.keep(a);`));

  test.each([true, false])("a write that cannot become a step, with tether: %s", (tether) =>
    expectSameBehaviour(
      `export const a = {}; export function get() { return a; } const first = get();
       const value = +{ valueOf() { a.k = 1; return 1; } }; const unused = Array.of(value, value);`,
      { options: { annotate: { tether, cycles: true } }, bundlerNames: ["terser"] },
    ),
  );

  test("the rest of the file still goes", () =>
    expectShaken(`const a = {}, value = ${hidden["a getter under a spread"]}; for (const key in a) console.log(value);
      export class B {} B.k = "CARGO";`));
});

describe("a variable that a pattern's default changes, and that only dead code reads", () => {
  const start = `let n = 0; export function reset() { n = 0; }`;
  const fallback = `((x) => { n++; return {}; })({})`;
  const declarations = [
    `const { a = ${fallback} } = {};`,
    `const { a = ${fallback} } = (console.log("ran"), {});`,
    `const [a = ${fallback}] = (console.log("ran"), []);`,
  ];
  describe.each(["source", "nothing"])("at trust %s", (trust) => {
    test.each(declarations)("%s", (declaration) =>
      expectSameBehaviour(`${start} ${declaration} if ("p" in a) a.n = n; export { a };`, {
        options: { annotate: { trust } },
        bundlerNames: ["terser"],
      }),
    );
  });
});

test.each([
  ["unseen code", `host.run(() => read());`],
  ["a statement that is not followed", `for (let i = 0, get = () => i; i < 1; i++) console.log(read());`],
])("a function that a cycle could call early, and that uses a follower, is called at load by %s", (_, statement) =>
  expectSameBehaviour(
    `import { wrap } from "ext"; const box = { k: 1 }; export const wrapped = wrap(box); export function read() { return box.k; }
     ${statement} export var space; (function (self) { ({}).p = self; })(space || (space = {})); delete space.p;`,
    { options: { annotate: { cycles: true, trust: "results" } }, bundlerNames: ["esbuild", "systemjs"] },
  ),
);

describe("an assignment that terser would move into an annotated callee", () => {
  const cases = {
    "an owner's first value": `export const a = [1]; const b = a.concat(); a.push(2);`,
    "an owner's step": `export class A {} A.k = 1; const b = new A();`,
    "the same under its author's comment": `export class A {} A.k = 1; const b = /*#__PURE__*/ new A();`,
    "a follower": `const a = {}; export const all = [a]; a.k = 1; const b = all.concat();`,
    "a variable": `var a; a = [1]; const b = a.concat(); host.keep(a); host.keep(a); export {};`,
    "a second declaration": `var a = [0]; host.a; var a = [1]; const b = a.concat(); export const read = () => [a, a];`,
    "an initialiser with an effect": `const f = (console.log("ran"), () => 1); const b = f(); export {};`,
    "the same through another name": `const a = { f() {}, n: console.log("ran") }, f = a.f, b = f(); export {};`,
    "a block's own variable": `{ const f = (console.log("ran"), () => 1); const b = f(); } export {};`,
  };

  describe.each([true, false])("with tether: %s", (tether) => {
    test.each(Object.entries(cases))("%s", (_, source) =>
      expectSameBehaviour(source, { options: { annotate: { tether } }, bundlerNames: ["terser"] }),
    );
  });

  test("a property, which terser moves with `pure_getters`", async () => {
    const source = `function a() {} a.k = Array.of(1); const b = a.k.concat(); host.keep(a); export {};`;
    const { code } = transform(source, { annotate: { tether: false } });
    const minified = await minify(code, { module: true, compress: { pure_getters: true } });
    expect(minified.code).toContain(".k=");
  });
});

describe("faults of bundlers that an annotation would bring out", () => {
  test.each([
    `const sorted = [3, 4, 1].sort(); export const a = {}; if (sorted[2] === 4) a.k = 1;`,
    `const turn = () => [3, 4, 1].reverse(); const turned = turn(); export const read = () => turned[2] === 3;`,
    `const has = (f) => Object.hasOwn(f, "name"); function task() {} export const a = []; if (has(task.bind(null))) a.push(1);`,
    `const all = {}; class A { constructor() { console.log("made"); } static { all.a = 1; } } export function read() { new A(); } export { all };`,
    `const make = () => ({ run() { console.log("ran"); }, size: 1 }); const { run, size } = make(); export function read() { run(); } export { size };`,
  ])("%s", (source) => expectSameBehaviour(source));

  test.each([
    `const value = { f: () => console.log("ran") }[host.key]?.();`,
    `const value = true && { f: () => console.log("ran") }.f?.() ? 1 : 2;`,
    `const value = { ...{}, m: 1 }.q ??= console.log("ran");`,
    `const value = function () {}[console.log("ran")]?.();`,
    `let value; value = { f: () => console.log("ran") }[host.key]?.();`,
  ])("%s keeps its users, or Rollup would print a statement that opens with the literal", (source) =>
    expectSameBehaviour(
      `${source} const unused = Array.from([value]).concat(host.items.length ? value : 0); export {};`,
      {
        bundlerNames: ["rollup"],
      },
    ),
  );

  test("a function that iterates keeps its other callers, or terser would inline it and drop the spread", () => {
    const source = `const count = (x) => [...host.jobs].length + x; ({}).n = count(0); ({ f: () => count(1) }).n = 0; export {};`;
    return expectSameBehaviour(source, { bundlerNames: ["terser"] });
  });
});
