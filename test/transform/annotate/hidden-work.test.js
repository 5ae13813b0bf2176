// Programs whose iterator terser would drop, if the dead code in lib.mjs were freed.
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { prune } from "../../support/pruning";
import { transform } from "../../support/babel";
import { inFolder, pipelines, unshaken } from "../../support/bundlers";
import { behaviourOf, consumer } from "../../support/observe";
import { fateOf } from "../../support/shaking";

const DRAIN = "const drain = () => [...host.jobs].length;";
const IMPORT = `import { drain } from "./kit.mjs";`;
const DEAD = "const unused = Array.of(drain).concat();";

const beside = (files, use) => inFolder(files, (folder) => use({ filename: join(folder, "lib.mjs") }));

async function expectJobsToRun(modules, rewrite) {
  const files = { "entry.mjs": `import "./setup.mjs"; ${consumer([], [])}`, "setup.mjs": "", ...modules };
  const expected = await behaviourOf(await unshaken(files));
  expect(expected).toContain("jobs");
  for (const code of [files["lib.mjs"], await rewrite(files)]) {
    expect(await behaviourOf(await pipelines.terser({ ...files, "lib.mjs": code })), code).toBe(expected);
  }
}

const annotate = (files) => beside(files, (file) => transform(files["lib.mjs"], {}, file).code);

const IN_ONE_MODULE = Object.entries({
  "a call at load": `${DRAIN} ({}).n = drain(); ${DEAD}`,
  "a call that comes later": `${DRAIN} host.later(() => { drain(); }); ${DEAD}`,
  "a dead user of another caller": `${DRAIN} drain(); const run = () => drain(); const unused = [run].concat();`,
  "a spread among other items": `const drain = () => [0, ...host.jobs]; drain(); ${DEAD}`,
  "a result that is written to a literal": `${DRAIN} host.later(() => { ({}).n = drain(); }); ${DEAD}`,
  "a value": `const drain = [...host.jobs]; ${DEAD}`,
});

test.each(IN_ONE_MODULE)("in one module: %s", (_, code) => expectJobsToRun({ "lib.mjs": code }, annotate));

test.each(IN_ONE_MODULE)("in an application's chunk: %s", (_, code) => {
  const chunks = [{ name: "lib.mjs", code, isModule: true, isLoadedDirectly: true }];
  const { edits } = prune(chunks, { app: true });
  return expectJobsToRun({ "lib.mjs": code }, () => edits.get("lib.mjs")?.toString() ?? code);
});

describe("a function that a third module calls for its effect", () => {
  test.each([
    [`export ${DRAIN}`, "drain();"],
    [`export ${DRAIN}`, "host.later(() => { drain(); });"],
    ["export const drain = () => [0, ...host.jobs];", "drain();"],
    ["export function drain(all) { return [...all]; }", "drain(host.jobs);"],
    ["export function drain() { const all = [...host.jobs]; return { size: all.length }; }", "drain();"],
    ["const count = () => [...host.jobs].length; export const drain = () => count() + 1;", "drain();"],
    ["export const drain = () => [ // every one\r\n /* in order */ ...host.jobs ];", "drain();"],
  ])("%j, by %s", (kit, call) =>
    expectJobsToRun({ "kit.mjs": kit, "setup.mjs": IMPORT + call, "lib.mjs": IMPORT + DEAD }, annotate),
  );

  test("and that lib.mjs exports", () =>
    expectJobsToRun(
      { "setup.mjs": `import { drain } from "./lib.mjs"; drain();`, "lib.mjs": `export ${DRAIN} ${DEAD}` },
      annotate,
    ));
});

describe.each([`${DRAIN} ({}).n = drain();`, "const drain = [...host.jobs];"])("an import from %s", (source) => {
  test.each([
    IMPORT + DEAD,
    `${IMPORT} const all = {}; for (const item of [].slice(0, 3)) all.n = drain;`,
    `${IMPORT} const get = () => drain; const unused = [get].concat();`,
    `import * as kit from "./kit.mjs"; const unused = [kit.drain].concat();`,
    `import { run as drain } from "./barrel.mjs"; ${DEAD}`,
    `import drain from "./barrel.mjs"; ${DEAD}`,
  ])("%s", (lib) => {
    const barrel = `${IMPORT} export { drain as run }; export { drain as default } from "./kit.mjs";`;
    return expectJobsToRun(
      { "kit.mjs": `${source} export { drain };`, "barrel.mjs": barrel, "lib.mjs": lib },
      annotate,
    );
  });
});

describe("dead code still goes", () => {
  const fate = (kit) => beside({ "kit.mjs": kit }, (file) => fateOf(IMPORT + DEAD, {}, file));

  test.each([
    "export const drain = (all) => [...all].sort();",
    "export const drain = (all) => [...new Set(all)];",
    "export function drain(all) { const copy = [...all]; copy.sort(); return copy; }",
    "const few = [1]; export const drain = [...few];",
    "export const drain = () => 1, other = () => [...host.jobs];",
    `export { drain } from "./kit.mjs";`,
  ])("beside %s", async (kit) => expect(await fate(kit)).toBe("annotated"));

  test("if every caller takes the result", () =>
    expect(fateOf(`${DRAIN} host.later(() => console.log(drain())); export {};\n${DEAD}`)).toBe("annotated"));
});
