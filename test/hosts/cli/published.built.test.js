// The command line on what published packages bring: many entries, links, maps with extras, and very large files.
import { lstatSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { LIMITS } from "../../../src/analysis/effects";
import { inFolder } from "../../support/bundlers";
import { CLI, node, readText, run, shakedown } from "../../support/project";

const CLEAN = "export const one = 1;\n";
const LOUD = `${CLEAN}window.loaded = true;\n`;
const STATIC = `export class Gauge {}\nObject.assign(Gauge, { max: 9 });\n`;
const manifest = (fields) => ({ "package.json": { name: "kit", type: "module", main: "index.js", ...fields } });
const checked = (folder, ...flags) => JSON.parse(shakedown(folder, "check", "--json", ...flags).stdout);

test.each([
  { "./*": "./lib/*.js", "./deep/*": null },
  { "./*": "./lib/*.js", "./deep/*": "./other/*.js" },
  { "./deep/*": null, "./*": "./lib/*.js", "./deep/b": "./other/b.js" },
  { "./*": "./lib/*.js", "./a": { import: null, default: "./lib/a.js" } },
  {
    "./*": "./lib/*.js",
    "./*.js": "./lib/*.js",
    "./a": { import: { default: "./other/b.js" }, default: "./lib/a.js" },
  },
])("the entries of %j are those that Node finds", (exports) => {
  const script = `const found = ["a", "a.js", "b", "deep/b", "deep/b.js"].map((name) => import("kit/" + name).then(({ file }) => \`./\${name} \${file}\`, () => []));
    console.log(JSON.stringify((await Promise.all(found)).flat()));`;
  const modules = ["lib/a.js", "lib/deep/b.js", "other/b.js"].map((file) => [file, `export const file = "${file}";`]);
  return inFolder({ ...manifest({ exports }), ...Object.fromEntries(modules), "ask.js": script }, (folder) => {
    const ours = checked(folder).entries.map(({ subpath, file }) => `${subpath} ${file}`);
    expect(ours.sort()).toEqual(JSON.parse(node(folder, "ask.js")).sort());
  });
});

test("findings are grouped by entry, the largest first, and a long tail is folded", () => {
  const many = Array.from({ length: 30 }, (_, at) => `window.flag${at} = "${"x".repeat(40)}";`).join("\n");
  const exports = { ".": "./index.js", "./extras": "./more.js" };
  return inFolder(
    { ...manifest({ exports }), "index.js": LOUD, "more.js": `import "./index.js";\n${many}` },
    (folder) => {
      expect(shakedown(folder, "check").stderr).toMatch(
        /^import "kit\/extras": 30 findings[^]*import "kit": 1 finding[^]*Not shown: 20 findings in kit\/extras/,
      );
      const { findings } = checked(folder);
      expect([findings.length, findings.at(-1).entries]).toEqual([31, ["kit", "kit/extras"]]);
    },
  );
});

test.each([
  [CLEAN, [], true],
  [CLEAN, ["--strict"], false],
  [`import "./register.js";`, [], false],
])("a listed entry, beside the main entry %j and with %j: clean is %s", (main, flags, isClean) => {
  const fields = {
    exports: { ".": "./index.js", "./register": "./register.js" },
    sideEffects: ["./register.js", "./index.js"],
  };
  return inFolder({ ...manifest(fields), "index.js": main, "register.js": LOUD }, (folder) =>
    expect(checked(folder, ...flags).clean).toBe(isClean),
  );
});

test("the closing figure of `fix` believes `sideEffects`", () =>
  inFolder({ ...manifest({ sideEffects: false }), "index.js": STATIC }, (folder) => {
    expect(shakedown(folder, "fix", ".").stdout).toContain("costs 0 B before, and 0 B after");
  }));

test("`fix` updates a map that is linked by a URL, and keeps its other fields", () => {
  const link = "//# sourceMappingURL=https://maps.example/v1/index.js.map";
  const map = { version: 3, debugId: "85314830", ignoreList: [0], sources: ["a.ts"], names: [], mappings: "AAAA;AACA" };
  return inFolder({ ...manifest(), "index.js": STATIC + link, "index.js.map": map }, (folder) => {
    shakedown(folder, "fix", "index.js");
    expect(readText(folder, "index.js")).toContain(link);
    expect(JSON.parse(readText(folder, "index.js.map"))).toEqual({
      ...map,
      names: expect.any(Array),
      mappings: expect.not.stringMatching(/^AAAA;AACA$/),
    });
  });
});

test("`fix` names a link that it does not follow, and copies it as a link", () =>
  inFolder({ ...manifest(), "shared.js": STATIC, "dist/a.js": STATIC }, (folder) => {
    symlinkSync("../shared.js", join(folder, "dist/b.js"));
    expect(shakedown(folder, "fix", "dist", "--out-dir", "out").stderr).toContain(
      "dist/b.js: skipped, a symbolic link to shared.js",
    );
    expect([lstatSync(join(folder, "out/b.js")).isSymbolicLink(), readText(folder, "out/b.js")]).toEqual([
      true,
      STATIC,
    ]);
  }));

const nested = (depth) => `export const deep = ${"[".repeat(depth)}f()${"]".repeat(depth)};`;

test.each([
  ["nests", nested(1100)],
  ["nests", nested(20_000)],
  ["size", STATIC + "Gauge.max++;\n".repeat(LIMITS.fixTokens / 5)],
])("`fix` refuses a file for what it %s, and does the rest (%#)", (word, code) =>
  inFolder({ ...manifest(), "dist/a.js": code, "dist/b.js": STATIC }, (folder) => {
    const { status, stderr } = run(folder, process.execPath, ["--max-old-space-size=256", CLI, "fix", "dist"]);
    expect([status, stderr]).toEqual([2, expect.stringMatching(new RegExp(`^dist/a.js: its? ${word}`))]);
    expect(readText(folder, "dist/b.js")).toContain("__PURE__");
  }),
);

test("long strings and comments do not count towards the size of a file", () =>
  inFolder(
    {
      ...manifest(),
      "index.js": `${STATIC}export const font = "${"x ".repeat(LIMITS.fixTokens)}"; /* ${"x ".repeat(LIMITS.fixTokens)}*/`,
    },
    (folder) => {
      expect(shakedown(folder, "fix", "index.js").stdout).toContain("Fixed 1 of 1");
    },
  ));

test("a mistyped command gets the nearest one", () =>
  inFolder(manifest(), (folder) => {
    expect(shakedown(folder, "szie")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("Did you mean size?"),
    });
  }));
