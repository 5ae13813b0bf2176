// What is learnt of the disk lasts for the process, and must not outlive a change there.
import { mkdirSync, renameSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { expect, test } from "vitest";
import { inFolder, writeFiles } from "../support/bundlers";
import { fateOf } from "../support/shaking";

const [QUIET, LOUD] = ["export const make = () => ({});", "export const make = () => console.log(1);"];
const [FREED, SEEN, UNREAD] = ["annotated", "kept: outside-call", "kept: import-call"];

const BOTH = { "quiet/a.ts": QUIET, "loud/a.ts": LOUD };
const aliasTo = (folder, more) => ({ compilerOptions: { paths: { "@/*": [`${folder}/*`] } }, ...more });
const kit = (folder, source, fields) => ({
  [`${folder}/package.json`]: { main: "index.js", ...fields },
  [`${folder}/index.js`]: source,
});

/** The fate of a call of `make` before and after the change. What has only just been written is never remembered, so it waits. */
const fatesAround = (specifier, files, change, prepare) =>
  inFolder({ "package.json": {}, "src/deep/lib.ts": "export {};", ...files }, async (folder) => {
    const code = `import { make } from "${specifier}";\nexport const a = make();`;
    const fate = () => fateOf(code, {}, { filename: join(folder, "src/deep/lib.ts") });
    prepare?.(folder);
    await setTimeout(100);
    const before = fate();
    if (typeof change === "function") change(folder);
    else writeFiles(folder, change);
    return [before, fate()];
  });

test.each([
  [
    "an edit two imports away",
    "./a",
    {
      "src/deep/a.js": `import { b } from "../b.js"; export const make = b();`,
      "src/b.js": "export const b = () => () => [];",
    },
    { "src/b.js": "export const b = () => () => track();" },
  ],
  ["a new twin", "./a", { "src/deep/a.js": QUIET }, { "src/deep/a.web.js": LOUD }],
  ["a new twin behind an alias", "@/a", { ...BOTH, "tsconfig.json": aliasTo("./quiet") }, { "quiet/a.ios.ts": LOUD }],
  [
    "an edit of a barrel",
    "../index",
    { ...BOTH, "src/index.ts": `export * from "../quiet/a";` },
    { "src/index.ts": `export * from "../loud/a";` },
  ],
  [
    "an edit of an alias",
    "@/a",
    { ...BOTH, "tsconfig.json": aliasTo("./quiet") },
    { "tsconfig.json": aliasTo("./loud") },
  ],
  [
    "an edit of an extended tsconfig",
    "@/a",
    { ...BOTH, "tsconfig.json": { extends: "./config/base.json" }, "config/base.json": aliasTo("../quiet") },
    { "config/base.json": aliasTo("../loud") },
  ],
  [
    "a nearer tsconfig",
    "@/a",
    { ...BOTH, "tsconfig.json": aliasTo("./quiet") },
    { "src/tsconfig.json": aliasTo("../loud") },
  ],
  [
    "another reference that claims the folder",
    "@/a",
    {
      ...BOTH,
      "tsconfig.json": { files: [], references: [{ path: "./tsconfig.one.json" }, { path: "./tsconfig.two.json" }] },
      "tsconfig.one.json": aliasTo("./loud", { include: ["scripts"] }),
      "tsconfig.two.json": aliasTo("./quiet", { include: ["src"] }),
    },
    { "tsconfig.one.json": aliasTo("./loud", { include: ["src"] }) },
  ],
  [
    "a package with an alias's name",
    "@/a",
    { ...BOTH, "tsconfig.json": aliasTo("./quiet") },
    kit("node_modules/@/a", LOUD),
  ],
  ["a nearer copy of a package", "kit", kit("node_modules/kit", QUIET), kit("src/node_modules/kit", LOUD)],
  [
    "a nearer copy in a scope that was there",
    "@kit/a",
    { ...kit("node_modules/@kit/a", QUIET), ...kit("src/node_modules/@kit/b", QUIET) },
    kit("src/node_modules/@kit/a", LOUD),
  ],
  [
    "a package's second entry being built",
    "kit",
    { ...kit("node_modules/kit", QUIET, { module: "esm/index.js" }), "node_modules/kit/esm/notes.txt": "" },
    { "node_modules/kit/esm/index.js": LOUD },
  ],
  [
    "a new `browser` field",
    "./a.js",
    { "src/deep/a.js": QUIET, "b.js": LOUD },
    { "package.json": { browser: { "./src/deep/a.js": "./b.js" } } },
  ],
  [
    "an edit of `imports`",
    "#a",
    { ...BOTH, "package.json": { imports: { "#a": "./quiet/a.ts" } } },
    { "package.json": { imports: { "#a": "./loud/a.ts" } } },
  ],
])("the next transform sees %s", async (_, specifier, files, change) => {
  expect(await fatesAround(specifier, files, change)).toEqual([FREED, SEEN]);
});

test.each([
  ["a file", "./a", {}, { "src/deep/a.ts": QUIET }],
  ["a folder's index", "./a", { "src/deep/a/notes.txt": "" }, { "src/deep/a/index.js": QUIET }],
  ["an alias", "@/a", BOTH, { "tsconfig.json": aliasTo("./quiet") }],
  ["a jsconfig.json", "@/a", BOTH, { "jsconfig.json": aliasTo("./quiet") }],
  [
    "a generated tsconfig",
    "@/a",
    { ...BOTH, "tsconfig.json": { extends: "./.kit/tsconfig" } },
    { ".kit/tsconfig.json": aliasTo("../quiet", { include: ["../src"] }) },
  ],
  [
    "a referenced tsconfig",
    "@/a",
    { ...BOTH, "tsconfig.json": { files: [], references: [{ path: "./tsconfig.app.json" }] } },
    { "tsconfig.app.json": aliasTo("./quiet") },
  ],
  [
    "a package's tsconfig",
    "@/a",
    { ...BOTH, "src/tsconfig.json": { extends: ["base/web.json"] } },
    { "node_modules/base/web.json": aliasTo("../../quiet") },
  ],
  ["an alias's file", "@/a", { "tsconfig.json": aliasTo("./quiet") }, BOTH],
  ["a package", "kit", {}, kit("node_modules/kit", QUIET)],
  [
    "a package's built file",
    "kit/a",
    { "node_modules/kit/package.json": { exports: { "./*": "./dist/*.js" } }, "node_modules/kit/dist/notes.txt": "" },
    { "node_modules/kit/dist/a.js": QUIET },
  ],
])("%s that was missing is read once it is there", async (_, specifier, files, change) => {
  expect(await fatesAround(specifier, files, change)).toEqual([UNREAD, FREED]);
});

test("a cycle is seen to close and to open, however far away", async () => {
  const files = { "src/a.ts": `import "./b"; ${QUIET}`, "src/b.ts": `import "./c";` };
  const [open, closed] = [{ "src/c.ts": "export {};" }, { "src/c.ts": `import "./deep/lib";` }];
  expect(await fatesAround("../a", { ...files, ...open }, closed)).toEqual([FREED, UNREAD]);
  expect(await fatesAround("../a", { ...files, ...closed }, open)).toEqual([UNREAD, FREED]);
});

test("a link to a package may come to point elsewhere", async () => {
  const linkTo = (target) => (folder) => {
    mkdirSync(join(folder, "node_modules"), { recursive: true });
    rmSync(join(folder, "node_modules/kit"), { force: true });
    symlinkSync(join(folder, target), join(folder, "node_modules/kit"), "junction");
  };
  const files = { ...kit("one", QUIET), ...kit("two", LOUD) };
  expect(await fatesAround("kit", files, linkTo("two"), linkTo("one"))).toEqual([FREED, SEEN]);
});

test("a folder may be swapped for one whose files have the same sizes and times", async () => {
  const files = { "src/one/a.js": QUIET.padEnd(LOUD.length), "src/two/a.js": LOUD };
  const swap = (folder) => {
    renameSync(join(folder, "src/one"), join(folder, "src/old"));
    renameSync(join(folder, "src/two"), join(folder, "src/one"));
  };
  expect(await fatesAround("../one/a.js", files, swap)).toEqual([FREED, SEEN]);
});

test("a broken link to a file may be mended", async () => {
  const link = (folder) => symlinkSync(join(folder, "generated/a.ts"), join(folder, "src/a.ts"));
  expect(await fatesAround("../a", { "src/a.js": QUIET }, { "generated/a.ts": LOUD }, link)).toEqual([FREED, SEEN]);
});
