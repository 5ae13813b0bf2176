import { transformSync } from "esbuild";
import { chmodSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { inFolder } from "../../support/bundlers";
import { inProject, node, readText, shakedown } from "../../support/project";
import { originOf } from "../../support/source-maps";

const STATIC = `export class Gauge {}\nObject.assign(Gauge, { max: 9 });\n`;
const inPackage = (files, run) =>
  inFolder({ "package.json": { type: "module", main: "dist/index.js" }, ...files }, run);

test("it frees what `check` calls harmless, and a second run changes nothing", () =>
  inPackage({ "dist/index.js": STATIC }, (folder) => {
    expect(shakedown(folder, "fix", "dist", "--dry-run").stdout).toContain("Would fix dist/index.js");
    expect(readText(folder, "dist/index.js")).toBe(STATIC);

    expect(shakedown(folder, "fix", "dist").stdout).toMatch(/costs [1-9]\d* B before, and 0 B after\.\n$/);
    expect(shakedown(folder, "check").status).toBe(0);
    expect(node(folder, "-e", `import("./dist/index.js").then(({ Gauge }) => console.log(Gauge.max))`)).toBe("9\n");
    expect(shakedown(folder, "fix", "dist").stdout).toContain("Fixed 0 of 1 ES module.");
    expect(readdirSync(join(folder, "dist"))).toEqual(["index.js"]);
  }));

test("other files stay byte for byte, and one that cannot be read does not stop the rest", () => {
  const untouched = {
    "dist/clean.js": "export   const a=1",
    "dist/common.js": "function A() {} A.k = 1; exports.A = A;",
    "dist/script.js": "function A() {} A.k = 1;",
    "dist/index.d.ts": STATIC,
    "dist/node_modules/dep/index.js": STATIC,
    "dist/broken.js": "export const = 1;",
    "dist/latin.js": Buffer.from(`${STATIC}// café`, "latin1"),
  };
  return inPackage({ ...untouched, "dist/index.js": STATIC }, (folder) => {
    const { status, stderr } = shakedown(folder, "fix", "dist");
    expect(stderr).toMatch(/^dist\/broken.js:1:14: .*\ndist\/latin.js:3: its encoding is not UTF-8.*\n$/);
    expect(status).toBe(2);
    for (const [name, content] of Object.entries(untouched)) {
      expect(readFileSync(join(folder, name))).toEqual(Buffer.from(content));
    }
    expect(readText(folder, "dist/index.js")).toContain("__PURE__");
  });
});

test("a shebang, the file's mode, a byte-order mark and CRLF are kept", () =>
  inPackage(
    { "bin.js": `#!/usr/bin/env node\n${STATIC}`, "é a.js": `\ufeff${STATIC.replaceAll("\n", "\r\n")}` },
    (folder) => {
      chmodSync(join(folder, "bin.js"), 0o751);
      shakedown(folder, "fix", ".");
      expect(statSync(join(folder, "bin.js")).mode & 0o777).toBe(0o751);
      const fixed = readText(folder, "bin.js");
      expect(fixed).toMatch(/^#!\/usr\/bin\/env node\n.*__PURE__/s);
      expect(readText(folder, "é a.js")).toBe(fixed.replace(/^#!.*\n/, "\ufeff").replaceAll("\n", "\r\n"));
    },
  ));

const built = transformSync(`type A = 1;\n\n${STATIC}`, {
  loader: "ts",
  sourcemap: true,
  sourcefile: "../src/index.ts",
});
const inline = `data:application/json;base64,${btoa(built.map)}`;

test.each([
  ["a linked", `//# sourceMappingURL=index.js.map\n`, [], "dist", "../src/index.ts:4"],
  ["a hidden", "", [], "dist", "../src/index.ts:4"],
  ["an inline", `//# sourceMappingURL=${inline}\n`, [], "dist", "../src/index.ts:4"],
  ["a moved", `//# sourceMappingURL=index.js.map\n`, ["--out-dir", "out/esm"], "out/esm", "../../src/index.ts:4"],
])("%s source map is composed", (_, link, args, where, origin) =>
  inPackage({ "dist/index.js": built.code + link, "dist/index.js.map": built.map }, (folder) => {
    shakedown(folder, "fix", "dist", ...args);
    const code = readText(folder, where, "index.js");
    const map = link.includes("data:") ? atob(code.split("base64,")[1]) : readText(folder, where, "index.js.map");
    expect(code).toContain("__PURE__");
    expect(code.includes("sourceMappingURL")).toBe(link !== "");
    expect(originOf("Object.assign", code, map)).toBe(origin);
  }),
);

test("--out-dir gets a whole copy, and the originals stay", () =>
  inPackage({ "dist/index.js": STATIC, "dist/deep/a.css": "p {}" }, (folder) => {
    shakedown(folder, "fix", "dist", "--out-dir", "out");
    expect(readText(folder, "dist/index.js")).toBe(STATIC);
    expect(readText(folder, "out/index.js")).toContain("__PURE__");
    expect(readText(folder, "out/deep/a.css")).toBe("p {}");
  }));

test("--trust decides on calls into imports", () =>
  inPackage({ "a.js": `import { make } from "kit";\nexport const a = make();` }, (folder) => {
    expect(shakedown(folder, "fix", "a.js").stdout).toContain("Fixed 0 of 1");
    expect(shakedown(folder, "fix", "a.js", "--trust", "results").stdout).toContain("Fixed 1 of 1");
  }));

test("a function that an import cycle calls early stays a declaration", () => {
  const owner = (other) => `import "./${other}.js";\nexport function f() { return 1; }\nf.k = 1;`;
  const files = {
    "a.js": owner("b"),
    "b.js": `import { f } from "./a.js";\nconsole.log(f());`,
    "c.js": owner("d"),
    "d.js": "export {};",
  };
  return inPackage(files, (folder) => {
    expect(shakedown(folder, "fix", ".").stdout).toContain("Fixed c.js\nFixed 1 of 4");
    expect(node(folder, "a.js")).toBe("1\n");
  });
});

test("--keep and --pure name callees, again and again", () => {
  const code = `import { a, b } from "#kit"; const c = () => []; export const x = a(), y = b(), z = c();`;
  return inPackage({ "a.js": code }, (folder) => {
    expect(shakedown(folder, "fix", "a.js", "--pure", "kit#")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("module#name"),
    });
    shakedown(folder, "fix", "a.js", "--pure", "#kit#a", "--pure", "b", "--keep", "c");
    expect(readText(folder, "a.js").match(/__PURE__\*\/\w+/g)).toEqual(["__PURE__*/a", "__PURE__*/b"]);
  });
});

test("after tsup, a shared chunk is read, and a keep comment still holds", () => {
  const files = {
    "src/table.ts":
      "export const table: Record<string, object> = {}; export const add = (k: string) => (table[k] = {}), box = (v: string) => [v].slice();",
    "src/a.ts": `import { add, box } from "./table"; export const x = add("ADDED"), y = box("FREED");\n// shakedown-keep\nexport const z = box("KEPT");`,
    "src/b.ts": `export * from "./table";`,
  };
  return inProject(files, (folder) => {
    node(folder, "node_modules/tsup/dist/cli-default.js", "src/a.ts", "src/b.ts", "--format", "esm", "--sourcemap");
    expect(readText(folder, "dist/a.js")).not.toContain("shakedown-keep");
    shakedown(folder, "fix", "dist");
    expect(readText(folder, "dist/a.js").match(/__PURE__\*\/\w+\("\w+/g)).toEqual(['__PURE__*/box("FREED']);
  });
});
