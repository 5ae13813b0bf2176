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
  "typeof window": { desktop: "object" },
  "import.meta.env.SIZE": { mobile: 1 },
};
const SYNTAX = { filename: "lib.tsx", parserOpts: { plugins: ["jsx", "typescript"] }, minified: true, comments: false };

const optionsWith = (more) => ({ annotate: false, strip: { target: "mobile", platforms, flags: FLAGS, ...more } });
const strip = (code, more, babel) => transform(code, optionsWith(more), { ...SYNTAX, ...babel });
const expectStripped = (code, after, ...rest) => expect(strip(code, ...rest).code).toBe(compile(after, SYNTAX).code);

const DETECT = `import { isMobile } from "detect";`;

describe("flags", () => {
  test.each([
    [`${DETECT} f(isMobile, { isMobile });`, "f(true, { isMobile: true });"],
    [`const { isMobile: is } = require("detect"); f(is);`, "f(true);"],
    [
      `import detect from "detect"; f(detect.isMobile, detect.other);`,
      `import detect from "detect"; f(true, detect.other);`,
    ],
    [`export { isMobile as is } from "detect";`, "const _flag = true; export { _flag as is };"],
    [`import { BrowserView } from "detect"; <a><BrowserView /></a>;`, "<a></a>;"],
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
      expectStripped(`import { isWide } from "@/device"; f(isWide);`, "f(false);", ...inFile("src/a.tsx"));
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

  test("a flag that is a function is refused, with its right spelling", () => {
    expect(() => strip(`${DETECT} isMobile();`)).toThrow('Did you mean "detect#isMobile()"');
  });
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
