import { build } from "esbuild";
import { expect } from "vitest";
import { compile, isBabel8, transform } from "./babel";
import { bundlers, pipelines, unshaken } from "./bundlers";
import { behaviourOf, consumer } from "./observe";

/** The forms are the same under both Babels, so the slow bundlers need to see them only once. */
const BUNDLERS = isBabel8 ? ["esbuild", "rollup"] : Object.keys(bundlers);

async function exportsOf(contents) {
  const { metafile } = await build({
    stdin: { contents },
    format: "esm",
    metafile: true,
    write: false,
    logLevel: "silent",
  });
  return Object.values(metafile.outputs)[0].exports;
}

/**
 * Bundles an application for each export, and one that uses none. Each must do what it did without the plugin.
 * Exports named `read…` are called. Returns the bundles of the application that uses nothing.
 */
export async function expectSameBehaviour(source, { options, babel, bundlerNames = BUNDLERS } = {}) {
  const before = compile(source, babel).code;
  const after = transform(source, options, babel).code;
  const idle = {};
  for (const used of [[], ...(await exportsOf(before)).map((name) => [name])]) {
    const entry = consumer(
      used,
      used.filter((name) => name.startsWith("read")),
    );
    const expected = await behaviourOf(await unshaken({ "entry.mjs": entry, "lib.mjs": before }));
    expect(expected).not.toContain("throws");
    for (const name of bundlerNames) {
      const bundle = await pipelines[name]({ "entry.mjs": entry, "lib.mjs": after });
      expect(await behaviourOf(bundle), `${name} with [${used}] of\n${after}`).toBe(expected);
      if (used.length === 0) idle[name] = bundle;
    }
  }
  return idle;
}

/** The same, and an application that uses nothing pays for none of the code that mentions CARGO. */
export async function expectShaken(source, settings) {
  expect(source).toContain("CARGO");
  for (const [name, bundle] of Object.entries(await expectSameBehaviour(source, settings))) {
    expect(bundle, name).not.toContain("CARGO");
  }
}

/** What becomes of the last line: "kept: code", "tethered: owners", "annotated" or "as written". */
export function fateOf(source, annotate = {}, babel = {}) {
  const { report } = transform(source, { annotate }, babel);
  const onLastLine = (items) => items.find(({ location }) => location.line === source.split("\n").length);
  const [kept, tethered] = [onLastLine(report.kept), onLastLine(report.tethered)];
  if (kept) return `kept: ${kept.code}`;
  if (tethered) return `tethered: ${tethered.owners.toSorted().join(", ")}`;
  return onLastLine(report.annotated) ? "annotated" : "as written";
}
