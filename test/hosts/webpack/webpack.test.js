import { rspack } from "@rspack/core";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import webpack from "webpack";
import shakedown from "../../../src/webpack";
import { inFolder, writeFiles } from "../../support/bundlers";
import { node, readText } from "../../support/project";

const FILES = {
  "counter.js": `export class Counter { up() { return "up"; } down() { return "down"; } }`,
  "main.js": `import { Counter } from "./counter.js"; import("./page.js").then((page) => page.show(new Counter()));`,
  "page.js": `export const show = (counter) => console.log(counter.up());`,
};

describe.each([
  ["webpack", webpack],
  ["Rspack", rspack],
])("%s", (_, host) => {
  async function build(folder, { output, plugins = [], ...config }, out = "dist") {
    const compiler = host({
      ...{
        mode: "production",
        target: "node",
        context: folder,
        entry: "./main.js",
        infrastructureLogging: { level: "none" },
        ...config,
      },
      output: { path: join(folder, out), ...output },
      plugins: [...plugins, shakedown({ app: { members: true } })],
    });
    const stats = await new Promise((ok, fail) =>
      compiler.run((error, result) => compiler.close(() => (error ? fail(error) : ok(result)))),
    );
    expect(stats.toJson().errors).toEqual([]);
    return Object.fromEntries(readdirSync(join(folder, out)).map((name) => [name, readText(folder, out, name)]));
  }

  test("a chunk is a script whatever its name", () =>
    inFolder(
      {
        ...FILES,
        "page.js": `${FILES["page.js"]} class Tab { raise() {} lower() { return "DEAD"; } } new Tab().raise();`,
      },
      async (folder) => {
        expect((await build(folder, { output: { chunkFilename: "page.bundle" } }))["page.bundle"]).not.toContain(
          "DEAD",
        );
        expect(node(folder, "dist/main.js")).toBe("up\n");
      },
    ));

  test.each(["[chunkhash].js", "[contenthash].js"])("%s changes when only another chunk's code has", (filename) =>
    inFolder(FILES, async (folder) => {
      const config = {
        output: { filename, chunkFilename: "page.js" },
        optimization: { realContentHash: false, runtimeChunk: "single" },
      };
      const holder = (files) => Object.keys(files).find((name) => /(up|down)\(\)\s*\{/.test(files[name]));
      const first = await build(folder, config, "first");
      const second = await build(
        writeFiles(folder, { "page.js": FILES["page.js"].replace("up()", "down()") }),
        config,
        "second",
      );
      expect(first[holder(first)]).not.toBe(second[holder(second)]);
      expect(holder(first)).not.toBe(holder(second));
    }),
  );

  test.each([
    [
      "Module Federation inside another plugin",
      {
        plugins: [
          {
            apply: (compiler) =>
              new host.container.ContainerPlugin({ name: "remote", exposes: { "./a": "./counter.js" } }).apply(
                compiler,
              ),
          },
        ],
      },
    ],
    [
      "a library whose entry is a function",
      {
        entry: () => ({ main: { import: "./counter.js", library: { type: "commonjs2" } } }),
        output: { enabledLibraryTypes: ["commonjs2"] },
      },
    ],
  ])("%s keeps its members", (_, config) =>
    inFolder(FILES, async (folder) => expect(Object.values(await build(folder, config)).join()).toContain("down")),
  );
});
