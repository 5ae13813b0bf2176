import fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { Aliases } from "../../../src/transform/annotate/aliases";
import * as beliefs from "../../../src/analysis/effects/interpret/imports/beliefs";
import { Timeline } from "../../../src/analysis/effects/model/timeline";
import { Machine } from "../../../src/analysis/effects/machine";
import { transform } from "../../support/babel";
import { moduleIsKept, programIsKept } from "./property";

const { MODULES = 200, SEED = 1, BUNDLERS = "esbuild,rollup,terser,systemjs" } = process.env;

// A promise callback in a generated module may throw, in the original just as in the output.
process.on("unhandledRejection", () => {});
afterEach(() => vi.restoreAllMocks());

/** A program is skipped in a bundler that gets the untouched one wrong, so one that always failed would pass. */
async function expectToHold(propertyFor) {
  const [bundlerNames, compared] = [BUNDLERS.split(","), {}];
  await fc.assert(propertyFor(bundlerNames, { compared }), { numRuns: Number(MODULES), seed: Number(SEED) });
  for (const name of bundlerNames) expect(compared[name] ?? 0, name).toBeGreaterThan(0.85 * MODULES);
}

test(`${MODULES} random modules behave the same once tethered, bundled and minified`, { timeout: 0 }, async () => {
  await expectToHold(moduleIsKept);
});

test.each([
  ["ignores writes", Machine, "noteWrite"],
  ["ignores effects", Machine, "raise"],
  ["forgets one side of a condition", Timeline, "merge"],
  ["leaves aliases alone", Aliases, "fallBehind"],
])("the property fails for an analysis that %s", { timeout: 0 }, async (_, { prototype }, method) => {
  transform("export const warm = [].map(String);");
  vi.spyOn(prototype, method).mockImplementation(() => {});
  const result = await fc.check(moduleIsKept(["esbuild", "rollup"]), {
    numRuns: 3000,
    seed: 1,
    endOnFailure: true,
  });
  expect(result.errorInstance?.message).toMatch(/expected .*\nactual/);
});

test(`${MODULES} random programs of several modules behave the same`, { timeout: 0 }, async () => {
  await expectToHold(programIsKept);
});

test("the property fails for an analysis that believes a dependency's state", { timeout: 0 }, async () => {
  vi.spyOn(beliefs, "isSettled").mockReturnValue(true);
  vi.spyOn(beliefs, "isBelieved").mockReturnValue(true);
  const result = await fc.check(programIsKept(["esbuild"]), { numRuns: 5000, seed: 1, endOnFailure: true });
  expect(result.errorInstance?.message).toMatch(/expected .*\nactual/);
});
