import { transformSync } from "esbuild";
import { execFile } from "node:child_process";
import { chmodSync, chownSync, existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { describe, expect, test } from "vitest";
import { inFolder, writeFiles } from "../../support/bundlers";
import { CLI, inProject, node, readText, run, shakedown } from "../../support/project";
import { originOf } from "../../support/source-maps";

const STATIC = `export class Gauge {}\nObject.assign(Gauge, { max: 9 });\n`;
const inPackage = (files, use) =>
  inFolder({ "package.json": { type: "module", main: "dist/index.js" }, ...files }, use);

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

test("only the lines that change are written again, in the file's own style", () => {
  const [before, after] = [
    `const   SIZES = [ 'sm' ]\nexport function pick (at) {\n\treturn SIZES[at]\n}\n\n`,
    `\n// The end.\nexport default { mask: 0xFF }\n`,
  ];
  return inPackage(
    { "dist/index.js": `${before}const table = {}\n// Why.\ntable.k = 1 // Really.\n${after}` },
    (folder) => {
      shakedown(folder, "fix", "dist");
      expect(readText(folder, "dist/index.js")).toBe(
        `${before}var table = {};\n// Why.\nvar table = /*#__PURE__*/(function () {\n\ttable.k = 1;\n\treturn table;\n})(); // Really.\n${after}`,
      );
    },
  );
});

test("a wrapper that frees nothing for any export is not written", () => {
  const files = {
    "package.json": { type: "module", sideEffects: false },
    "one.js": STATIC,
    "two.js": `${STATIC}export const other = 1;`,
  };
  return inPackage(files, (folder) =>
    expect(shakedown(folder, "fix", ".").stdout).toContain("Fixed two.js\nFixed 1 of 2"),
  );
});

test("--check writes nothing, and fails until the files are fixed", () =>
  inPackage({ "dist/index.js": STATIC }, (folder) => {
    expect(shakedown(folder, "fix", "--check", "dist")).toMatchObject({
      status: 1,
      stdout: expect.stringContaining("dist/index.js"),
    });
    expect(readText(folder, "dist/index.js")).toBe(STATIC);
    shakedown(folder, "fix", "dist");
    expect(shakedown(folder, "fix", "--check", "dist").status).toBe(0);
  }));

test("--drop-empty deletes only what nothing needs to be there", () => {
  const needed = ["exported", "lazy", "spaced", "required", "pages/one", "worker"];
  const files = {
    "package.json": { type: "module", exports: { ".": "./dist/index.js", "./types": "./dist/exported.js" } },
    "dist/index.js": `export * from "./gone.js";\nimport "./only-link.js";\nexport * as spaced from "./spaced.js";
      export const load = (name) => [import("./lazy.js"), import(\`./pages/\${name}.js\`), new URL("./worker.js", import.meta.url)];`,
    "dist/only-link.js": `import "./gone.js";\nconsole.log(this);`,
    "dist/old.cjs": `require("./required.js");`,
    "dist/gone.js": "export {};\n//# sourceMappingURL=gone.js.map",
    "dist/gone.js.map": { version: 3, sources: [], mappings: "" },
    "dist/gone.d.ts": "export type A = 1;",
    ...Object.fromEntries(needed.map((name) => [`dist/${name}.js`, "export {};"])),
  };
  return inPackage(files, (folder) => {
    expect(shakedown(folder, "fix", "--drop-empty", "dist").status).toBe(0);
    expect(Object.keys(files).filter((name) => !existsSync(join(folder, name)))).toEqual([
      "dist/gone.js",
      "dist/gone.js.map",
    ]);
    expect(readText(folder, "dist/only-link.js")).toBe("console.log(this);\nexport {};");
    expect(node(folder, "dist/index.js")).toBe("undefined\n");
  });
});

describe("a file and its map change together", () => {
  const FILES = {
    "dist/index.js": `${built.code}//# sourceMappingURL=index.js.map\n`,
    "dist/index.js.map": built.map,
    "signal.cjs": `const fs = require("fs"), { renameSync } = fs;
      fs.renameSync = (...paths) => (renameSync(...paths), process.kill(process.pid, process.env.SIGNAL));`,
  };
  const interrupt = (folder, SIGNAL) =>
    run(folder, process.execPath, ["--require", "./signal.cjs", CLI, "fix", "dist"], { env: { SIGNAL } });
  const expectWhole = (folder) => {
    const [code, map] = ["index.js", "index.js.map"].map((name) => readText(folder, "dist", name));
    expect([code.includes("__PURE__"), originOf("Object.assign", code, map)]).toEqual([true, "../src/index.ts:4"]);
    expect(readdirSync(join(folder, "dist"))).toEqual(["index.js", "index.js.map"]);
  };

  test("a run that is killed between the two is finished by the next", () =>
    inPackage(FILES, (folder) => {
      expect(interrupt(folder, "SIGKILL").status).toBe(null);
      expect([readText(folder, "dist/index.js"), readText(folder, "dist/index.js.map") === built.map]).toEqual([
        FILES["dist/index.js"],
        false,
      ]);
      expect(shakedown(folder, "fix", "dist").status).toBe(0);
      expectWhole(folder);
    }));

  test("unless the files were built again meanwhile", () =>
    inPackage(FILES, (folder) => {
      interrupt(folder, "SIGKILL");
      writeFiles(folder, {
        ...FILES,
        "dist/index.js": `${built.code}export const fresh = 1;\n//# sourceMappingURL=index.js.map\n`,
      });
      shakedown(folder, "fix", "dist");
      expectWhole(folder);
      expect(readText(folder, "dist/index.js")).toContain("fresh");
    }));

  test("Ctrl-C waits for both", () =>
    inPackage(FILES, (folder) => {
      expect(interrupt(folder, "SIGINT").status).toBe(null);
      expectWhole(folder);
    }));

  test("runs at the same time take turns", () =>
    inPackage(FILES, async (cwd) => {
      const runs = await Promise.all(
        [1, 2, 3].map(() => promisify(execFile)(process.execPath, [CLI, "fix", "dist"], { cwd })),
      );
      expect(runs.map(({ stdout }) => /Fixed (\d) of/.exec(stdout)[1]).sort()).toEqual(["0", "0", "1"]);
      expectWhole(cwd);
    }));
});

test("a read-only file is named and left alone", () =>
  inPackage({ "dist/index.js": STATIC }, (folder) => {
    chmodSync(join(folder, "dist/index.js"), 0o444);
    expect(shakedown(folder, "fix", "dist")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("read-only"),
      stdout: "Fixed 0 of 1 ES module.\n",
    });
    expect(readText(folder, "dist/index.js")).toBe(STATIC);
  }));

test.runIf(process.getuid?.() === 0)("a file keeps its owner", () =>
  inPackage({ "dist/index.js": STATIC }, (folder) => {
    chownSync(join(folder, "dist/index.js"), 1234, 1234);
    expect(shakedown(folder, "fix", "dist").stdout).toContain("Fixed 1 of 1");
    expect(statSync(join(folder, "dist/index.js"))).toMatchObject({ uid: 1234, gid: 1234 });
  }),
);
