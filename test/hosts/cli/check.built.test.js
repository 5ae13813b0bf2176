import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { inFolder } from "../../support/bundlers";
import { CLI, run, shakedown } from "../../support/project";

const CLEAN = "export const one = 1;\n";
const LOUD = `${CLEAN}window.loaded = true;\n`;
const STATIC = `export class Gauge {}\nObject.assign(Gauge, { max: 9 });\n`;
const manifest = (fields) => ({ "package.json": { type: "module", main: "index.js", ...fields } });

const check = (files, ...args) =>
  inFolder({ ...manifest(), ...files }, (folder) => shakedown(folder, "check", ...args));

/** Each finding as "file:line:column kind". */
async function findings(files, ...args) {
  const { status, stdout, stderr } = await check(files, "--json", ...args);
  expect(stderr).toBe("");
  const found = JSON.parse(stdout).findings;
  expect(status).toBe(found.length > 0 ? 1 : 0);
  return found.map(({ file, line, column, kind }) => `${file}:${line}:${column} ${kind}`);
}

test("a clean package is silent, and `check` is the default command", async () => {
  const result = await inFolder({ ...manifest(), "index.js": CLEAN }, (folder) => shakedown(folder));
  expect(result).toEqual({ status: 0, stdout: "", stderr: "" });
});

describe.each(["esbuild", "rollup"])("with %s", (bundler) => {
  const found = (files) => findings(files, "--bundler", bundler);

  test("root causes are told apart, largest first", async () => {
    const big = `const table = "${"x".repeat(500)}";\nwindow.table = table;\n`;
    expect(await found({ "index.js": `boot();\n${big}${STATIC}` })).toEqual([
      "index.js:3:1 effect",
      "index.js:5:1 harmless",
      "index.js:1:1 effect",
    ]);
  });

  test("it follows TypeScript, JSX, JSON, CSS and #imports, and opens no dependency", async () => {
    const files = {
      ...manifest({ main: "index.ts", imports: { "#view": "./view.jsx" } }),
      "index.ts": `import "dep";\nimport "./a.css";\nexport * from "#view";\nexport { default } from "./a.json";\nlet n: number;\nwindow.n = n;`,
      "view.jsx": `export const View = () => <p />;\nmount(<View />);`,
      "a.json": "[1]",
      "a.css": "p {}",
      "node_modules/dep/index.js": "not JavaScript!",
    };
    expect((await found(files)).sort()).toEqual(["index.ts:2:1 effect", "index.ts:6:1 effect", "view.jsx:2:1 effect"]);
  });
});

describe("entries", () => {
  test("every condition, subpath and wildcard of `exports` is checked, but for hidden ones", async () => {
    const exports = {
      ".": { types: "./index.d.ts", browser: "./browser.js", import: "./index.js", require: "./index.cjs" },
      "./parts/*": "./parts/*.js",
      "./parts/private/*": null,
    };
    const files = {
      "index.js": CLEAN,
      "index.cjs": "exports.a = 1;",
      "browser.js": LOUD,
      "parts/a/b.js": LOUD,
      "parts/private/c.js": LOUD,
    };
    expect(await findings({ ...manifest({ exports }), ...files })).toEqual([
      "browser.js:2:1 effect",
      "parts/a/b.js:2:1 effect",
    ]);
  });

  test("a field that names a missing file falls through", async () => {
    expect(await findings({ ...manifest({ module: "gone.js" }), "index.js": LOUD })).toEqual(["index.js:2:1 effect"]);
  });

  test.each([["web.js"], [{ "./index.js": "./web.js" }]])("web resolution prefers `browser`: %j", async (browser) => {
    const files = { ...manifest({ browser }), "index.js": CLEAN, "web.js": LOUD };
    expect(await findings(files)).toEqual([]);
    expect(await findings(files, "--resolution", "web")).toEqual(["web.js:2:1 effect"]);
  });

  test("a CommonJS entry fails, and says so", async () => {
    const result = await check({ "package.json": {}, "index.js": "exports.a = 1;" });
    expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining("it is CommonJS") });
  });
});

test("`sideEffects` is believed, unless it hides an effect or --strict is given", async () => {
  const declared = manifest({ sideEffects: false });
  expect(await findings({ ...declared, "index.js": STATIC })).toEqual([]);
  expect(await findings({ ...declared, "index.js": STATIC }, "--strict")).toEqual(["index.js:2:1 harmless"]);
  expect((await check({ ...declared, "index.js": LOUD })).stderr).toMatch(
    /index.js:2:1.*is lost, because `sideEffects`/,
  );
});

test.each(["is-tree-shakable-suppress", "shakedown-keep"])("%s silences one statement", async (word) => {
  expect(await findings({ "index.js": `a();\n// ${word}\nb();\nc();` })).toEqual([
    "index.js:1:1 effect",
    "index.js:4:1 effect",
  ]);
});

test("places are traced through a source map, and a broken map is passed over", async () => {
  const map = {
    version: 3,
    sources: ["src/a.ts"],
    sourcesContent: [`type A = 1;\n\n${LOUD}`],
    names: [],
    mappings: "AAEA;AACA",
  };
  const built = { "index.js": `${LOUD}//# sourceMappingURL=index.js.map` };
  expect(await findings({ ...built, "index.js.map": map })).toEqual(["src/a.ts:4:1 effect"]);
  expect(await findings({ ...built, "index.js.map": "{" })).toEqual(["index.js:2:1 effect"]);
});

test("a byte-order mark, CRLF, accents and spaces change nothing", async () => {
  const files = {
    "package.json": '{\n"main": "index.js"\n}',
    "index.js": `export * from "./dé jà.js";\n${STATIC}`,
    "dé jà.js": LOUD,
  };
  const odd = Object.entries(files).map(([name, text]) => [
    `café bar/${name}`,
    `\ufeff${text.replaceAll("\n", "\r\n")}`,
  ]);
  const result = await inFolder(Object.fromEntries(odd), (folder) => shakedown(join(folder, "café bar")));
  expect(result.stderr).toContain("dé jà.js:2:1");
  expect(result).toEqual(await check(files));
});

test("colour follows NO_COLOR, and the user's text cannot steer the terminal", () =>
  inFolder({ ...manifest(), "index.js": `window["\x1b[2J"] = 1; export {};` }, (folder) => {
    const shown = (env) => run(folder, process.execPath, [CLI], { env }).stderr;
    expect(shown({ NO_COLOR: "", FORCE_COLOR: "1" })).toContain("\x1b[31m");
    expect(shown({ NO_COLOR: "1" })).toContain("index.js:1:1");
    expect(shown({ NO_COLOR: "1" })).not.toContain("\x1b");
  }));

test.each([
  [{ "package.json": "{" }, [], "package.json: it is not valid JSON"],
  [{}, [], "`main` names index.js, which does not exist"],
  [{}, ["gone"], "there is no such file or folder"],
  [{ "index.js": "export const = 1;" }, [], "index.js:1:14: Unexpected token"],
  [{ "index.js": `import "./gone.js";` }, [], 'index.js:1:1: cannot find "./gone.js"'],
  [{ "index.js": `export { b } from "./a.js";`, "a.js": CLEAN }, [], "index.js: the package cannot be bundled"],
  [{ "index.js": Buffer.from(`\ufeff${CLEAN}`, "utf16le") }, [], "index.js: its encoding is UTF-16"],
  [{ "index.js": Buffer.from(`\n// café`, "latin1") }, [], "index.js:2: its encoding is not UTF-8"],
  [{}, ["--stritc"], "Did you mean --strict?"],
])("a mistake ends in exit 2 and a message: %#", async (files, args, message) => {
  const { status, stderr } = await check(files, ...args);
  expect(stderr).toContain(message);
  expect(stderr).not.toMatch(/\n\s+at /);
  expect(status).toBe(2);
});

test.each(["check", "fix", "size"])("%s has --help and --version", (command) => {
  expect(shakedown(".", command, "--help")).toMatchObject({
    status: 0,
    stdout: expect.stringContaining(`shakedown ${command}`),
  });
  expect(shakedown(".", command, "--version")).toMatchObject({ status: 0, stdout: expect.stringMatching(/^\d+\.\d+/) });
});

test("`size` charts a file once, however many subpaths lead to it", () =>
  inFolder({ ...manifest({ exports: { ".": "./index.js", "./all": "./index.js" } }), "index.js": STATIC }, (folder) => {
    expect(shakedown(folder, "size").stdout.match(/^Gauge/gm)).toHaveLength(1);
    const { exports } = JSON.parse(shakedown(folder, "size", "--json").stdout);
    expect(exports.map(({ subpath }) => subpath)).toEqual([".", "./all"]);
  }));

test("`size` gives each export's cost today and after `fix`, largest first", () =>
  inFolder({ ...manifest(), "index.js": `${STATIC}export default 1;` }, (folder) => {
    const [gauge, other] = JSON.parse(shakedown(folder, "size", "--json").stdout).exports.sort(
      (a, b) => b.afterFix.minified - a.afterFix.minified,
    );
    expect([gauge.name, other.name]).toEqual(["Gauge", "default"]);
    expect(other.afterFix.minified).toBeLessThan(other.today.minified / 2);
    const gzipped = [...shakedown(folder, "size").stdout.matchAll(/^\w+ +\d+ B +(\d+) B .*█/gm)].map(([, bytes]) =>
      Number(bytes),
    );
    expect(gzipped).toEqual([gauge.today.gzipped, other.today.gzipped].sort((a, b) => b - a));
  }));
