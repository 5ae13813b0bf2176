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
  expect(await check({ "main.tsx": main, "toast.ts": TOAST, "row.ts": ROW })).toMatchObject({ status: 0, stderr: "" });
});

test("the option comes from Babel's configuration, and each platform gets its own files", async () => {
  const files = {
    "babel.config.json": { plugins: [["shakedown", { strip: STRIP }]] },
    "main.tsx": `import "./bar";`,
    "bar.ios.ts": `if (!__IOS__) import("./never");`,
    "bar.native.ts": `import "./never";`,
    "never.ts": "console.log(1);",
  };
  expect(JSON.parse((await check(files, ["main.tsx", "--json"])).stdout).platforms).toEqual([
    { platform: "ios", leaves: [{ kind: "file", name: "never.ts", bytes: 15 }] },
    { platform: "android", leaves: [] },
  ]);
});

test.each([
  [{}, ["nope.tsx"], /nope.tsx: there is no such module/],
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
