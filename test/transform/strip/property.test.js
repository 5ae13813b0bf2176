import { transformSync } from "esbuild";
import fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { constant, KnownValues } from "../../../src/transform/strip/known-values";
import { Markers } from "../../../src/transform/strip/markers";
import { stripConfigFor, stripText } from "../../../src/transform/strip-text";
import { compile, transform } from "../../support/babel";
import { generate, PLATFORMS, STRIP } from "./generate";

const { MODULES = 500, SEED = 1 } = process.env;

afterEach(() => vi.restoreAllMocks());

/** What a program logs where the flags really have the target's values. */
function run(code, TARGET) {
  const logs = [];
  const select = (choices) =>
    choices[[TARGET, TARGET === "web" ? TARGET : "native", "default"].find((key) => key in choices)];
  const modules = {
    "react-native": { Platform: { OS: TARGET, select } },
    detect: { isPhone: TARGET !== "web", useWide: () => TARGET === "web", WideView: "wide" },
  };
  const globals = {
    TARGET,
    __DROID__: TARGET === "android",
    window: { bridge: TARGET === "web" ? undefined : { name: "bridge" } },
    process: { env: { EXPO_OS: TARGET, SIZE: STRIP.flags["process.env.SIZE"][TARGET] } },
    require: (name) => modules[name],
    module: {},
    log: (value) => logs.push(JSON.stringify(value)) % 2,
    // As on a page, neighbouring texts are one, and a child that is null is nothing.
    h: (tag, props, ...children) => ({
      tag,
      props: { ...props },
      content: children
        .map((child) => (typeof child === "string" ? child : child === null ? "" : JSON.stringify(child)))
        .join(""),
    }),
  };
  new Function(...Object.keys(globals), transformSync(code, { loader: "jsx", jsxFactory: "h", format: "cjs" }).code)(
    ...Object.values(globals),
  );
  return logs;
}

/** The Babel plugin prints the tree again, and the bundlers' plugins edit the text. */
const STRIPPERS = {
  Babel: (code, strip) => transform(code, { strip, annotate: false }, { parserOpts: { plugins: ["jsx"] } }).code,
  text: async (text, strip) =>
    (await stripText({ text, path: "/app/a.jsx", resolve: async () => undefined }, stripConfigFor(strip, "/app")))
      .changed?.output?.code ?? text,
};

const reprinted = (code) => compile(code, { parserOpts: { plugins: ["jsx"] }, compact: true }).code;

const numbers = fc.array(fc.noBias(fc.nat(9999)), { minLength: 10, maxLength: 400, size: "max" });

const property = fc.asyncProperty(numbers, fc.constantFrom(...PLATFORMS), async (choices, target) => {
  const { code, reference } = generate(choices);
  const expected = run(reference, target);
  for (const [name, strip] of Object.entries(STRIPPERS)) {
    const stripped = await strip(code, { ...STRIP, target });
    const context = `${name}, for ${target}:\n${code}\n\nbecame\n${stripped}\n`;
    expect(() => run(stripped, target), context).not.toThrow();
    expect(run(stripped, target), context).toEqual(expected);
    expect(stripped, context).not.toMatch(/__DROID__|useWide\(|process\.env|Platform\.OS/);
    expect(reprinted(await strip(stripped, { ...STRIP, target })), `Stripped twice. ${context}`).toBe(
      reprinted(stripped),
    );
  }
});

test(`${MODULES} random programs do what they do with their markers and flags evaluated`, { timeout: 0 }, async () => {
  await fc.assert(property, { numRuns: Number(MODULES), seed: Number(SEED) });
});

test.each([
  ["ignores comments", Markers, "excludesByComment", () => false],
  ["takes every value for false", KnownValues, "of", () => constant(false)],
])("the property fails for a stripper that %s", { timeout: 0 }, async (_, { prototype }, method, fault) => {
  vi.spyOn(prototype, method).mockImplementation(fault);
  const result = await fc.check(property, { numRuns: 500, seed: 1, endOnFailure: true });
  expect(result.errorInstance?.message).toMatch(/became[^]*to (deeply equal|not throw)/);
});
