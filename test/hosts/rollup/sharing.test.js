import { setTimeout } from "node:timers/promises";
import { rolldown } from "rolldown";
import { rollup } from "rollup";
import { describe, expect, test } from "vitest";
import shakedown from "../../../src/rollup";

const from = (files) => ({ name: "memory", resolveId: (id) => id, load: (id) => files[id] });

describe.each([
  ["Rollup", rollup],
  ["Rolldown", rolldown],
])("%s", (_, host) => {
  async function build(files, plugins, output) {
    const warnings = [];
    const bundle = await host({
      input: "main.js",
      plugins: [from(files), ...plugins],
      onLog: (_, { message }) => warnings.push(message),
    });
    return {
      code: (await bundle.generate({ format: "es", ...output })).output.map(({ code }) => code).join("\n"),
      warnings,
    };
  }

  test("two builds with the same chunk names share one plugin", async () => {
    const shared = shakedown({ app: { members: true } });
    const run = (method, late) => {
      const files = {
        "main.js": `import("a.js").then(({ make }) => console.log(make().${method}()));`,
        "a.js": `class A { up() { return "UP"; } down() { return "DOWN"; } } export const make = () => new A();`,
      };
      return build(files, [
        { name: "slow", renderChunk: (_, { name }) => setTimeout(name === late ? 100 : 0, null) },
        shared,
      ]);
    };
    const builds = await Promise.all([run("up", "main"), run("down", "a")]);
    expect(builds.map(({ code }) => code.match(/UP|DOWN/g))).toEqual([["UP"], ["DOWN"]]);
  });

  test.each([false, ...(host === rolldown ? [true] : [])])(
    "a keep comment holds its own statement, and no other (minify: %s)",
    async (minify) => {
      const main = `const make = (name) => [name].concat(name);\n/* shakedown-keep */\nconst first = make("FIRST")\nexport const second = make("SECOND");`;
      const { code } = await build({ "main.js": main }, [shakedown()], minify ? { minify } : {});
      expect(code).toMatch(/(?<!__PURE__ ?\*\/ ?\w+)\(["`]FIRST/);
      expect(code).not.toContain("__shakedown");
      if (!minify) expect(code).toMatch(/__PURE__ ?\*\/ ?make\("SECOND/);
    },
  );
});

test("a chunk that nests too deeply is left alone, with a warning", async () => {
  const [warnings, chunk] = [[], { fileName: "main.js" }];
  const code = `export const a = ${"[".repeat(50_000)}${"]".repeat(50_000)};`;
  const context = { warn: (message) => warnings.push(message) };
  expect(
    await shakedown().renderChunk.call(context, code, chunk, { format: "es" }, { chunks: { "main.js": chunk } }),
  ).toBe(null);
  expect(warnings).toEqual(["main.js was left as it is, because it nests too deeply."]);
});
