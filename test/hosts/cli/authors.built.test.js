// `verify`, `why`, the budget of `size`, and the hint of `check`.
import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { inFolder } from "../../support/bundlers";
import { readText, shakedown } from "../../support/project";

const inPackage = (code, use, fields, files) =>
  inFolder({ "package.json": { type: "module", exports: "./index.js", ...fields }, "index.js": code, ...files }, use);

const HEAVY = `export class Calendar { days() { return "${"monday ".repeat(300)}"; } }`;

test("`verify` passes a sound package, whatever its clock and its dice say, and changes no file", () => {
  const code = `import "./a.css"; import { sep } from "node:path"; export class A {} Object.assign(A, { sep, at: performance.now(), id: Math.random() });
    export class B {} B.sizes = new Set([1]); export const c = 1; console.log("loaded");`;
  return inPackage(
    code,
    (folder) => {
      expect(shakedown(folder, "verify")).toMatchObject({
        status: 0,
        stdout: expect.stringContaining("3 of 3 exports load the same"),
      });
      expect(readText(folder, "index.js")).toBe(code);
    },
    {},
    { "a.css": "p {}" },
  );
});

test.each([
  ["what an export holds", "units.push(1)", /before +units\.0: 1/],
  ["what is printed", `console.log("ready")`, /before +prints to stdout: ready/],
  ["a global", "(globalThis.ready = true)", /before +globalThis\.ready: true/],
  ["a built-in", "(Array.prototype.last = 1)", /before +Array\.prototype\.last: 1/],
  ["what is thrown", "JSON.parse(units)", /before +throws: "SyntaxError/],
  [
    "whether it ends",
    "{ while (!globalThis.done) units.push(units.pop()); }",
    /before +throws: the process did not finish within 2 s/,
  ],
])("under a wrong --pure, `verify` finds a difference in %s", (_, effect, difference) =>
  inPackage(`export const units = []; const add = () => ${effect}; const unused = add();`, (folder) => {
    const { status, stderr } = shakedown(folder, "verify", "--pure", "add", "--timeout", "2");
    expect([status, stderr.split("\n")[0]]).toEqual([1, "units differs after fix."]);
    expect(stderr).toMatch(difference);
  }),
);

test("`verify` says what it could not load, and its help says that it runs code", () =>
  inPackage(`export const width = window.innerWidth.toFixed(); export class A {} A.k = new Map();`, (folder) => {
    expect(shakedown(folder, "verify")).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/cannot be loaded in Node.*window is not defined/),
    });
    expect(shakedown(folder, "verify", "--help").stdout).toMatch(/RUNS the\s+package's\s+code/);
  }));

const FREED = "export const a = 1, b = 2, c = 3, d = 4; export class Gauge {} Gauge.units = new Map();";

test.each([
  ["a global", "globalThis"],
  ["a built-in", "Array.prototype"],
  ["one of Node's globals", "URL.prototype"],
  ["the environment", "process.env"],
  ["one of Node's modules", "path"],
])("in `verify`, no export sees what another did to %s", (_, object) =>
  inPackage(
    `import path from "node:path"; if (${object}.seen) throw new Error(); ${object}.seen = 1; ${FREED}`,
    (folder) => {
      expect(shakedown(folder, "verify").stdout).toContain("5 of 5 exports load the same");
    },
  ),
);

test("`verify` loads what only a bundler can: a dependency with no extensions, a stylesheet, `await` and Node's own types", () =>
  inPackage(
    `import { twice } from "dep/twice"; await twice(new URL(import.meta.url));
     if (!(new TextEncoder().encode("") instanceof Uint8Array)) throw new TypeError(); ${FREED}`,
    (folder) => expect(shakedown(folder, "verify").stdout).toContain("5 of 5 exports load the same"),
    {},
    { "node_modules/dep/twice.js": `import "./a.css"; export const twice = () => 2;`, "node_modules/dep/a.css": "" },
  ));

test("`verify` leaves no process behind", () =>
  inPackage(
    `import { spawn } from "node:child_process"; import { appendFileSync } from "node:fs";
     const { pid } = spawn(process.execPath, ["-e", "setTimeout(() => {}, 60000)"], { stdio: "inherit" });
     appendFileSync("pids", pid + " "); export const a = 1; export class Gauge {} Gauge.units = new Map();`,
    async (folder) => {
      expect(shakedown(folder, "verify").status).toBe(0);
      // A process that has ended stays in the list, marked Z, until its new parent collects it.
      const states = () => spawnSync("ps", ["-o", "stat=", "-p", readText(folder, "pids").trim()]).stdout.toString();
      await expect.poll(states).not.toMatch(/[RS]/);
    },
  ));

test("`verify` says when it has run nothing", () =>
  inPackage("export const a = 1;", (folder) => {
    expect(shakedown(folder, "verify")).toMatchObject({ status: 0, stdout: expect.stringMatching(/^Nothing was run/) });
  }));

test("`why` gives the chain to the largest thing, and the nearest name for a wrong one", () =>
  inPackage(`export class Button {}\n${HEAVY}\nfor (const type of [Button, Calendar]) type.theme = 1;\n`, (folder) => {
    expect(shakedown(folder, "why", "Button").stdout).toMatch(/kB {2}Calendar\n.*index.js:3:1 .*\n {2}→ index.js:2:1/);
    expect(shakedown(folder, "why", "Buton")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('Did you mean "Button"?'),
    });
  }));

test("`size --import --max` is a budget of gzipped bytes", () =>
  inPackage(`export const a = 1; ${HEAVY}`, (folder) => {
    const { gzipped } = JSON.parse(shakedown(folder, "size", "--import", "a,Calendar", "--json").stdout);
    const statusAt = (max) => shakedown(folder, "size", "--import", "a,Calendar", "--max", String(max)).status;
    expect([gzipped, gzipped - 1, "2kB"].map(statusAt)).toEqual([0, 1, 2]);
  }));

test("under `sideEffects: false`, `check` says what `fix` would free, and passes", () =>
  inPackage(
    `export const tiny = 1; ${HEAVY} Object.assign(Calendar, { k: 1 });`,
    (folder) => {
      expect(shakedown(folder, "check")).toMatchObject({
        status: 0,
        stdout: expect.stringMatching(/tiny from 2\.\d kB to \d+ B/),
      });
      shakedown(folder, "fix", "index.js");
      expect(shakedown(folder, "check")).toEqual({ status: 0, stdout: "", stderr: "" });
    },
    { sideEffects: false },
  ));

test("`export *` from a dependency is no finding, and a built-in of Node's is called that", () =>
  inPackage(
    `export * from "dep"; export const a = 1;`,
    (folder) => {
      expect(shakedown(folder, "check").status).toBe(0);
      expect(shakedown(folder, "check", "path.js").stderr).toContain("is built into Node");
    },
    {},
    { "path.js": `import { resolve } from "node:path"; export const here = resolve();` },
  ));

test("`size --max` weighs the main entry once, though another subpath has the same file", () =>
  inPackage("export const a = 1;", (folder) => expect(shakedown(folder, "size", "--max", "100").status).toBe(0), {
    exports: { ".": "./index.js", "./same": "./index.js" },
  }));

test("`size` takes the general condition, and leaves out a CommonJS subpath and the sources", () =>
  inPackage(
    HEAVY,
    (folder) => {
      const { stdout, stderr } = shakedown(folder, "size", "--import", "Calendar", "--json");
      expect(JSON.parse(stdout).minified).toBeGreaterThan(2000);
      expect(stderr).toMatch(/tool.cjs: it is CommonJS.*left out/);
    },
    {
      exports: {
        ".": { "react-server": "./stub.js", default: "./index.js" },
        "./tool": "./tool.cjs",
        "./src/*": "./src/*",
      },
    },
    {
      "stub.js": "export class Calendar {}",
      "tool.cjs": "exports.a = 1;",
      "src/index.ts": `export { Day } from "./day";`,
      "src/day.ts": "export type Day = 1;",
    },
  ));

test("`verify` tells of an effect that the package's own annotation gives up, and does not fail for it", () => {
  const code = `const state = /*#__PURE__*/ (() => (globalThis.state = {}))(); export class A {} A.state = state; export const b = 1;`;
  return inPackage(code, (folder) => {
    const { status, stderr } = shakedown(folder, "verify");
    expect(status).toBe(0);
    expect(stderr).toMatch(
      /own .* comments let 1 export lose an effect.*\n.*globalThis.state.*\n +after +nothing there/,
    );
  });
});

test("`verify` takes the cache of Node's resolver for no effect", () => {
  const options = `import { createRequire } from "node:module";
    export const options = { at: createRequire(process.cwd() + "/").resolve("./package.json") };`;
  const code = `import { options } from "./options.js"; export class A {} A.options = options; export const b = 1;`;
  const verify = (folder) =>
    expect(shakedown(folder, "verify")).toMatchObject({ status: 0, stdout: expect.stringContaining("load the same") });
  return inPackage(code, verify, { sideEffects: false }, { "options.js": options });
});
