import { expect, test } from "vitest";
import { flow, transform, typescript } from "../../support/babel";

const DIALECTS = {
  typescript: { filename: "a.ts", preset: typescript },
  flow: { filename: "a.js", preset: flow },
};

/** The answers without the dialect's preset and with it. */
function classify(code, dialect, options) {
  const { filename, preset } = DIALECTS[dialect];
  const runs = [{ parserOpts: { plugins: [dialect] } }, { presets: [preset] }];
  return runs.map((babel) => transform(code, options, { filename, ...babel }).report.runtimeFree);
}

test.each([
  ["", true],
  ["// a comment\n;", true],
  ["export {};", true],
  ["export interface A {} export type B = A; export default A;", true],
  ["declare const a: 1; declare function f(): void; declare global { var b: 1 } declare enum E {}", true],
  ["export namespace A.B { export type C = 1; }", true],
  [`import { A } from "a"; export type B = A;`, true],
  [`export type { A } from "a"; export { type B } from "b"; export type * from "c";`, true],
  ["type A = 1; export { A };", true],
  [`import "./polyfill";`, false],
  [`export * from "a";`, false],
  [`import { A } from "a"; export { A };`, false],
  ["namespace A { export const b = 1; }", false],
  ["export enum A {}", false],
  ["export const enum A { b }", false],
  ["export abstract class A {}", false],
])("TypeScript: %j is runtime-free: %s", (code, isFree) => {
  expect(classify(code, "typescript")).toEqual([isFree, isFree]);
});

test.each([
  [`import type { A } from "a"; import typeof B from "b"; export type C = A; export opaque type D = B;`, true],
  ["declare var a: 1; declare export function f(): void; export interface A {}", true],
  [`import { a } from "a";`, false],
  ["export const a: 1 = 1;", false],
])("Flow: %j is runtime-free: %s", (code, isFree) => {
  expect(classify(`// @flow\n${code}`, "flow")).toEqual([isFree, isFree]);
});

test("under verbatimModuleSyntax an import of types alone still loads its module", () => {
  const options = { verbatimModuleSyntax: true };
  expect(classify(`import { type A } from "a";`, "typescript", options)).toEqual([false, false]);
  expect(classify(`import type { A } from "a";`, "typescript", options)).toEqual([true, true]);
});

test("a file is classified after it is stripped", () => {
  const strip = { target: "a", platforms: ["a", "b"] };
  expect(classify("// @platform b\nstart();", "typescript", { strip })).toEqual([true, true]);
});
