import { Linter as Linter10 } from "eslint";
import { Linter as Linter8 } from "eslint8";
import { Linter as Linter9 } from "eslint9";
import typescript from "typescript-eslint";
import { describe, expect, test } from "vitest";
import plugin from "../../../src/hosts/eslint";

const RULE = "tree-shaking/no-side-effects-in-initialization";

// `«id»` stands right before each place that must be reported, with the id of its message.
const JAVASCRIPT = [
  "«assignsGlobal»a = 1;",
  "«mutatesGlobal»a.b.c = 1; delete «mutatesGlobal»d.e;",
  "const f = «callsGlobal»track, g = f; g();",
  `import { a as «callsImport»b } from "a"; b(); b(); new b();`,
  `import «mutatesImport»a from "a"; a.k = 1;`,
  `import * as a from "a"; a.b.«callsMember»c();`,
  "«debugger»debugger; «throws»throw 1;",
  "«neverEnds»for (;;);",
  "function f() { «callsGlobal»a(); «assignsGlobal»b = 1; } f(); f();",
  "const o = { get k() { «callsGlobal»a(); } }; o.k;",
  "((x = «callsGlobal»a()) => {})();",
  "class A { static { «callsGlobal»a(); } static b = «callsGlobal»b(); c = c(); }",
  "export const v = <p a={«callsGlobal»a()} {...«callsGlobal»b()} onClick={() => c()} />;",
  "[1].forEach(() => «callsGlobal»a());",
  "«callsGlobal»a?.();",
  `const face = "😀"; «callsGlobal»a();`,
  "\ufeffconst b = 1;\r\n«callsGlobal»a();",
  "const «gaveUp»a = (function f() { return f(); })();",
  "const a = {}; a.k = 1; const b = []; b.push(a); let c; c = window.d.e;",
  "false && a(); if (0) b(); function never() { c(); }",
  `import "a"; export const b = await 1;`,
  `import { a } from "a"; export const b = /*#__PURE__*/ a(«callsGlobal»c());`,
  "/*#__PURE__*/ a(), «callsGlobal»b(); export const c = /*#__PURE__*/ a() || «callsGlobal»b();",
  `import { /* tree-shaking no-side-effects-when-called */ a } from "a"; a();`,
  "export function /* tree-shaking no-side-effects-when-called */ f() { «callsGlobal»a(); }",
  "const f = () => «callsGlobal»a(); export { /* tree-shaking no-side-effects-when-called */ f };",
  "export default /* tree-shaking no-side-effects-when-called */ () => «callsGlobal»a();",
  `function f() {\n// eslint-disable-next-line ${RULE}\na();\n}\nf();`,
];

const TYPESCRIPT = [
  ["a.ts", "export enum E { a = «callsGlobal»a() } namespace N { «callsGlobal»b(); }"],
  ["a.ts", "export const a = <any>(«callsGlobal»f() as any)!;"],
  ["a.ts", `import { «callsImport»tag } from "a"; @tag export class A {}`],
  ["a.ts", "const tag = (target: any) => target; @tag export class A {}"],
  ["a.tsx", "export const a = <T,>(b: T) => b, v = <p a={«callsGlobal»f<1>()} />;"],
];

function parseMarks(marked) {
  const expected = [...marked.matchAll(/«(\w+)»/g)].map(({ 1: id, index }) => {
    const lines = marked
      .slice(0, index)
      .replace(/«\w+»|\ufeff/g, "")
      .split("\n");
    return `${lines.length}:${lines.at(-1).length + 1} ${id}`;
  });
  return { code: marked.replace(/«\w+»/g, ""), expected };
}

describe.each([Linter8, Linter9, Linter10].map((Linter) => [Linter.version, Linter]))("ESLint %s", (_, Linter) => {
  function lint(code, { filename = "a.jsx", parser, options = [] } = {}) {
    const languageOptions = { ...(parser && { parser }), parserOptions: { ecmaFeatures: { jsx: true } } };
    const config = {
      files: ["*.*"],
      languageOptions,
      plugins: { "tree-shaking": plugin },
      rules: { [RULE]: ["error", ...options] },
    };
    return new Linter({ configType: "flat" }).verify(code, [config], filename);
  }

  function expectReports(marked, settings) {
    const { code, expected } = parseMarks(marked);
    const found = lint(code, settings).map(
      ({ line, column, messageId, message }) => `${line}:${column} ${messageId ?? message}`,
    );
    expect(found).toEqual(expected);
  }

  test.each(JAVASCRIPT)("%j", (marked) => {
    expectReports(marked);
    expectReports(marked, { parser: typescript.parser });
  });

  test.each(TYPESCRIPT)("%s: %j", (filename, marked) => expectReports(marked, { filename, parser: typescript.parser }));

  test("noSideEffectsWhenCalled trusts the calls, and not their arguments", () => {
    const noSideEffectsWhenCalled = [
      { function: "a.b" },
      { module: "kit", functions: ["c"] },
      { module: "#local", functions: "*" },
    ];
    const marked = `import { c, «callsImport»d } from "kit"; import e from "./e"; a.b(«callsGlobal»f()); new c(); d(); e\`\`;`;
    expectReports(marked, { options: [{ noSideEffectsWhenCalled }] });
  });

  test("the suggestion silences the report, and there is no automatic fix", () => {
    const code = `import { a } from "a"; export const b = 4/a();`;
    const [{ fix, suggestions }] = lint(code);
    const { range, text } = suggestions[0].fix;
    const marked = code.slice(0, range[0]) + text + code.slice(range[1]);
    expect([fix, lint(marked)]).toEqual([undefined, []]);
    expect(marked).toContain("4/ /*#__PURE__*/ a()");
    expect(lint("a().b;")[0].suggestions).toBeUndefined();
  });

  test("text that Babel cannot parse is reported, unless the parser found no code in it", () => {
    const ast = {
      type: "Program",
      body: [],
      tokens: [],
      comments: [],
      range: [0, 0],
      loc: { start: { line: 1, column: 0 }, end: { line: 1, column: 0 } },
    };
    const parser = { parse: () => structuredClone(ast) };
    for (const filename of ["a.vue", "a.md"]) expect(lint("<template>{{ <", { filename, parser })).toEqual([]);
    ast.body.push({ type: "EmptyStatement", range: [0, 9], loc: ast.loc });
    expect(lint("a <- 1 <-", { parser })).toMatchObject([{ messageId: "unreadable" }]);
  });

  test("the recommended config turns the rule on", () => {
    const [{ ruleId, message }] = new Linter({ configType: "flat" }).verify("a = 1;", [plugin.configs.recommended]);
    expect(ruleId).toBe("shakedown/no-side-effects-in-initialization");
    expect(message).toBe("Cannot determine side-effects of assignment to global variable");
  });
});
