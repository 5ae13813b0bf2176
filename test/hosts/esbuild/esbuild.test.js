// The plugin edits sources, and leaves all else to esbuild.
import { build } from "esbuild";
import { expect, test } from "vitest";
import shakedown from "../../../src/esbuild";
import { inFolder } from "../../support/bundlers";
import { node, readText } from "../../support/project";

const COUNTER = `export class Counter { count = 0; increment() { return ++this.count; } rewind() { return "DEAD"; } }`;
const USE = `import { Counter } from "./counter.js"; console.log(new Counter().increment());`;

const bundle = (folder, { others = [], ...options } = {}, app = { members: true }) =>
  build({
    ...{
      absWorkingDir: folder,
      entryPoints: ["main.ts"],
      outdir: "dist",
      bundle: true,
      minify: true,
      logLevel: "silent",
    },
    ...options,
    plugins: [...(app ? [shakedown({ app })] : []), ...others],
  });

test.each([
  [
    "an import whose last use is dead still runs",
    {
      "main.ts": `import { a } from "./a.js"; import type { B } from "./b.js"; class C { m(b: B) { return [a, "DEAD"]; } } console.log(typeof new C());`,
      "a.js": `console.log("a"); export const a = 1;`,
    },
  ],
  [
    "a name that dropped code imports stays declared",
    {
      "main.ts": `import "./b.js"; console.log(1);`,
      "a.js": `const make = (x) => [x]; export const a = make("${"DEAD".repeat(100)}"); export class K {} K.a = a;`,
      "b.js": `import { a, K } from "./a.js"; export const unused = { a, K };`,
    },
  ],
  [
    "a private method that only a dead one names",
    {
      "main.ts": `class A { #p() { return "DEAD"; } m() { return 1; } n() { return this.#p(); } } console.log(new A().m());`,
    },
  ],
  [
    "an enum, overloads and parameter properties",
    {
      "main.ts": `enum E { a = 1 } class A { constructor(public e: E) {} m(x: 1): 1; m(x: any) { return "DEAD"; } } console.log(new A(E.a).e, E);`,
    },
  ],
  [
    "CommonJS",
    {
      "main.ts": `console.log(new (require("./a.cjs").A)().n());`,
      "a.cjs": `function A() {} A.prototype.m = function () { return "DEAD"; }; A.prototype.n = () => 1; exports.A = A;`,
    },
  ],
  [
    "a namespace of which one export is read",
    {
      "main.ts": `import { kit } from "./all.js"; console.log(kit.a());`,
      "all.js": `export * as kit from "./kit.js";`,
      "kit.js": `export const a = () => 1; export function b() { return "DEAD"; } export class C { c = "DEAD" }`,
    },
  ],
])("%s", (_, files) =>
  inFolder(files, async (folder) => {
    for (const target of ["esnext", "es2017"]) {
      await bundle(folder, { target }, false);
      const expected = node(folder, "dist/main.js");
      expect(readText(folder, "dist/main.js")).toContain("DEAD");
      await bundle(folder, { target });
      expect(node(folder, "dist/main.js")).toBe(expected);
      if (target === "esnext") expect(readText(folder, "dist/main.js")).not.toContain("DEAD");
    }
  }),
);

test("what a file of another plugin's uses stays, and that plugin hears of one build", () => {
  let ends = 0;
  const setup = ({ onLoad, onEnd }) => {
    onLoad({ filter: /theirs/ }, () => ({
      contents: `import { Counter } from "./counter.js"; const unused = new Counter().rewind();`,
    }));
    onEnd(() => void ends++);
  };
  return inFolder(
    { "main.ts": `${USE} import "./theirs.js";`, "counter.js": COUNTER, "theirs.js": "" },
    async (folder) => {
      await bundle(folder, { others: [{ name: "theirs", setup }] });
      expect([node(folder, "dist/main.js"), ends]).toEqual(["1\n", 1]);
    },
  );
});

test("a file that two entries each have a copy of is not edited", () => {
  const files = {
    "main.ts": `import "./a.js";`,
    "other.ts": `import { a } from "./a.js"; console.log(a.k);`,
    "a.js": `export const a = {}; Object.assign(a, { k: 1 });`,
  };
  return inFolder(files, async (folder) => {
    await bundle(folder, { entryPoints: ["main.ts", "other.ts"] });
    expect(node(folder, "dist/other.js")).toBe("1\n");
  });
});

test("the caller's options are untouched, and esbuild still refuses to overwrite a source", () =>
  inFolder({ "main.js": USE, "counter.js": COUNTER }, async (folder) => {
    const options = Object.freeze({
      absWorkingDir: folder,
      entryPoints: ["main.js"],
      outdir: ".",
      bundle: true,
      logLevel: "silent",
      plugins: [shakedown()],
    });
    await expect(build(options)).rejects.toThrow("Refusing to overwrite input file");
    expect(readText(folder, "main.js")).toBe(USE);
  }));
