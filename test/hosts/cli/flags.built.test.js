import { expect, test } from "vitest";
import { inProject, shakedown } from "../../support/project";

const run = (files, ...args) =>
  inProject({ "package.json": { name: "site" }, ...files }, (folder) => shakedown(folder, ...args));
const flagsIn = async (files) => JSON.parse((await run(files, "flags", "main.jsx", "--json")).stdout);

const DEVICE = {
  "device.js": `const agent = navigator.userAgent;
    export const isMobile = /Mobi/.test(agent);
    export const isElectron = () => !!window.electron;
    export const isOpen = Math.random() > 0.5;`,
  "all.js": `export * from "./device.js";`,
  "env.js": `export const IS_WEB = false;`,
  "env.web.js": `export const IS_WEB = true;`,
};

test.each([
  [`import is from "is-electron"; if (is()) a();`, "is-electron#default()"],
  [`import { isMobile as small } from "./all.js"; small && a();`, "./device.js#isMobile"],
  [`import * as all from "./device.js"; const is = all.isElectron(); if (!is) a();`, "./device.js#isElectron()"],
  [`import { IS_WEB } from "./env"; if (IS_WEB) a();`, "./env#IS_WEB"],
  [`if (import.meta.env.VITE_EDITION === "pro") a();`, "import.meta.env.VITE_EDITION"],
  [`const { SHELL } = process.env; if (SHELL) a();`, "process.env.SHELL"],
  [`if (window.electronAPI) a();`, "window.electronAPI?"],
])("%s has a flag, and `platforms` takes the suggestion", async (main, flag) => {
  const files = { ...DEVICE, "main.jsx": main };
  const { flags, strip } = await flagsIn(files);
  expect(flags).toMatchObject([{ flag, uses: 1 }]);
  const checked = await run({ ...files, "strip.json": strip }, "platforms", "main.jsx", "--strip", "strip.json");
  expect(checked).toMatchObject({ status: 0, stdout: expect.stringContaining(flag) });
});

test.each([
  `import { isOpen } from "./device.js"; if (isOpen) a();`,
  `if (process.env.NODE_ENV === "test" || __DEV__) a();`,
  `fetch(process.env.HOST || "localhost");`,
  `export const f = (process) => process.env.SHELL && a();`,
])("%s has none", async (main) => {
  expect(await flagsIn({ ...DEVICE, "main.jsx": main })).toMatchObject({ flags: [], strip: null });
});

test("the flag that guards most comes first, and the text ends with the option", async () => {
  const main = `if (__A__) a(); if (__A__) a(); export function f() { if (!__B__) return; aLongerCall(1, 2, 3); }`;
  const { status, stdout } = await run({ "main.jsx": main }, "flags", "main.jsx");
  expect(status).toBe(0);
  expect(stdout).toMatch(/1 use {2}__B__.*\n.*2 uses {2}__A__[^]*\nstrip: \{[^]*\}\n$/);
});

test("an entry that does not exist is refused", async () => {
  expect(await run({}, "flags", "nope.js")).toMatchObject({ status: 2, stderr: expect.stringContaining("nope.js") });
});
