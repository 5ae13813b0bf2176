import reactCompiler from "babel-plugin-react-compiler";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import shakedown from "../../../src";
import { compile, isBabel8, react, transform } from "../../support/babel";
import { inFolder } from "../../support/bundlers";

const platforms = ["mobile", "desktop"];
const FLAGS = {
  "detect#isMobile": "mobile",
  "detect#BrowserView": "desktop",
  "detect#useMobile()": "mobile",
  "detect#use().isWide": "desktop",
  "window.bridge": "desktop",
  "window.ipc?": "desktop",
  "window.touch?": "mobile",
  "process.env.PHONE": "mobile",
  "typeof window": { desktop: "object" },
  "import.meta.env.SIZE": { mobile: 1 },
};
const SYNTAX = { filename: "lib.tsx", parserOpts: { plugins: ["jsx", "typescript"] }, minified: true, comments: false };

const optionsWith = (more) => ({
  annotate: false,
  strip: { target: "mobile", platforms, flags: FLAGS, markers: true, drop: true, ...more },
});
const strip = (code, more, babel) => transform(code, optionsWith(more), { ...SYNTAX, ...babel });
const expectStripped = (code, after, ...rest) => expect(strip(code, ...rest).code).toBe(compile(after, SYNTAX).code);

const DETECT = `import { isMobile } from "detect";`;

describe("flags", () => {
  test.each([
    [`${DETECT} f(isMobile, { isMobile });`, "f(true, { isMobile: true }); export {};"],
    [`const { isMobile: is } = require("detect"); f(is);`, "f(true);"],
    [
      `import detect from "detect"; f(detect.isMobile, detect.other);`,
      `import detect from "detect"; f(true, detect.other);`,
    ],
    [`export { isMobile as is } from "detect";`, "const _flag = true; export { _flag as is };"],
    [`import { BrowserView } from "detect"; <a><BrowserView /></a>;`, "<a>{null}</a>; export {};"],
    [
      `import { BrowserView as V } from "detect"; <A><V>a</V></A>; <V b={f()}>c</V>;`,
      `import { BrowserView as V } from "detect"; <A><V></V></A>; <V b={f()}></V>;`,
    ],
    [`${DETECT} export const a = isMobile.toString();`, "export const a = true.toString();"],
    [`${DETECT} export const a = import(\`./\${isMobile ? "a" : "b"}.js\`);`, `export const a = import("./a.js");`],
    [`const a = import.meta.env.SIZE ? "one" : ""; f(a, a === "one");`, `const a = "one"; f(a, true);`],
    [`const a = f() || import.meta.env.SIZE; g(a ? 1 : 2);`, `const a = f() || 1; g(1);`],
    [
      "f(window.bridge ? 1 : 2, window.bridge, window.bridge === undefined);",
      "f(2, window.bridge, window.bridge === undefined);",
    ],
    [
      `import { use } from "detect"; const { isWide, name } = use(); f(isWide, use().isWide, name);`,
      `import { use } from "detect"; const { isWide, name } = use(); f(false, false, name);`,
    ],
    [
      `export { isMobile } from "detect"; export * from "./menu";`,
      `export { isMobile } from "detect"; export * from "./menu";`,
    ],
    [
      `f(window.ipc, typeof window.ipc, "ipc" in window, window.ipc !== undefined, window.ipc?.send(a).b, (window.ipc?.a).b);`,
      `f(void 0, "undefined", false, false, void 0, (void 0).b);`,
    ],
    [
      `f(window.touch, typeof window.touch === "undefined", "touch" in window, window.touch != null, window.touch?.a);`,
      "f(window.touch, false, true, true, window.touch?.a);",
    ],
    ["const { bridge } = window; f(bridge ? 1 : 2);", "f(2);"],
    [
      `import { BrowserView as V } from "detect"; <V>{useId()}</V>;`,
      `import { BrowserView as V } from "detect"; <V>{useId()}</V>;`,
    ],
    // As compilers write it.
    [
      `import { BrowserView as V } from "detect"; jsx(V, { a, children: b }); React.createElement("p", null, React.createElement(V, null, c));`,
      `import { BrowserView as V } from "detect"; jsx(V, { a }); React.createElement("p", null, null);`,
    ],
    [
      `var d = _interopRequireWildcard(require("detect")); f((0, d.useMobile)(), d.default.isMobile);`,
      "f(true, true);",
    ],
    [`${DETECT} import { unref } from "vue"; f(unref(isMobile) ? 1 : 2);`, "f(1); export {};"],
    ["var a = process.env.PHONE; function g() { return a; } g();", "function g() { return true; } g();"],
    ["g(); var a = process.env.PHONE; function g() { return a; }", "g(); var a = true; function g() { return a; }"],
    ["if (b) { var a = process.env.PHONE; } g(a);", "if (b) { var a = true; } g(a);"],
    ["f(import.meta.env.SIZE, typeof window);", "f(1, typeof window);"],
    [`${DETECT} f((isMobile) => isMobile);`, `${DETECT} f((isMobile) => isMobile);`],
    ["import.meta.env.SIZE = 2; f(import.meta.env.SIZE);", "import.meta.env.SIZE = 2; f(import.meta.env.SIZE);"],
  ])("%s", (code, after) => expectStripped(code, after));

  test("a class in a branch that is gone may use what it has lost", () => {
    const gone = `${DETECT} if (!isMobile) f(class { #a_desktop() {} b_desktop() {} c() { this.#a_desktop(this.b_desktop()); } });`;
    expect(strip(`${gone} export {};`)).toMatchObject({ code: "export{};", report: { warnings: [] } });
  });

  test("a project's file is matched through an alias, and gets the constant itself", () => {
    const files = { "tsconfig.json": { compilerOptions: { paths: { "@/*": ["./src/*"] } } }, "src/device.ts": "" };
    return inFolder(files, (root) => {
      const inFile = (name) => [
        { flags: { "./src/device.ts#isWide": "desktop" } },
        { root, filename: join(root, name) },
      ];
      expectStripped(`import { isWide } from "@/device"; f(isWide);`, "f(false); export {};", ...inFile("src/a.tsx"));
      expectStripped(
        "export const isWide = innerWidth > 900;",
        "export const isWide = false;",
        ...inFile("src/device.ts"),
      );
    });
  });

  test("a package keeps its own detection, suffixes and attributes", () => {
    const code = `${DETECT} class A { a_desktop = <a data-desktop>{isMobile}</a>; }`;
    expectStripped(code, code, {}, { filename: "node_modules/kit/a.tsx" });
  });

  test.each([
    [`${DETECT} isMobile();`, 'Did you mean "detect#isMobile()"'],
    [`import { useMobile } from "detect"; const is = useMobile(); f(is.value);`, '"detect#useMobile().value"'],
    [`import { useMobile } from "detect"; const { is } = useMobile();`, '"detect#useMobile().is"'],
    [`import { useMobile } from "detect"; const [is] = useMobile();`, '"detect#useMobile().0"'],
    [`f(process.env.PHONE === "true");`, "a value for each platform"],
    [`f(process.env.PHONE !== undefined);`, "a value for each platform"],
  ])("%s takes the flag for something else, and is refused", (code, error) => expect(() => strip(code)).toThrow(error));
});

describe("a flag's own file", () => {
  const stripOwn = (code, spelling, drop = false) =>
    inFolder({ "device.ts": code }, (root) =>
      strip(
        code,
        { flags: { [`./device.ts#${spelling}`]: "mobile" }, drop },
        { root, filename: join(root, "device.ts") },
      ),
    );

  test("keeps the effects of its initialiser, unless it is in `drop`", async () => {
    const code = "export const is = detect();";
    expect((await stripOwn(code, "is")).code).toBe("export const is=(detect(),true);");
    expect((await stripOwn(code, "is", ["./device"])).code).toBe("export const is=true;");
  });

  test.each([
    ["export const isMobile = 1;", "isMobil", "does not export `isMobil`. Did you mean `isMobile`?"],
    ["export function is() {}", "is", '"./device.ts#is()"'],
    ["export const is = { phone: 1 };", "is", '"./device.ts#is.phone"'],
    [`import { ref } from "vue"; export function use() { const is = ref(); return is; }`, "use()", "#use().value"],
    [`import { readable } from "svelte/store"; export const is = readable();`, "is", "a Svelte store"],
  ])("%s is refused as %s", (code, spelling, error) => expect(stripOwn(code, spelling)).rejects.toThrow(error));
});

describe("a module whose last name went", () => {
  const DEAD = "export const f = () => import.meta.env.SIZE || a;";
  const LIVE = "export const f = () => 1;";

  test.each([
    [`import a from "a"; import "b";`, `import "a"; import "b";`],
    [`import { a, type T } from "a";`, `import type { T } from "a"; import "a";`],
    [`import { a, T } from "a"; let t: T;`, `import { T } from "a"; import "a"; let t: T;`],
    [`import a from "a"; let t: a;`, `import "a"; import type a from "a"; let t: a;`],
    [`const a = require("a");`, `const a = require("a");`],
    [`import a from "./a.png";`, ""],
    [`import a from "./a.js?raw";`, ""],
  ])("%s", (code, after) => expectStripped(code + DEAD, after + LIVE, { drop: false }));

  test("is not made to load where imports load on first use", () => {
    const metro = { caller: { name: "metro" } };
    expectStripped(`import a from "a"; ${DEAD}`, `import a from "a"; ${LIVE} 0 && (a, 0);`, { drop: false }, metro);
  });

  test("loads for a choice of `select` that loses", () => {
    const code = `import { Platform } from "react-native"; Platform.select({ web: require("a") });`;
    expectStripped(code, code, { target: "ios", platforms: ["ios"], flags: {}, fold: true, drop: false });
  });

  test.each([
    [["kit"], "kit", true],
    [["kit"], "kit/more", false],
    [["@kit/*"], "@kit/a", true],
    [["./src/wide/**"], "@/wide/side", true],
    [["./src/wide/side"], "./wide/side.ts", true],
    [["./src/wide/**"], "./narrow", false],
  ])("under `drop: %j`, %s goes: %s", (drop, specifier, goes) => {
    const files = { "tsconfig.json": { compilerOptions: { paths: { "@/*": ["./src/*"] } } } };
    return inFolder({ ...files, "src/wide/side.ts": "", "src/narrow.ts": "" }, (root) => {
      const { code } = strip(
        `import a from "${specifier}"; ${DEAD}`,
        { drop },
        { root, filename: join(root, "src/a.ts") },
      );
      expect(code.includes(specifier)).toBe(!goes);
    });
  });

  test("a path in `drop` must exist", () =>
    expect(() => strip("", { drop: ["./nowhere"] })).toThrow("`strip.drop` lists"));
});

describe("markers beside flags", () => {
  const CODE = "class A { a_desktop; b = <i data-desktop />;\n/** @platform desktop */ c; }";

  test("stop the build at the first, unless the options say whether they are meant", () =>
    expect(() => strip(CODE, { markers: undefined })).toThrow(
      /`a_desktop`.*`strip.markers` to true.*to false.*\(1:11\)/,
    ));

  test("do not stop it where they would strip nothing", () => {
    const code = "/** @platform tv */ class A { a_mobile; } // See @platform/session\nf(/* @platform desktop */ 1);";
    expect(strip(code, { markers: undefined }).report).toMatchObject({ stripped: [], warnings: [] });
  });

  test.each([
    [false, "class A { a_desktop; b = <i data-desktop />; c; }"],
    [["names"], "class A { b = <i data-desktop />; c; }"],
    [["attributes", "comments"], "class A { a_desktop; b = null; }"],
  ])("%j", (markers, after) => expectStripped(CODE, after, { markers }));
});

describe("what goes with stripped code", () => {
  test.each([
    [
      "function A({ id }) { const open = () => id, peek = <b onClick={open} />; return <a><i data-desktop>{peek}</i></a>; }",
      "function A({ id }) { return <a></a>; }",
    ],
    [
      "function A() { const id = useId(); return <a><i data-desktop id={id} /></a>; }",
      "function A() { const id = useId(); return <a></a>; }",
    ],
    [
      "class A { constructor() { this.a_desktop = this.a_desktop.bind(this); } a_desktop() {} }",
      "class A { constructor() {} }",
    ],
    [
      `function B() {} B.displayName = "B"; const C = require("c"); export default <a><B data-desktop c={C} /></a>;`,
      "export default <a></a>;",
    ],
    [
      "<Fragment data-mobile><a /* @platform desktop */ b data-desktop={c} /></Fragment>;",
      "<Fragment><a data-desktop={c} /></Fragment>;",
    ],
    [`export { a, /* @platform desktop */ b } from "a";`, `export { a } from "a";`],
    [
      `import { tip } from "a"; <a use:tip><b data-desktop c={tip} /></a>;`,
      `import { tip } from "a"; <a use:tip></a>;`,
    ],
    ["/** @platform desktop */ class A {}\nlet a: A;", "let a: A;"],
  ])("%s", (code, after) => expectStripped(code, after));

  test("not the factory that a preset's option names, nor a pragma", () => {
    const code = `/** @jsxFrag Part */\nimport Tip from "tip"; import make from "make"; export default <a><Tip data-desktop b={make} /></a>;`;
    const presets = [[react[0], { runtime: "classic", pragma: "make", development: false }]];
    expect(strip(code, {}, { presets, comments: true, minified: false }).code).toMatch(
      /@jsxFrag Part[^]*import make[^]*make\("a"/,
    );
  });
});

describe("warnings", () => {
  const CODE = "x = isWide ? <a data-desktop /> : <b />;";

  test("go to stderr, unless `onReport` takes them or they are switched off", () => {
    const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
    onTestFinished(() => warn.mockRestore());
    strip(CODE, { warnings: "silent" });
    transform(CODE, { ...optionsWith(), onReport() {} }, SYNTAX);
    strip(CODE);
    expect(warn.mock.calls).toEqual([[expect.stringMatching(/lib\.tsx:1:14: .*`strip\.flags`/)]]);
  });

  test("can end the build", () => expect(() => strip(CODE, { warnings: "error" })).toThrow("its test still runs"));
});

test.each([
  [{ name: "babel-loader" }, '"web"'],
  [{ name: "metro", platform: "windows" }, "Platform.OS"],
  [{ name: "babel-jest" }, '"ios"'],
])("under the caller %j, the README's React Native options give %s", (caller, value) => {
  const options = { target: undefined, platforms: ["ios", "android", "web"], fallback: "ios", fold: true, flags: {} };
  expect(strip(`import { Platform } from "react-native"; f(Platform.OS);`, options, { caller }).code).toContain(
    `f(${value})`,
  );
});

test("a bundler that names no platform does not get the fallback", () =>
  expect(() => strip("", { target: undefined, fallback: "mobile" }, { caller: { name: "@callstack/repack" } })).toThrow(
    "@callstack/repack does not say which platform",
  ));

test("a flag of the page is refused where a worker is built with the page", () => {
  const code = `new Worker(new URL("./job.js", import.meta.url));`;
  expect(() => strip(code, { target: "desktop" })).toThrow('"typeof window" is true of the page');
});

// React Compiler is made for Babel 7.
test.skipIf(isBabel8)("beside React Compiler, the order of plugins does not matter", () => {
  const code = `export function Screen({ title }) {\nconst style = {\n// @platform desktop\ncursor: "pointer",\ntitle };\nreturn <main style={style} />;\n}`;
  const ours = [shakedown, optionsWith()];
  const [first, second] = [
    [reactCompiler, ours],
    [ours, reactCompiler],
  ].map((plugins) => compile(code, { ...SYNTAX, plugins }).code);
  expect(first).toContain("react/compiler-runtime");
  expect([first, first.includes("pointer")]).toEqual([second, false]);
});

test("a re-exported flag stays live unless its package may go, since a cycle can read it before its file has run", () => {
  const code = `export { isMobile } from "detect";`;
  expectStripped(code, code, { drop: false });
});

test.each([
  ["export function f() { return process.env.PHONE; } g(f());", "export function f() { return true; } g(true);"],
  [
    "function f() { return process.env.PHONE; } { var f = h; } g(f());",
    "function f() { return true; } { var f = h; } g(f());",
  ],
])("a wrapper's call is folded only if its name means nothing else: %s", (code, after) => {
  const babel = { ...SYNTAX, sourceType: "unambiguous" };
  expect(strip(code, {}, babel).code).toBe(compile(after, babel).code);
});
