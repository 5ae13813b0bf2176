// What the commands say of a package is held against what a real bundler makes of it.
import * as esbuild from "esbuild";
import fc from "fast-check";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { execute, inFolder } from "../../support/bundlers";
import { readText, shakedown } from "../../support/project";

const installed = (files) =>
  Object.fromEntries(Object.entries(files).map(([name, content]) => [`node_modules/kit/${name}`, content]));
const inKit = (fields, files, use) =>
  inFolder(
    installed({ "package.json": { name: "kit", type: "module", exports: "./index.js", ...fields }, ...files }),
    (folder) => use(join(folder, "node_modules/kit"), folder),
  );

async function bundle(contents, resolveDir, more) {
  const settings = { bundle: true, minify: true, format: "esm", write: false, logLevel: "silent", ...more };
  return (await esbuild.build({ ...settings, stdin: { contents, resolveDir } })).outputFiles[0].text;
}

const text = (name) => `"${`${name} `.repeat(100)}"`;
const PARTS = {
  plain: (name) => `export const ${name} = () => ${text(name)};`,
  statics: (name) => `export const ${name} = () => ${text(name)}; Object.assign(${name}, { size: 1 });`,
  effect: (name) => `export const ${name} = () => ${text(name)}; loaded.push("${name}");`,
  commonJs: (name) => `import table from "./table.cjs"; export const ${name} = () => table;`,
};
const BARRELS = {
  stars: (names) => names.map((name) => `export * from "./${name}.js";`).join("\n"),
  names: (names) => names.map((name) => `export { ${name} } from "./${name}.js";`).join("\n"),
  plugin: (names) => `${names.map((name) => `import { ${name} } from "./${name}.js";`).join("\n")}
    const plugin = Object.freeze([${names}]); export const first = plugin[0]; export { ${names} };`,
};
const CONDITIONS = [
  "./index.js",
  { module: "./index.js", import: "./wrapper.js", default: "./table.cjs" },
  { development: "./stub.js", default: "./index.js" },
  { import: { production: "./index.js", default: "./stub.js" } },
];
const packages = fc.record({
  parts: fc.array(fc.constantFrom(...Object.keys(PARTS)), { minLength: 2, maxLength: 4 }),
  barrel: fc.constantFrom(...Object.keys(BARRELS)),
  exports: fc.constantFrom(...CONDITIONS),
  sideEffects: fc.constantFrom(undefined, false),
});

test.each(fc.sample(packages, { numRuns: 14, seed: 1 }))(
  "`size`, `why` and `check` agree with esbuild on %j",
  ({ parts, barrel, ...fields }) => {
    const names = parts.map((_, at) => `part${at}`);
    const files = {
      ...Object.fromEntries(parts.map((part, at) => [`${names[at]}.js`, PARTS[part](names[at])])),
      "index.js": BARRELS[barrel](names),
      "wrapper.js": `export { default as part0 } from "./table.cjs";`,
      "stub.js": "export const part0 = 0;",
      "table.cjs": `module.exports = [require("./rows.cjs")];`,
      "rows.cjs": `module.exports = ${text("row")};`,
    };
    return inKit(fields, files, async (kit, folder) => {
      const real = (code, more) => bundle(code, folder, { conditions: ["module", "production"], ...more });
      const { length } = await real(`export { part0 } from "kit";`);
      const json = (...args) => JSON.parse(shakedown(kit, ...args, "--json").stdout);
      const [, amount, unit] = /costs ([\d.]+) (k?B)/.exec(shakedown(kit, "why", "part0").stdout);
      const figures = [
        json("size", "--import", "part0").minified,
        json("size").exports.find(({ name }) => name === "part0").today.minified,
        amount * (unit === "kB" ? 1000 : 1),
      ];
      for (const figure of figures) expect(Math.abs(figure / length - 1)).toBeLessThan(0.05);

      const effectsOf = async (ignoreAnnotations) => {
        const loaded = [];
        execute(await real(`import "kit";`, { ignoreAnnotations, format: "iife" }), { loaded });
        return loaded;
      };
      const isLost = (await effectsOf(false)).length < (await effectsOf(true)).length;
      const { findings } = json("check");
      expect(findings.some(({ hiddenBySideEffects }) => hiddenBySideEffects)).toBe(isLost);
      expect(findings.some(({ hiddenBySideEffects }) => !hiddenBySideEffects)).toBe(
        (await real(`import "kit";`)) !== "",
      );
    });
  },
);

test("dependencies, styles and lazy chunks stand beside an import's size", () =>
  inKit(
    { peerDependencies: { host: "1" } },
    {
      "index.js": `import "./a.css"; import { big } from "big"; import { host } from "host"; import { gone } from "gone";
        export const open = () => [big, host, gone, import("./lazy.js")];`,
      "a.css": "p { background: url(./missing.png) }",
      "lazy.js": `export default ${text("lazy")};`,
      "node_modules/big/index.js": `export const big = ${text("big")};`,
      "node_modules/host/index.js": `export const host = ${text("host")};`,
    },
    (kit) => {
      expect(shakedown(kit, "size", "--import", "open").stdout).toMatch(
        /^open: 1\d\d bytes.*\nIt also brings in 4\d\d B of dependencies, 3\d B of styles and 5\d\d B of lazy chunks/,
      );
    },
  ));

describe("under `sideEffects: false`, only an effect that a consumer would miss is a finding", () => {
  const ROOT = "export function Root() {}";
  const WRITER = `import { Root } from "./root.js"; Root.Item = 1; export const Menu = Root;`;
  const MENU = `export { Menu } from "./writer.js";`;
  test.each([
    ["a write to what only the writer hands out", 0, MENU, ROOT, WRITER],
    ["a write to what is exported too", 1, `${MENU} export { Root } from "./root.js";`, ROOT, WRITER],
    [
      "a write that another export does not read",
      0,
      `${MENU} export { open } from "./root.js";`,
      `${ROOT} export const open = () => Root();`,
      WRITER,
    ],
    [
      "a write that another export reads",
      1,
      `${MENU} export { open } from "./root.js";`,
      `${ROOT} export const open = () => Root.Item;`,
      WRITER,
    ],
    [
      "an entry in a registry",
      1,
      `import "./writer.js"; export { list } from "./root.js";`,
      "const all = []; export const add = (item) => all.push(item); export const list = () => all.join();",
      `import { add } from "./root.js"; add("red");`,
    ],
    ["a global", 1, MENU, ROOT, "export const Menu = 1; window.menu = Menu;"],
    [
      "a warning for development",
      0,
      MENU,
      ROOT,
      `export const Menu = 1; if (process.env.NODE_ENV !== "production") console.warn("old");`,
    ],
    [
      "a hook for development",
      0,
      MENU,
      ROOT,
      `const DEV = process.env.NODE_ENV !== "production"; export const Menu = 1; if (DEV && window.tools) window.tools.menu = Menu;`,
    ],
    ["a call that cannot be read", 0, MENU, ROOT, `import { make } from "gone"; export const Menu = make();`],
  ])("%s", (_, status, index, root, writer) =>
    inKit({ sideEffects: false }, { "index.js": index, "root.js": root, "writer.js": writer }, (kit) => {
      expect(["check", "side-effects"].map((command) => shakedown(kit, command).status)).toEqual([status, status]);
    }),
  );
});

test("code that stays and may have an effect is called a doubt", () =>
  inKit({}, { "index.js": `import { make } from "gone"; export const a = make();` }, (kit) => {
    const { status, stderr } = shakedown(kit, "check");
    expect([status, stderr.includes("real effect")]).toEqual([1, false]);
    expect(stderr).toMatch(/doubt, stays in the bundle[^]*1 doubt\./);
  }));

test.each([
  ["a component's own stylesheet", `export * from "./button.js";`, ["*.css"]],
  ["a stylesheet that a barrel loads", `import "./b.css"; export * from "./button.js";`, ["*.css", "./index.js"]],
  ["a new effect", `export * from "./button.js"; export * from "./boot.js";`, ["*.css", "./boot.js", "./index.js"]],
])("`--write` keeps the author's patterns, given %s", (_, index, field) =>
  inKit(
    { sideEffects: ["*.css"] },
    {
      "index.js": index,
      "button.js": `import "./a.css"; import { make } from "gone"; export const Button = make();`,
      "boot.js": `export const boot = window.boot = ${text("boot")};`,
      "a.css": "",
      "b.css": "",
    },
    (kit) => {
      const { status, stdout } = shakedown(kit, "side-effects", "--write");
      expect([status, JSON.parse(readText(kit, "package.json")).sideEffects]).toEqual([0, field]);
      expect(/takes an import of Button from \d+ B to 5\d\d B/.test(stdout)).toBe(field.includes("./boot.js"));
    },
  ),
);
