import { rolldown } from "rolldown";
import { expect, test } from "vitest";
import { prune } from "../../support/pruning";
import { LIMITS } from "../../../src/analysis/effects";
import shakedown from "../../../src/rollup";

const shake = (code) =>
  prune([{ name: "a.js", code, isModule: true, isLoadedDirectly: true }], { app: { members: true } });

test.each([
  ["past the limit", `class A {} //${"x".repeat(LIMITS.applicationLength)}`, /the limit is/],
  ["that nest too deeply", `class A {} f(${"[".repeat(50_000)}${"]".repeat(50_000)});`, /nest too deeply/],
  ["that cannot be parsed", "class A {} <a", /a\.js cannot be parsed/],
])("chunks %s are left as they are, with a warning", (_, code, warning) => {
  expect(shake(code)).toMatchObject({ edits: new Map(), warnings: [expect.stringMatching(warning)] });
});

test.each([
  ['const table = { "%eval%": eval }; log(table, (0, eval)("1"));', "goes"],
  ['log(eval("Unused"));', "stays"],
])("beside %s an unused class %s", (code, fate) => {
  const { edits } = shake(`class Unused {} Unused.size = 1; ${code}`);
  expect(edits.get("a.js")?.toString().includes("class Unused") === false ? "goes" : "stays").toBe(fate);
});

test.each(["__commonJS(() => {}, label)", "__commonJS({ [label]() {} })", "__commonJS({ [label]: () => {} })"])(
  "all that %s mentions stays, though the function has a helper's name",
  (call) => {
    const { edits } = shake(`const label = ["own"], unused = []; const __commonJS = (...all) => log(all); ${call};`);
    expect(edits.get("a.js").toString()).toContain('const label = ["own"];');
  },
);

test.each([
  ["bound", `listen(function () { % }.bind(this));`],
  ["named as Rollup names a module", `function requireLogin() { % } listen(requireLogin);`],
  ["given `exports`", `listen(function (exports) { % });`],
])("a long function that is %s is no top level", (_, code) => {
  const body = `const { token } = visitor; log("${"x".repeat(500)}");`;
  expect(shake(code.replace("%", body)).edits.size).toBe(0);
});

async function generate(input, code, output, options) {
  const memory = { name: "memory", resolveId: (id) => id, load: () => ({ code, moduleType: "js" }) };
  const bundle = await rolldown({ input, plugins: [memory, shakedown(options)], logLevel: "silent" });
  return (await bundle.generate(output)).output;
}

const LIBRARY = "export class A {} A.x = 1; export const b = make();";

test("under Rolldown's minifier, a library's hash follows our output and its map keeps its fields", async () => {
  const output = {
    minify: true,
    sourcemap: true,
    sourcemapDebugIds: true,
    sourcemapIgnoreList: () => true,
    entryFileNames: "[hash].js",
  };
  const [[one, map], [other]] = [
    await generate("a.js", LIBRARY, output),
    await generate("a.js", LIBRARY, output, { pure: [{ function: "make" }] }),
  ];
  expect(one.code).not.toBe(other.code);
  expect(one.fileName).not.toBe(other.fileName);
  const { file, debugId, ignoreList, x_google_ignoreList } = JSON.parse(map.source);
  expect([file, ignoreList ?? x_google_ignoreList]).toEqual([one.fileName, [0]]);
  expect(one.code).toContain(`debugId=${debugId}`);
});

test("a chunk of declarations is left alone", async () => {
  const [{ code }] = await generate("a.js", LIBRARY, { entryFileNames: "a.d.mts" });
  expect(code).not.toContain("__PURE__");
});
