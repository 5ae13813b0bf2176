import fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { Heap } from "../../../src/analysis/liveness/heap";
import { Names } from "../../../src/analysis/liveness/names";
import { COMPILERS } from "../../support/compilers";
import { applicationIsKept } from "./generate";

const settings = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.APPLICATIONS ?? 600) };

afterEach(() => vi.restoreAllMocks());

test("random applications behave the same without their unused members", { timeout: 0 }, async () => {
  let removed = 0;
  await fc.assert(
    applicationIsKept((count) => (removed += count)),
    settings,
  );
  expect(removed).toBeGreaterThan(settings.numRuns);
});

test.each(Object.entries(COMPILERS))("the same once they are compiled by %s", { timeout: 0 }, async (_, compile) => {
  let removed = 0;
  await fc.assert(
    applicationIsKept((count) => (removed += count), compile),
    { ...settings, numRuns: settings.numRuns / 10 },
  );
  expect(removed).toBeGreaterThan(0);
});

test.each([
  ["what is done to objects", Heap, "mark"],
  ["listings of lost objects' prototypes", Heap, "listAncestors"],
  ["built keys", Names, "mentionAffix"],
  ["the words in strings", Names, "mentionWords"],
])("the property fails if the analysis ignores %s", async (_, { prototype }, method) => {
  vi.spyOn(prototype, method).mockImplementation(() => {});
  const result = await fc.check(applicationIsKept(), { ...settings, endOnFailure: true });
  expect(result.errorInstance?.message).toMatch(/\nexpected [^]*\nactual /);
});
