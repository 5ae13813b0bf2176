// Flags that follow from the listed ones, across files on the disk.
import { transformFileSync } from "@babel/core";
import { build } from "esbuild";
import fc from "fast-check";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { rollup } from "rollup";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import shakedown from "../../../src";
import forEsbuild from "../../../src/esbuild";
import forRollup from "../../../src/rollup";
import { execute, inFolder } from "../../support/bundlers";

const { MODULES = 150, SEED = 1 } = process.env;
const BY_DEFAULT = { platforms: ["web", "desktop"], target: "web", flags: { __SHELL__: "desktop" } };
const STRIP = { ...BY_DEFAULT, derive: true };
const use = (test, name = "x") => `import { ${name} } from "./a.js"; if (${test}) log("yes"); else log("no");`;

function stripped(root, more) {
  const options = { root, configFile: false, plugins: [[shakedown, { strip: STRIP, annotate: false }]], ...more };
  return transformFileSync(join(root, "main.js"), options).code;
}

describe("through Babel", () => {
  test.each([
    ["a constant", "x", "export const x = !__SHELL__;"],
    ["a truth", "x", `export const x = typeof window !== "undefined" && __SHELL__;`],
    ["Boolean()", "x", "export const x = Boolean(__SHELL__);"],
    ["a wrapper", "x()", "export function x() { if (!__SHELL__) return false; return ask(); }"],
    ["a wrapper's wrapper", "x()", "const inner = () => __SHELL__; export const x = () => inner() && ask();"],
    ["a constant from a wrapper", "x", "export function inShell() { return __SHELL__; } export const x = !inShell();"],
    ["a frozen table", "x.on", "export const x = Object.freeze({ on: __SHELL__, name: ask() });"],
    ["a barrel", "x", `export * from "./b.js";`],
    ["a renaming barrel", "x", `export { y as x } from "./b.js";`],
    ["a chain", "x", `import { y } from "./b.js"; export const x = !y;`],
  ])("%s folds, and its module still loads", (_, test, code) =>
    inFolder({ "main.js": use(test), "a.js": code, "b.js": "export const x = __SHELL__, y = __SHELL__;" }, (root) => {
      expect(stripped(root)).toMatch(/^import "\.\/a\.js";\s+log\("\w+"\);$/);
    }),
  );

  test.each([
    ["a variable", "x", "export let x = __SHELL__;"],
    [
      "a function that is replaced",
      "x()",
      "export function x() { return __SHELL__; } export const mock = (f) => (x = f);",
    ],
    ["a wrapper that is assigned", "x", "function f() { return __SHELL__; } f = ask; export const x = f();"],
    ["a wrapper with an effect", "x()", "export function x() { ask(); return __SHELL__; }"],
    ["a wrapper whose test has an effect", "x()", "export const x = () => ask() && __SHELL__;"],
    ["an async wrapper", "x()", "export const x = async () => __SHELL__;"],
    ["an open table", "x.on", "export const x = { on: __SHELL__ };"],
    ["a table with a spread", "x.on", "export const x = Object.freeze({ on: __SHELL__, ...more });"],
    ["a table with a getter", "x.on", "export const x = Object.freeze({ on: __SHELL__, get on() { return ask(); } });"],
    ["another `Object`", "x.on", `import { Object } from "kit"; export const x = Object.freeze({ on: __SHELL__ });`],
    ["a constant in an import cycle", "x", `import "./main.js"; export const x = !__SHELL__;`],
    ["a client module's export", "x", `"use client"; export const x = __SHELL__;`],
  ])("%s is no flag", (_, test, code) =>
    inFolder({ "main.js": use(test), "a.js": code }, (root) => expect(stripped(root)).toContain(`if (${test})`)),
  );

  test("nothing is derived unless the user asks, since a script cannot show what the bundler will load", () =>
    inFolder({ "main.js": use("x"), "a.js": "export const x = __SHELL__;" }, (root) => {
      expect(stripped(root, { plugins: [[shakedown, { strip: BY_DEFAULT }]] })).toContain("if (x)");
    }));

  test("nothing is derived under a host whose cache cannot follow it, or where an import may mean two files", () =>
    inFolder({ "main.js": use("x").replace("a.js", "a"), "a.js": "export const x = __SHELL__;" }, (root) => {
      expect(stripped(root)).not.toContain("if (x)");
      expect(stripped(root, { caller: { name: "babel-loader" } })).toContain("if (x)");
      writeFileSync(join(root, "a.web.js"), "export const x = true;");
      expect(stripped(root)).toContain("if (x)");
    }));
});

async function logsOf(root, plugins, more) {
  const settings = {
    absWorkingDir: root,
    bundle: true,
    write: false,
    logLevel: "silent",
    define: { __SHELL__: "false" },
  };
  const { outputFiles } = await build({ ...settings, entryPoints: ["main.js"], plugins, ...more });
  const logs = [];
  try {
    execute(outputFiles[0].text, {
      log: (value) => void logs.push(value),
      ready: (value) => value ?? logs.push("throws"),
    });
  } catch {
    logs.push("throws");
  }
  return logs;
}

test("the host's alias decides which file a flag comes from", () =>
  inFolder(
    {
      "tsconfig.json": { compilerOptions: { paths: { env: ["./b.js"] } } },
      "main.js": use("x"),
      "a.js": `import { y } from "env"; export const x = y;`,
      "b.js": "export const y = __SHELL__;",
      "c.js": "export const y = Math.random() < 2;",
    },
    async (root) => {
      expect(await logsOf(root, [forEsbuild({ strip: STRIP })], { alias: { env: "./c.js" } })).toEqual(["yes"]);
    },
  ));

test("Rollup's cache does not outlive a derived flag", () =>
  inFolder({ "main.js": use("x"), "a.js": "export const x = __SHELL__;" }, async (root) => {
    const bundle = (cache) =>
      rollup({ input: join(root, "main.js"), cache, treeshake: false, plugins: forRollup({ strip: BY_DEFAULT }) });
    const codeOf = async (result) => (await result.generate({})).output[0].code;
    const cwd = vi.spyOn(process, "cwd").mockReturnValue(root);
    onTestFinished(() => cwd.mockRestore());
    const first = await bundle();
    expect(await codeOf(first)).not.toContain("yes");
    writeFileSync(join(root, "a.js"), "export const x = ask();");
    expect(await codeOf(await bundle(first.cache))).toContain("yes");
  }));

/** Modules that build on each other's exports, through barrels and in cycles. `ready` stands around each test. */
function generate(choices, ready) {
  let position = 0;
  const pick = (items) => items[(choices[position++] ?? 0) % items.length];
  const [files, known, count] = [{ "barrel.js": "" }, [], 4];
  for (let at = 0; at < count; at++) {
    const [name, lines] = [`v${at}`, [pick(["", "", `import "./m${pick([0, 1, 2, 3])}.js";`]), `log("m${at}");`]];
    const atom = () => {
      const other = pick([undefined, ...known, ...known]);
      if (!other) return pick(["__SHELL__", "!__SHELL__"]);
      const local = `i${lines.length}`;
      lines.push(`import { ${other.name} as ${local} } from "./${pick([other.file, "barrel.js"])}";`);
      return ready(local + other.path);
    };
    const value = pick([atom, () => `!${atom()}`, () => `${atom()} && ${atom()}`, () => `!log("asks") || ${atom()}`])();
    const [path, code] = pick([
      ["", `export const ${name} = ${value};`],
      ["", `export let ${name} = ${value}; export const flip${at} = () => (${name} = !${name});`],
      ["()", `export function ${name}() { return ${value}; }`],
      ["()", `export function ${name}() { return ${value}; } export const flip${at} = () => (${name} = () => "new");`],
      ["()", `export const ${name} = () => { log("called"); return ${value}; };`],
      [".on", `export const ${name} = Object.freeze({ on: ${value} });`],
      [".on", `export const ${name} = { on: ${value} }; export const flip${at} = () => (${name}.on = !${name}.on);`],
    ]);
    files[`m${at}.js`] = [...lines, code].join("\n");
    files["barrel.js"] += pick([`export * from "./m${at}.js";`, `export { ${name} } from "./m${at}.js";`]);
    known.push({ name, path, file: `m${at}.js`, flip: code.includes("flip") ? `flip${at}` : undefined });
  }
  const tests = known.map(({ name, path }) => `log(${ready(name + path)} ? "${name}" : "not ${name}");`);
  files["main.js"] = [
    ...known.map(({ name, flip, file }) => `import { ${[name, flip ?? []].flat()} } from "./${file}";`),
    ...tests,
    ...known.map(({ flip }) => (flip ? `${flip}();` : "")),
    ...tests,
  ].join("\n");
  return files;
}

test(`a derived flag changes none of ${MODULES} random programs`, { timeout: 0 }, async () => {
  let folded = 0;
  const property = fc.asyncProperty(
    fc.array(fc.noBias(fc.nat(999)), { minLength: 50, maxLength: 50 }),
    async (choices) => {
      const expected = await inFolder(
        generate(choices, (test) => `ready(${test})`),
        (root) => logsOf(root, []),
      );
      // In a cycle, a constant may be read in its dead zone.
      fc.pre(!expected.includes("throws"));
      const files = generate(choices, (test) => test);
      const onReport = ({ filename }) => (folded += Number(filename.endsWith("main.js")));
      const actual = await inFolder(files, (root) => logsOf(root, [forEsbuild({ strip: STRIP, onReport })]));
      expect(actual, JSON.stringify(files, null, 2)).toEqual(expected);
    },
  );
  await fc.assert(property, { numRuns: Number(MODULES), seed: Number(SEED), endOnFailure: true });
  expect(folded).toBeGreaterThan(MODULES / 3);
});
