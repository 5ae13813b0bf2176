import { expect, test } from "vitest";
import { inProject, shakedown } from "../../support/project";

const STRIP = { platforms: ["ios", "android"], flags: { __IOS__: "ios" }, markers: true, drop: true };
const check = (files, args = ["main.tsx", "--strip", "strip.json"]) =>
  inProject({ "strip.json": STRIP, ...files }, (folder) => shakedown(folder, "platforms", ...args));

const TOAST = `export const ok = 1;\n/** @platform android */\nexport function toast() {}`;
const ROW = `export class Row {\n  back_android() {}\n  /** @platform android */\n  ripple() {}\n}`;

test.each([
  [
    "a named import",
    `import { toast } from "./toast"; toast();`,
    /main.tsx:1:10: for ios: `toast` is stripped.*\n.*toast.ts:3:1/,
  ],
  ["an import through a barrel", `import { toast } from "./all"; toast();`, /main.tsx:1:10: for ios.*\n.*toast.ts:3:1/],
  ["a namespace's member", `import * as all from "./toast"; all.toast();`, /main.tsx:1:33: for ios/],
  ["a re-export", `export { toast } from "./toast";`, /main.tsx:1:10: for ios/],
  [
    "a member with a suffix",
    `import "./all"; export const f = (row) => row.back_android();`,
    /`back_android`.*\n.*row.ts:2:3/,
  ],
  ["a member with a comment", `import { Row } from "./row"; new Row().ripple();`, /`ripple`.*\n.*row.ts:4:3/],
  ["a slip in a suffix", `export class A { back_andriod() {} }`, /for ios and android: .*Did you mean `_android`/],
  ["a file that one platform lacks", `import "./sheet";`, /for android: There is no file for ".\/sheet"/],
])("%s is a fault", async (_, main, message) => {
  const files = {
    "main.tsx": main,
    "toast.ts": TOAST,
    "row.ts": ROW,
    "all.ts": `export * from "./toast"; export * from "./row";`,
    "sheet.ios.ts": "",
  };
  expect(await check(files)).toMatchObject({ status: 1, stderr: expect.stringMatching(message) });
});

test.each([
  `import { toast } from "./toast"; if (!__IOS__) toast();`,
  `import { toast } from "./toast"; export type Toast = typeof toast;`,
  `import { Row } from "./row"; const row = new Row(); row.back_android?.(); if (row.ripple) row.ripple(); window.ripple();`,
  `export class A { user_ids() {} } export const a = <p data-iso="x" />;`,
])("%s is none", async (main) => {
  expect(await check({ "main.tsx": `${main} __IOS__;`, "toast.ts": TOAST, "row.ts": ROW })).toMatchObject({
    status: 0,
    stderr: "",
  });
});

test("the option comes from Babel's configuration, and each platform gets its own files", async () => {
  const files = {
    "babel.config.json": { plugins: [["shakedown", { strip: STRIP }]] },
    "main.tsx": `import "./bar";`,
    "bar.ios.ts": `if (!__IOS__) import("./never");`,
    "bar.native.ts": `import "./never";`,
    "never.ts": "console.log(1);",
  };
  expect(JSON.parse((await check(files, ["main.tsx", "--json"])).stdout).platforms).toMatchObject([
    { platform: "ios", leaves: [{ kind: "file", name: "never.ts" }] },
    { platform: "android", leaves: [] },
  ]);
});

test.each([
  [{}, ["nope.tsx"], /nope.tsx: there is no such module/],
  [{}, ["main.tsx", "--strip", "strip.json", "--why", "nope"], /nope: the entries do not import it/],
  [{}, ["main.tsx"], /pass it with --strip/],
  [{ "main.tsx": "\nconst = 1;" }, undefined, /main.tsx:2:7: Unexpected token/],
  [{ "strip.json": { ...STRIP, flags: { __TV__: "iso" } } }, undefined, /strip.json: .*Did you mean "ios"/],
  [{ "strip.json": { ...STRIP, flags: { "./gone.ts#a": "ios" } } }, undefined, /gone.ts, which does not exist/],
])("bad input is refused: %j %j", async (files, args, message) => {
  expect(await check({ "main.tsx": "", ...files }, args)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(message),
  });
});

const WEB = { platforms: ["mobile", "desktop"], flags: { __MOBILE__: "mobile" } };
const json = async (files, ...more) =>
  JSON.parse((await check(files, ["main.tsx", "--strip", "strip.json", "--json", ...more])).stdout);

test.each([
  ["a picture at two scales", `require("./logo.png");`, { "logo@2x.png": "2" }, "logo@2x.png"],
  ["Metro's order", `import "./a";`, { "a.ts": "", "a.ios.tsx": "" }, "a.ts"],
  ["require.context", `require.context("./pages", false, /js$/);`, { "pages/a.js": "" }, "pages/a.js"],
  ["import.meta.glob", `import.meta.glob(["./pages/*.js"]);`, { "pages/a.js": "" }, "pages/a.js"],
  ["a file as text", `import a from "./a.js?raw"; f(a);`, { "a.js": "<%= a %>" }, "a.js"],
  [
    "an alias, whatever else tsconfig.json says",
    `import "#/a";`,
    {
      "tsconfig.json": `{ "extends": "gone", "compilerOptions": { /* a */ "moduleSuffixes": [".android", ""], "paths": { "#/*": ["./src/*"], } } }`,
      "src/a.ios.ts": "",
      "src/a.android.ts": "",
    },
    "src/a.ios.ts",
  ],
])("it finds %s", async (_, main, files, file) => {
  const { platforms, faults } = await json({ "main.tsx": `\n${main}`, ...files }, "--why", file);
  expect(faults).toEqual([]);
  expect(platforms[0].why).toMatchObject([{ file: "main.tsx", line: 2 }, { file: expect.stringContaining(file) }]);
});

test("a flag with no use is a fault, and one that is used through a barrel is not", async () => {
  const { status, stderr } = await check({
    "package.json": {},
    "strip.json": { ...WEB, flags: { "./device.ts#isPhone": "mobile", "kit#isMobil": "mobile" } },
    "main.tsx": `import { isMobile } from "kit"; import { isPhone } from "./all"; if (isMobile || isPhone) f();`,
    "all.ts": `export * from "./device";`,
    "device.ts": `export const isPhone = innerWidth < 600;`,
  });
  expect(status).toBe(1);
  expect(stderr).toContain(`"kit#isMobil" matches nothing that the entries import. Did you mean "kit#isMobile"?`);
  expect(stderr).not.toContain("isPhone");
});

test("the bytes are those of a bundle", async () => {
  const { platforms } = await json({
    "strip.json": WEB,
    "main.tsx": `import { a } from "./big"; if (!__MOBILE__) f(a);`,
    "big.ts": `// ${"c".repeat(5000)}\nexport const a = ["${"a".repeat(1000)}"], b = ["${"b".repeat(5000)}"];`,
  });
  expect(platforms[0].saves.scripts).toBeGreaterThan(1000);
  expect(platforms[0].saves.scripts).toBeLessThan(1100);
});

test("`drop` gets the modules that have no effect, and that are not the first to load one", async () => {
  const { platforms, drop } = await json({
    "strip.json": { ...STRIP, drop: false },
    "main.tsx": `import { a } from "./a"; import { b } from "./b"; import { c } from "./c"; import "./theme";
      if (!__IOS__) f(a, b, c);`,
    "a.ts": `export const a = [1];`,
    "b.ts": `export const b = [2];\naddEventListener("online", f);`,
    "c.ts": `import "./theme"; export const c = [3];`,
    "theme.ts": `document.title = "a";`,
  });
  expect(drop).toEqual(["./a.ts"]);
  expect(Object.fromEntries(platforms[0].onlyLoads.map(({ name, effect }) => [name, effect]))).toMatchObject({
    "./b.ts": { file: "b.ts", line: 2, reason: expect.stringContaining("addEventListener") },
    "./c.ts": { file: "theme.ts", line: 1 },
  });
});

test("a derived flag is counted, and what it guards leaves", async () => {
  const { status, stdout } = await check({
    "strip.json": { ...STRIP, derive: true },
    "main.tsx": `import { isAndroid } from "./env"; import { toast } from "./toast"; if (isAndroid()) toast();`,
    "env.ts": "export const isAndroid = () => !__IOS__;",
    "toast.ts": "export const toast = () => alert(1);",
  });
  expect([status, stdout]).toEqual([
    0,
    expect.stringMatching(/1 use {2}\.\/env\.ts#isAndroid\(\)[^]*ios: [^]*toast\.ts/),
  ]);
});
