// Input that is built to exhaust an interpreter. Each front end gets all of it, in a process with capped time and memory.
import { describe, expect, test } from "vitest";
import { CLI, inProject, output, readText, run } from "../../support/project";

const lines = (count, line) => Array.from({ length: count }, (_, at) => line(at)).join("\n");

/** Each exports `value`. Those that cannot finish only start if `hang` is set. */
const MODULES = {
  "endless-loop": "export let value = 0; if (globalThis.hang) for (;;) value++;",
  "endless-recursion": "const f = (n) => f(n + 1); export const value = globalThis.hang && f(0);",
  "mutual-recursion":
    "const f = (o) => g({ o }), g = (o) => [f(o), f([o])]; export const value = globalThis.hang && f();",
  "call-chain": `function f0(o) { o.k = 1; }\n${lines(5000, (i) => `function f${i + 1}(o) { f${i}(o); }`)}\nexport const value = {}; f5000(value);`,
  "doubling-string": `export let value = "x"; if (globalThis.hang) for (let i = 0; i < 60; i++) value += value;`,
  "doubling-array":
    "export let value = [1]; if (globalThis.hang) for (let i = 0; i < 60; i++) value = [...value, ...value].concat(value);",
  "doubling-tree": `let a = [1];\n${lines(60, () => "a = [a, a];")}\nexport const value = globalThis.hang && [String(a), JSON.stringify(a), a.flat(Infinity)];`,
  "huge-values": `export const value = globalThis.hang && ["x".repeat(1e9), "".padEnd(1e9), Array(1e9).fill(0), Array.from({ length: 1e9 }), 2n ** 10000000000n];`,
  backtracking: `export const value = globalThis.hang && /(a+)+$/.test("a".repeat(99) + "!");`,
  "cyclic-prototype": `const a = {}, b = Object.create(a); try { Object.setPrototypeOf(a, b); } catch { a.refused = true; }
    export const value = [b.refused, b.missing, b instanceof Array]; for (const key in b) value.push(key);`,
  "odd-keys": `const __proto__ = { k: 1 }, constructor = {}; export const value = { __proto__ };
    constructor["__proto__"] = __proto__; value.constructor = constructor.k; value.toString = constructor.constructor.name;`,
  "patched-built-ins":
    "export const value = [1]; if (globalThis.hang) { Array.prototype.map = Object.keys = track; Object.prototype.k = 1; }",
  "plain-after-patched": "export const value = Object.keys({ a: 1 }).map((key) => [key, {}.k]);",
};

/** Shapes of expression, nested as deeply as Babel alone can take. */
const NESTINGS = {
  sum: (n) => `export const value = globalThis.k${" + 1".repeat(n)};`,
  arrays: (n) => `export const value = ${"[".repeat(n)}new Map()${"]".repeat(n)}.length;`,
  chain: (n) => `const o = { m: () => o }; export const value = typeof o${".m()".repeat(n)};`,
};

const DEEPEST = `import babel from "@babel/core"; import { writeFileSync } from "node:fs";
  for (const [name, make] of [${Object.entries(NESTINGS).map(([name, make]) => `["${name}", ${make}]`)}]) {
    let depth = 100;
    try { for (;;) babel.transformSync(make(Math.round(depth * 1.1))), depth = Math.round(depth * 1.1); } catch {}
    writeFileSync("src/deep-" + name + ".js", make(Math.round(depth * 0.9)));
  }`;

const forEachFile = (
  imports,
  body,
) => `import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs"; ${imports}
  mkdirSync("out");
  for (const name of readdirSync("src")) { const code = readFileSync("src/" + name, "utf8"); ${body} }`;

const SCRIPTS = {
  "deepest.js": DEEPEST,
  "values.js": `import { readdirSync } from "node:fs";
    for (const name of readdirSync("src")) console.log(name, (await import("./" + process.argv[2] + "/" + name)).value);`,
  "babel.js": forEachFile(
    `import babel from "@babel/core";`,
    `writeFileSync("out/" + name, babel.transformSync(code, { plugins: ["shakedown"] }).code);`,
  ),
  "rollup.js": forEachFile(
    `import shakedown from "babel-plugin-shakedown/rollup";`,
    // Rollup's own stack overflows on some of these, so the hook is called as Rollup would call it.
    `const chunk = { fileName: name, imports: [] };
     writeFileSync("out/" + name, (await shakedown().renderChunk.call({ warn() {} }, code, chunk, { format: "es" }, { chunks: { [name]: chunk } }))?.code ?? code);`,
  ),
  "eslint.js": forEachFile(
    `import { Linter } from "eslint"; import plugin from "babel-plugin-shakedown/eslint";`,
    `console.log(name, ...new Linter().verify(code, [plugin.configs.recommended]).map(({ messageId }) => messageId));`,
  ),
};

const CAPPED = ["--max-old-space-size=512"];
const capped = (folder, ...args) => output(folder, process.execPath, [...CAPPED, ...args], { timeout: 100_000 });

const withModules = (use) => {
  const sources = Object.entries(MODULES).map(([name, code]) => [`src/${name}.js`, code]);
  const manifest = { type: "module", exports: { "./*": "./src/*.js" } };
  return inProject({ ...SCRIPTS, ...Object.fromEntries(sources), "package.json": manifest }, (folder) => {
    // Optimised frames are smaller, so a warm Babel would accept more than a cold one.
    capped(folder, "--no-opt", "deepest.js");
    return use(folder);
  });
};

describe("nothing hangs, overflows or changes", () => {
  test.each([
    ["Babel", ["babel.js"]],
    ["Rollup", ["rollup.js"]],
    ["shakedown fix", [CLI, "fix", "src", "--out-dir", "out"]],
  ])("%s", (_, args) =>
    withModules((folder) => {
      capped(folder, ...args);
      expect(capped(folder, "values.js", "out")).toBe(capped(folder, "values.js", "src"));
      expect(readText(folder, "out/plain-after-patched.js")).toContain("__PURE__");
    }),
  );

  test("shakedown check and size", () =>
    withModules((folder) => {
      const { status, stdout } = run(folder, process.execPath, [...CAPPED, CLI, "--json"], { timeout: 100_000 });
      expect(status).toBe(1);
      expect(JSON.parse(stdout).findings).toContainEqual(
        expect.objectContaining({ file: "src/call-chain.js", code: "limit" }),
      );
      expect(capped(folder, CLI, "size")).toContain("value (src/call-chain.js)");
    }));

  test("ESLint", () =>
    withModules((folder) => {
      const reports = capped(folder, "eslint.js").split("\n");
      expect(reports).toEqual(
        expect.arrayContaining(["call-chain.js gaveUp", "endless-loop.js neverEnds", "plain-after-patched.js"]),
      );
    }));
});

test("a file just under the size limit is fixed in 1 GB of heap", { timeout: 300_000 }, () => {
  const code = `const add = (name) => name;\n${lines(88_000, (at) => `export const a${at} = add("a");`)}`;
  const map = { version: 3, sources: ["a.ts"], names: [], mappings: `AAAA${";AACA".repeat(88_000)}` };
  return inProject({ "a.js": code, "a.js.map": map }, (folder) => {
    expect(output(folder, process.execPath, ["--max-old-space-size=1024", CLI, "fix", "a.js"])).toContain(
      "Fixed 1 of 1",
    );
  });
});
