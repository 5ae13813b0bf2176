// By default a derived flag is what the host really builds, and not what lies on the disk.
import { rspack } from "@rspack/core";
import { createRequire } from "node:module";
import { join } from "node:path";
import { rolldown } from "rolldown";
import { rollup } from "rollup";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import webpack from "webpack";
import { execute, inFolder } from "../support/bundlers";
import { readText } from "../support/project";

const require = createRequire(import.meta.url);
const strip = { platforms: ["web", "desktop"], target: "web", flags: { __SHELL__: "desktop" } };
const pluginFor = (host) => require(`../../dist/${host}.cjs`)({ strip });
const FILES = {
  "main.js": `import { hasTray } from "./env.js"; log(hasTray ? "tray" : "tabs");`,
  "env.js": "export const hasTray = __SHELL__;",
  "other.js": "export const hasTray = Math.random() < 2;",
  "loader.cjs": `module.exports = (code) => code.replace("__SHELL__", "Math.random() < 2");`,
};

function logsOf(code) {
  const logs = [];
  execute(code, { log: (value) => logs.push(value), env: { hasTray: true } });
  return logs;
}

describe.each([
  ["rollup", rollup],
  ["rolldown", rolldown],
])("in %s", (host, bundle) => {
  const isEnv = (id) => id.endsWith("env.js");
  const build = ({ plugin, ...more }, files) =>
    inFolder({ ...FILES, ...files }, async (root) => {
      const cwd = vi.spyOn(process, "cwd").mockReturnValue(root);
      onTestFinished(() => cwd.mockRestore());
      const result = await bundle({
        input: join(root, "main.js"),
        treeshake: false,
        plugins: [pluginFor(host), plugin],
        ...more,
      });
      return (await result.generate({ format: "iife", globals: () => "env" })).output[0].code;
    });

  test("it folds through a barrel", async () => {
    const barrel = { "env.js": `export * from "./flags.js";`, "flags.js": FILES["env.js"] };
    expect(await build({}, barrel)).not.toContain(`"tray"`);
  });

  test.each([
    ["another plugin loads", { plugin: { name: "a", load: (id) => (isEnv(id) ? FILES["other.js"] : null) } }],
    ["another plugin edits", { plugin: { name: "a", transform: (_, id) => (isEnv(id) ? FILES["other.js"] : null) } }],
    ["is external", { external: isEnv }],
  ])("a module that %s has its real value", async (_, options) =>
    expect(logsOf(await build(options))).toEqual(["tray"]),
  );
});

describe.each([
  ["webpack", webpack],
  ["rspack", rspack],
])("in %s", (host, bundle) => {
  const build = ({ plugins = [], ...more }) =>
    inFolder(FILES, async (context) => {
      const config = { context, mode: "none", entry: "./main.js", output: { path: context, filename: "out.js" } };
      const stats = await new Promise((done, fail) =>
        bundle({ ...config, plugins: [pluginFor(host), ...plugins], ...more }, (error, result) =>
          error ? fail(error) : done(result),
        ),
      );
      expect(stats.toJson().errors).toEqual([]);
      return readText(context, "out.js");
    });

  test("it folds only where the host shows its modules", async () => {
    expect((await build({})).includes(`"tray"`)).toBe(host === "rspack");
  });

  test.each([
    ["is replaced", { plugins: [new bundle.NormalModuleReplacementPlugin(/env\.js$/, "./other.js")] }],
    ["a loader edits", { module: { rules: [{ test: /env\.js$/, loader: "./loader.cjs" }] } }],
    ["is external", { externals: { "./env.js": "env" } }],
  ])("a module that %s has its real value", async (_, options) =>
    expect(logsOf(await build(options))).toEqual(["tray"]),
  );
});
