// The bundlers' plugins edit the text, where Babel prints the tree again.
import { expect, test } from "vitest";
import { stripConfigFor, stripText } from "../../../src/transform/strip-text";
import { squeeze } from "../../support/babel";

const STRIP = { target: "mobile", platforms: ["mobile", "desktop"], flags: { M: "mobile" }, markers: true };

test.each([
  [
    "class A { constructor(@In(M ? a : b) c, @In(M) d = 1) {} }",
    "class A { constructor(@In(a) c, @In(true) d = 1) {} }",
  ],
  ['import(M ? /* webpackChunkName: "a" */ "./a" : /* b */ "./b");', 'import(/* webpackChunkName: "a" */ "./a");'],
  ['import(M ? "./a" /* webpackPrefetch: true */ : "./b");', 'import("./a" /* webpackPrefetch: true */);'],
  ['for (let a = M ? "k" in o : 0; ; );', 'for (let a = ("k" in o); ; );'],
  ["declare function f()\nif (M) { f() }", "declare function f()\n;{ f() }"],
  ['import a, { type B } from "a"\nM || a', 'import type { B } from "a"\nimport "a";\ntrue'],
  ["/** Taps.\n * @platform mobile\n */\na(M)", "/** Taps.\n *\n */\na(true)"],
  ["switch (a) { case 1:\n// @platform desktop\ncase 2: b() }", "switch (a) { case 1: { b() }; }"],
  ["if (!M) { const a = 1; f(a) }\nf()", "f()"],
])("%j", async (text, after) => {
  const { changed } = await stripText(
    { text, path: "/app/a.ts", resolve: async () => undefined },
    stripConfigFor(STRIP, "/app"),
  );
  expect(squeeze(changed.output.code)).toBe(squeeze(after));
});

test("a chain of 1,500 operands does not overflow the stack", async () => {
  const text = `f(${Array(750).fill("a || !M").join(" || ")});`;
  const { changed } = await stripText({ text, path: "/app/a.js" }, stripConfigFor(STRIP, "/app"));
  expect(changed.output.code).toBe(text.replaceAll("!M", "false"));
});
