// Output depends on other files, and hosts cache it by the file's own text. Each test builds twice on a warm cache.
import { readdirSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { writeFiles } from "../../support/bundlers";
import { inProject, node, readText, ROOT, run } from "../../support/project";

const [QUIET, LOUD] = [
  `export const make = () => Object.keys({ QUIET: 1 }).sort();`,
  `export const make = () => console.log("effect");`,
];
const main = (specifier) => `import { make } from "${specifier}"; const unused = make(); export {};`;

const OURS = "babel-plugin-shakedown/loader";
const buildScript = (loader, more = "") => `import webpack from "webpack";
  const rules = [{ test: /\\.js$/, loader: "${loader}", options: { cacheDirectory: "cache", plugins: ["shakedown", "./spy.cjs"] } }];
  const compiler = webpack({ mode: "production", entry: "./main.js", output: { filename: "out.cjs" }, module: { rules }, ${more} });
  compiler.run((error, stats) => {
    if (error || stats.hasErrors()) throw error ?? stats.toString();
    compiler.close(() => {});
  });`;
const SPY = `module.exports = () => ({ pre: ({ opts }) => console.log(require("path").basename(opts.filename)), visitor: {} });`;

/** A project in which `babel-loader` is this version. */
const withLoader = (version, files, use) =>
  inProject({ "spy.cjs": SPY, "main.js": main("./a.js"), "a.js": QUIET, ...files }, (folder) => {
    rmSync(join(folder, "node_modules/babel-loader"));
    symlinkSync(join(ROOT, "node_modules", version), join(folder, "node_modules/babel-loader"), "junction");
    return use(folder);
  });

describe.each(["babel-loader8", "babel-loader9", "babel-loader"])("%s", (version) => {
  test("by itself it caches, and reads no other file", () =>
    withLoader(version, { "build.js": buildScript("babel-loader") }, (folder) => {
      expect(node(folder, "build.js")).toContain("main.js");
      writeFiles(folder, { "a.js": LOUD });
      expect(node(folder, "build.js")).toBe("a.js\n");
      expect(node(folder, "dist/out.cjs")).toBe("effect\n");
    }));

  test("our loader reads a sibling, and its cache does not outlive the proof", () =>
    withLoader(version, { "build.js": buildScript(OURS) }, (folder) => {
      expect(node(folder, "build.js")).toContain("main.js");
      expect(readText(folder, "dist/out.cjs")).not.toContain("QUIET");
      expect(node(folder, "build.js")).toBe("");
      writeFiles(folder, { "a.js": LOUD });
      expect(node(folder, "build.js")).toContain("main.js");
      expect(node(folder, "dist/out.cjs")).toBe("effect\n");
      expect(node(folder, "build.js")).toBe("");
    }));
});

test.each([
  ["a callee gains an effect", { "a.js": LOUD }],
  ["a new file goes before the callee's", { "a.mjs": LOUD }],
])("under webpack's own cache, our loader runs again when %s", (_, change) => {
  const config = `cache: { type: "filesystem", cacheDirectory: process.cwd() + "/pack" },
    resolve: { alias: { kit: process.cwd() + "/a" }, extensions: [".mjs", ".js"], byDependency: { esm: { fullySpecified: false } } }`;
  return withLoader(
    "babel-loader",
    { "package.json": {}, "build.mjs": buildScript(OURS, config), "main.js": main("kit") },
    (folder) => {
      node(folder, "build.mjs");
      expect(readText(folder, "dist/out.cjs")).not.toContain("QUIET");
      writeFiles(folder, change);
      node(folder, "build.mjs");
      expect(node(folder, "dist/out.cjs")).toBe("effect\n");
    },
  );
});

test("babel-jest", () => {
  const files = {
    "package.json": { jest: { cacheDirectory: "<rootDir>/cache" } },
    "babel.config.json": { presets: [["@babel/preset-env", { targets: { node: "current" } }]], plugins: ["shakedown"] },
    "main.js": `import { make } from "./a.js"; export function load() { return unused; } const unused = make();`,
    "a.js": QUIET,
    "main.test.js": `test("loads", () => { require("./main.js"); });`,
  };
  return inProject(files, (folder) => {
    const jest = () => run(folder, process.execPath, ["node_modules/jest/bin/jest.js"], { env: { NODE_ENV: "test" } });
    expect(jest()).toMatchObject({ status: 0, stdout: expect.not.stringContaining("effect") });
    // Nothing is dropped under Jest, so only the cached text can show an annotation.
    const cached = readdirSync(join(folder, "cache"), { recursive: true }).find((name) => /main_\w+$/.test(name));
    expect(readText(folder, "cache", cached)).not.toContain("__PURE__");
    writeFiles(folder, { "a.js": LOUD });
    expect(jest()).toMatchObject({ status: 0, stdout: expect.stringContaining("effect") });
  });
});
