import { cpSync, mkdirSync, readdirSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { expect, test } from "vitest";
import source from "../../src";
import { compile } from "../support/babel";
import { inFolder } from "../support/bundlers";
import { inProject, node, output, readText, ROOT } from "../support/project";

test("the packed package runs from babel.config.js, by require and by import", () => {
  const script = `import { createRequire } from "node:module"; import babel from "@babel/core";
    for (const name of ["", "/rollup", "/vite", "/rolldown", "/esbuild", "/webpack", "/rspack", "/loader", "/next", "/metro", "/build", "/eslint"].map((subpath) => "babel-plugin-shakedown" + subpath)) {
      console.log(typeof createRequire(import.meta.url)(name), typeof (await import(name)).default);
    }
    console.log(babel.transformSync("export const a = new Map();", { filename: "a.js" }).code);`;
  return inProject(
    {
      "app/run.js": script,
      "app/package.json": { type: "module" },
      "app/babel.config.js": `export default { plugins: ["shakedown"] };`,
    },
    (folder) => {
      // `npm pack` would run `prepare`, and build again under the other tests' feet.
      const { scripts, ...manifest } = JSON.parse(readText(ROOT, "package.json"));
      expect(scripts.prepare).toBe("tsup");
      return inFolder({ "package.json": manifest }, (copy) => {
        for (const name of ["dist", "src"]) cpSync(join(ROOT, name), join(copy, name), { recursive: true });
        const installed = join(folder, "app/node_modules/babel-plugin-shakedown");
        mkdirSync(installed, { recursive: true });
        output(installed, "tar", [
          "xzf",
          join(copy, output(copy, "npm", ["pack", "--silent"]).trim()),
          "--strip-components=1",
        ]);

        expect(readdirSync(installed).sort()).toEqual(["dist", "package.json"]);
        expect(node(join(folder, "app"), "run.js")).toBe(
          `${"function function\n".repeat(10)}${"object object\n".repeat(2)}export const a = /*#__PURE__*/new Map();\n`,
        );
      });
    },
  );
});

test("the build gives what the source gives, file after file", () => {
  const options = { strip: { target: "mobile", platforms: ["mobile", "desktop"] } };
  const names = readdirSync(join(ROOT, "fixtures/library/src"));
  const outputsOf = (plugin) =>
    [...names, ...names].map((filename) => {
      const babel = { filename, presets: ["@babel/preset-typescript"], plugins: [[plugin, options]] };
      return compile(readText(ROOT, "fixtures/library/src", filename), babel).code;
    });
  expect(outputsOf(createRequire(import.meta.url)(ROOT))).toEqual(outputsOf(source));
});

test("the Babel plugin loads neither the ESLint rule nor the command line's libraries", () => {
  const loaded = node(ROOT, "-p", `require("./"), Object.keys(require.cache).join()`);
  expect(loaded).toContain("index.cjs");
  expect(loaded).not.toMatch(/eslint|commander|esbuild|tinyglobby|packlist|oxc/);
});

test("with `annotate: false`, or a file that does nothing at load, the interpreter is not loaded", () => {
  const script = `const run = (code, options) => (require("@babel/core").transformSync(code, { filename: "a.mjs", plugins: [[require("./"), options]] }),
    Object.keys(require.cache).some((path) => path.endsWith("analyze.cjs")));
    [run("export const a = f();", { annotate: false }), run("export function f() {}", {}), run("export const a = f();", {})].join()`;
  expect(node(ROOT, "-p", script)).toBe("false,false,true\n");
});

test("Jest's own `require` can load the plugin", () => {
  const files = {
    "package.json": { jest: { transform: {} } },
    "a.test.js": `test("annotates", () => {
      const { code } = require("@babel/core").transformSync("export const a = new Map();", { filename: "a.js", plugins: ["shakedown"] });
      expect(code).toContain("__PURE__");
    });`,
  };
  return inProject(files, (folder) => expect(() => node(folder, "node_modules/jest/bin/jest.js")).not.toThrow());
});
