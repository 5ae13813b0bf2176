import { Linter } from "eslint";
import typescript from "typescript-eslint";
import { expect, test } from "vitest";
import plugin from "../../../src/eslint";

const lint = (code, rules, filename = "a.tsx") =>
  new Linter()
    .verify(
      code,
      [
        {
          files: ["**/*.ts", "**/*.tsx"],
          languageOptions: { parser: typescript.parser },
          plugins: { shakedown: plugin },
          rules,
        },
      ],
      filename,
    )
    .map(({ line, message }) => `${line} ${message}`);

const MARKERS = {
  "shakedown/valid-markers": [
    "error",
    { platforms: ["mobile", "desktop"], flags: { __MOBILE__: "mobile" }, markers: true },
  ],
};

test.each([
  ["<a data-destkop />;", /^1 `data-destkop` marks nothing.*`data-desktop`/],
  ["class A {\ntap_Mobile() {} }", /^2 `_Mobile` marks nothing/],
  ["// @platform tablet\nf();", /^1 This @platform comment is wrong/],
  ["f(/* @platform mobile */ 1);", /^1 This @platform comment marks nothing/],
  ["// @platform desktop\nconst a = 1;\nf(a);", /^3 For mobile: `a` is stripped/],
  ["class A { a_mobile() {}\nb() { this.a_mobile(); } }", /^2 For desktop: `a_mobile` is stripped/],
])("%s", (code, message) => expect(lint(code, MARKERS)).toEqual([expect.stringMatching(message)]));

test("sound markers give nothing", () => {
  const code = `class A { a_mobile() {} b() { if (__MOBILE__) this.a_mobile(); return <a data-desktop data-mobil="x" />; } }`;
  expect(lint(code, MARKERS)).toEqual([]);
});

test.each([
  ["a.d.ts", "export const version: string;\nexport function start(): void;"],
  ["a.ts", `import defer * as charts from "./charts.js";\nexport const draw = () => charts.draw();`],
  ["a.ts", "const a = await (async () => 1)();"],
])("the rule for effects accepts %s: %s", (filename, code) => {
  expect(lint(code, plugin.configs.recommended.rules, filename)).toEqual([]);
});
