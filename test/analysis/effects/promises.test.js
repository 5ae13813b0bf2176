// To wait for a promise is to handle its rejection, and a rejection that nobody handles stops Node.
import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { transform } from "../../support/babel";
import { bundlers, unshaken } from "../../support/bundlers";
import { fateOf } from "../../support/shaking";

const OUTSIDE = `globalThis.request = new Promise((_, reject) => setTimeout(reject, 1, new Error()));
  globalThis.query = { then: () => console.log("ran") };`;
const DEFERRED = "export let fail; const ready = new Promise((_, reject) => { fail = reject; });";
const ENTRY = `import { fail } from "./lib.mjs"; fail(new Error());`;

function outcomeOf(bundle, prelude) {
  const { status, stdout } = spawnSync(process.execPath, { input: prelude + bundle, encoding: "utf8" });
  return { status, stdout };
}

async function expectOutcome(source, expected, { entry = ENTRY, prelude = "" } = {}) {
  expect(outcomeOf(await unshaken({ "entry.mjs": entry, "lib.mjs": source }), prelude)).toEqual(expected);
  const files = { "entry.mjs": entry, "lib.mjs": transform(source).code };
  for (const name of ["esbuild", "rollup"]) {
    expect(outcomeOf(await bundlers[name](files), prelude), `${name} of\n${files["lib.mjs"]}`).toEqual(expected);
  }
}

test.each([
  `${DEFERRED} ready.catch(() => {});`,
  `${DEFERRED} export const safe = ready.then(() => 1, () => 2);`,
  `${DEFERRED} const next = ready.finally(() => {}); export const safe = next.catch(() => {});`,
  `${DEFERRED} export const safe = Promise.all([ready]).catch(() => {});`,
  `${DEFERRED} export const safe = Promise.resolve().then(() => ready).catch(() => {});`,
  `${DEFERRED} export const safe = new Promise((resolve) => resolve(ready)).catch(() => {});`,
  `${DEFERRED} export const safe = (async () => { try { await ready; } catch {} })();`,
  `const task = {}; task.promise = new Promise((_, reject) => { task.reject = reject; });
   export const fail = task.reject; export const safe = task.promise.catch(() => {});`,
  `const failed = Promise.reject(new Error()); export const safe = failed.catch(() => {}); export const fail = () => {};`,
])("a rejection stays handled: %s", (source) => expectOutcome(source, { status: 0, stdout: "" }));

test("a rejection stays unhandled", () =>
  expectOutcome(`${DEFERRED} ready.catch(() => {}); export const next = ready.then(() => 1);`, {
    status: 1,
    stdout: "",
  }));

test.each([
  "(async () => { await query; })()",
  "Promise.resolve(query)",
  "Promise.all([query])",
  "Promise.resolve().then(() => query)",
  "new Promise((resolve) => resolve(query))",
])("an outside value is still waited for: %s", (wait) => {
  const source = `export const rows = ${wait}; export const safe = (async () => { try { await request; } catch {} })();`;
  return expectOutcome(source, { status: 0, stdout: "ran\n" }, { entry: `import "./lib.mjs";`, prelude: OUTSIDE });
});

test.each([
  ["export const a = Promise.resolve(1).then((n) => [n]).catch(() => {});", "annotated"],
  ["export const a = (async () => [await Promise.all([1, Promise.resolve(2)])])();", "annotated"],
  ["export const ready = Promise.resolve();\nready.catch(() => {});", "tethered: ready"],
])("%j is %s", (code, fate) => expect(fateOf(code)).toBe(fate));
