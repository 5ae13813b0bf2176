// Output depends on other files, and hosts cache it by the file's own text. Each test builds twice on a warm cache.
import { readdirSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { writeFiles } from "../../support/bundlers";
import { inProject, node, readText, run } from "../../support/project";

const [QUIET, LOUD] = [`export const make = () => ["QUIET"];`, `export const make = () => console.log("effect");`];
const main = (specifier) => `import { make } from "${specifier}"; const unused = make(); export {};`;

const WEBPACK = `import webpack from "webpack";
  const rules = [{ test: /\\.js$/, loader: "babel-loader", options: { cacheDirectory: "cache", plugins: ["shakedown"] } }];
  webpack({ mode: "production", entry: "./main.js", output: { filename: "out.cjs" }, module: { rules } }, (error, stats) => {
    if (error || stats.hasErrors()) throw error ?? stats.toString();
  });`;

test("babel-loader, when one of the project's files changes", () =>
  inProject({ "build.js": WEBPACK, "package-lock.json": {}, "main.js": main("./a.js"), "a.js": QUIET }, (folder) => {
    node(folder, "build.js");
    writeFiles(folder, { "a.js": LOUD });
    node(folder, "build.js");
    expect(node(folder, "dist/out.cjs")).toBe("effect\n");
  }));

test("babel-loader, when an install changes a package", () => {
  const kit = {
    "node_modules/kit/package.json": { type: "module" },
    "node_modules/kit/index.js": QUIET.replace('["QUIET"]', "Object.keys({ QUIET: 1 }).sort()"),
  };
  return inProject({ "build.js": WEBPACK, "package-lock.json": {}, "main.js": main("kit"), ...kit }, (folder) => {
    node(folder, "build.js");
    expect(readText(folder, "dist/out.cjs")).not.toContain("QUIET");
    writeFiles(folder, { "node_modules/kit/index.js": LOUD });
    utimesSync(join(folder, "package-lock.json"), new Date(), new Date(Date.now() + 5000));
    node(folder, "build.js");
    expect(node(folder, "dist/out.cjs")).toBe("effect\n");
  });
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
