import { describe, expect, test } from "vitest";
import { compile, env, react, transform, typescript } from "../../support/babel";

const platforms = ["mobile", "desktop", "tv"];
const MOBILE = { strip: { target: "mobile", platforms, drop: true } };
const SYNTAX = { filename: "lib.tsx", parserOpts: { plugins: ["jsx", "typescript"] }, minified: true, comments: false };

const strip = (code, options = MOBILE, babel = SYNTAX) => transform(code, { annotate: false, ...options }, babel);
const expectStripped = (code, after, options) => expect(strip(code, options).code).toBe(compile(after, SYNTAX).code);

describe("markers", () => {
  test.each([
    ["class A { a_desktop() {} a_mobile() {} b() {} }", "class A { a_mobile() {} b() {} }"],
    ["class A { get a_desktop() {} set a_desktop(x) {} static async *b_tv() {} }", "class A {}"],
    ["class A { a_desktop = 1; static b_desktop = 2; #c_desktop; #d_desktop() {} 'e_desktop'() {} }", "class A {}"],
    ["class A { [a_desktop]() {} ['b_desktop']() {} }", "class A { [a_desktop]() {} ['b_desktop']() {} }"],
    ["class A { a_desktop(x: 1): void; a_desktop(x: any) {} }", "class A {}"],
    ["class A {\n/** @platform desktop */\na(x: 1): void; a(x: any) {} b() {} }", "class A { b() {} }"],
    ["const o = { a_desktop() {} };", "const o = { a_desktop() {} };"],
    ["// @platform desktop, tv\na();\n// @platform tv mobile\nb();", "b();"],
    ["if (x)\n// @platform tv\na(); else b();", "if (x) {} else b();"],
    ["switch (x) { case 1:\n/* @platform tv */ a(); b(); }", "switch (x) { case 1: b(); }"],
    ["<a><b data-desktop /><c data-mobile data-desktop /></a>;", "<a><c data-mobile data-desktop /></a>;"],
    ["f(<a data-tv />, 2);", "f(null, 2);"],
    ["x = c ? <a data-tv /> : c && <a data-tv />;", "x = c ? null : c && null;"],
    ["<a b=<c data-tv /> {...d}>{<e data-tv />}</a>;", "<a b={null} {...d}>{null}</a>;"],
  ])("%s", (code, after) => expectStripped(code, after));

  test("JSX_ENV and CLASS_METHOD_ENV each work alone, and the latter only on methods", () => {
    const code = "class A { aBig() {} bBig = 1; c() { return <a><b big={false} /></a>; } }";
    expectStripped(code, "class A { aBig() {} bBig = 1; c() { return <a></a>; } }", { JSX_ENV: "big" });
    expectStripped(code, "class A { bBig = 1; c() { return <a><b big={false} /></a>; } }", { CLASS_METHOD_ENV: "Big" });
  });

  test("the target defaults to the caller's platform", () => {
    const babel = { ...SYNTAX, caller: { name: "bundler", platform: "tv" } };
    expect(strip("class A { a_tv() {} a_mobile() {} }", { strip: { platforms } }, babel).code).toBe(
      "class A{a_tv(){}}",
    );
  });

  test("it runs ahead of the presets", () => {
    const code = `import { Tip } from "./tip"; export class A { a_tv(): void {} b() { return <p><Tip data-tv /></p>; } }`;
    const babel = { filename: "a.tsx", presets: [env({ targets: "ie 11" }), react, typescript] };
    expect(transform(code, MOBILE, babel).code).not.toMatch(/a_tv|tip/i);
  });
});

describe("orphans", () => {
  const uses = (what) => `export const v = () => <p><i data-tv>{${what}}</i></p>;`;
  const rest = "export const v = () => <p></p>;";

  test.each([
    ["an import and the helper between", `import { a } from "a"; const b = () => a;`, "b", ""],
    ["one name of an import", `import { a, b } from "a"; b();`, "a", `import { b } from "a"; b();`],
    ["functions that call each other", "function a() { b(); } function b() { a(); }", "a", ""],
    ["one declarator", "const a = [1], b = 2;", "a", "const b = 2;"],
  ])("%s can go", (_, code, name, after) => expectStripped(code + uses(name), after + rest));

  test.each([
    ["a bare import", `import "a";`, "1"],
    ["React", `import React from "react";`, "React.version"],
    ["an export", "export const a = 1;", "a"],
    ["what was unused before", `import { a } from "a"; const b = 1;`, "1"],
    ["a call into an import", `import { open } from "a"; const a = open();`, "a"],
    ["a declaration that changes another", "export const all = []; const a = all.push(1);", "a"],
    ["what is marked to keep", "/* shakedown-keep */ const a = 1;", "a"],
  ])("%s stays", (_, code, name) => expectStripped(code + uses(name), code + rest));

  test("a licence outlives the statement that it stood on", () => {
    const { code } = strip(`/*! Licence */\nimport a from "a";\n${uses("a")}`, MOBILE, { ...SYNTAX, comments: true });
    expect(code).toMatch(/^\/\*! Licence \*\/\s*export/);
  });
});

describe("what is left behind", () => {
  test("the report lists what went, and warns of a use of it", () => {
    const { report } = strip("class A {\n  a_tv() {}\n  b() { this.a_tv(); }\n}");
    expect(report.stripped).toEqual([{ location: { line: 2, column: 3 }, kind: "member", name: "a_tv" }]);
    expect(report.warnings).toMatchObject([{ location: { line: 3, column: 9 }, code: "stripped-member-used" }]);
  });

  test("a marker on something that cannot be stripped is a warning", () => {
    expect(strip("f(/* @platform tv */ 1);").report.warnings).toMatchObject([{ code: "misplaced-marker" }]);
  });

  test.each([
    ["class A { #a_tv() {} b() { this.#a_tv(); } }", /lib\.tsx: `#a_tv` is stripped.*\(1:33\)/],
    ["// @platform tv\nconst a = 1;\nexport const b = a;", /`a` is stripped.*\(3:18\)/],
    ["const a = 0; function f() {\n// @platform tv\nconst a = 1; return a; }", /`a` is stripped/],
    ["// @platform dekstop\na();", /Unknown platform "dekstop". Did you mean "desktop"/],
    ["a(); // @platform tv\nb();", /ends a line of code/],
  ])("%s is refused", (code, error) => expect(() => strip(code)).toThrow(error));
});

describe("for React Native", () => {
  const on = (target, more) => ({
    strip: {
      target,
      platforms: ["ios", "android", "web"],
      groups: { native: ["ios", "android"] },
      drop: true,
      ...more,
    },
  });

  test.each([
    ["class A { a_native() {} b() { return <p><i data-native /></p>; } }", "class A { b() { return <p></p>; } }"],
    ["/* @platform !web */ a();\n/* @platform !ios, !android */ b();\n/* @platform native web !web */ c();", "b();"],
    ["x = { /* @platform ios */ a: 1, /* @platform ios */ ...b, c };", "x = { c };"],
    ["x = [/* @platform ios */ a, , /* @platform ios */ <b />, c];", "x = [, c];"],
    ["switch (x) { /* @platform ios */ case 1: a(); break; case 2: b(); }", "switch (x) { case 2: b(); }"],
    [
      "switch (x) { case 1: /* @platform ios */ case 2: a(); break; case 3: }",
      "switch (x) { case 1: a(); break; case 3: }",
    ],
    ["<p>{/* @platform ios */}{a}<b /></p>;", "<p>{}<b /></p>;"],
    ["/** @platform tv */ type A = { /** @platform tv */ b: 1 };", "type A = { b: 1 };"],
    ["/** @platform ios */ class A {}\n/** @platform ios */ type B = A;", "type B = A;"],
  ])("%s", (code, after) => {
    expectStripped(code, after, on("web"));
    const unattached = { ...SYNTAX, parserOpts: { ...SYNTAX.parserOpts, attachComment: false } };
    expect(strip(code, on("web"), unattached).code).toBe(compile(after, SYNTAX).code);
  });

  test("a comment in a package is no marker", () => {
    const babel = { ...SYNTAX, filename: "node_modules/kit/a.js" };
    expect(strip("/** @platform tv */ a();\n/** @platform ios */ b();", on("web"), babel).code).toBe("a();b();");
  });

  test.each([
    [undefined, "ios", "class A{a_ios(){}}"],
    ["macos", false, "class A{a_ios(){}a_web(){}}"],
    ["web", "ios", "class A{a_web(){}}"],
  ])("the caller's platform %s with the fallback %s", (platform, fallback, after) => {
    const run = (more) =>
      strip("class A { a_ios() {} a_web() {} }", on(undefined, more), {
        ...SYNTAX,
        caller: { name: platform ? "host" : "babel-jest", platform },
      });
    expect(run({ fallback }).code).toBe(after);
    if (platform !== "web") expect(run).toThrow("`strip.fallback`");
  });

  const IMPORT = `import { Platform } from "react-native";`;
  test.each([
    [`import a from "a"; import b from "b"; x = Platform.OS === "ios" ? a : b;`, `import b from "b"; x = b;`],
    [
      `import a from "a"; export function f() { if (isNative) a(); } const isWeb = Platform.OS == "web", isNative = !isWeb;`,
      "export function f() {}",
    ],
    [`import a from "a"; x = f() && ["ios"].includes(Platform.OS) && a;`, "x = f() && false; export {};"],
    [`x = Platform.select({ native: require("a"), default() {} });`, "x = function () {}; export {};"],
    [`import a from "a"; x = process.env.EXPO_OS === "ios" && a;`, `${IMPORT} x = false;`],
  ])("folding %s", (code, after) => expectStripped(IMPORT + code, after, on("web", { fold: true })));

  test.each([
    `Platform.OS = "ios"; x = Platform.OS;`,
    `Object.defineProperty(Platform, "OS", {}); x = Platform.OS;`,
    `x = (Platform, process) => [Platform.OS, process.env.EXPO_OS];`,
    `x = Platform.select({ ios: start(), web: 1 });`,
  ])("%s is not folded", (code) => expectStripped(IMPORT + code, IMPORT + code, on("web", { fold: true })));

  describe.each(["ios", "android", "web"])("folded for %s, code does what it did", (OS) => {
    const select = (choices) => choices[[OS, OS === "web" ? OS : "native", "default"].find((key) => key in choices)];
    const run = (code) => {
      const logs = [];
      new Function("Platform", "log", `"use strict";${code.replace(/import.*?;|export{};/g, "")}`)(
        { OS, select },
        (value) => logs.push(value),
      );
      return logs;
    };
    test.each([
      `switch (Platform.OS) { case "ios": log(1); default: log(2); break; case "web": if (log(3)) break; log(4); }`,
      `for (const n of [1, 2]) { if (Platform.OS === "ios") continue; switch (Platform.OS) { case "web": { log(n); break; } } log(0); }`,
      `const a = 1; log((() => { if (Platform.OS !== "web") return f(); var v = 2; const a = 3; function f() { return [v, () => a].length; } return a; })());`,
      `if (log(1) && Platform.OS === "web") log(2); else log(3);`,
      `if (log(1) > 5) if (Platform.OS === "ios") log(2); else log(3); else log(4);`,
      `const o = { f() { log(typeof this); } }; (Platform.OS === "ios" ? o.f : o.f)(); Platform.select({ default: o.f })();`,
      `log([Platform.select({ ios: 1, native: 2 }), Platform.select({ web: undefined, default: 3 }), Platform.OS ?? 4]);`,
    ])("%s", (code) => {
      const folded = strip(IMPORT + code, on(OS, { fold: true }));
      expect(folded.code).not.toContain("Platform");
      expect(run(folded.code)).toEqual(run(code));
    });
  });
});
