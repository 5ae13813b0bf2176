// The model of the language and its built-ins, against the engine that runs the tests.
import { afterEach, expect, test, vi } from "vitest";
import * as signatures from "../../../../src/analysis/effects/interpret/functions/signatures";
import * as truth from "../../../../src/analysis/effects/model/truth";
import { findContradictions } from "./compare";

const { PROBES = 4000, SEED = 1 } = process.env;

afterEach(() => vi.restoreAllMocks());

test(`in ${PROBES} probes the model gives no wrong value, and misses no effect`, { timeout: 0 }, async () => {
  expect(await findContradictions(Number(SEED), Number(PROBES), 20)).toEqual([]);
});

test.each([
  [
    "takes any arguments for ordinary",
    () => vi.spyOn(signatures, "admit").mockImplementation((_m, _signature, call) => call),
    /misses/,
  ],
  ["gives a wrong value", () => vi.spyOn(truth, "typeOf").mockReturnValue(["object"]), /denies/],
])("it fails for a model that %s", async (_, weaken, fault) => {
  weaken();
  expect(await findContradictions(1, 1000, 10)).toContainEqual(expect.stringMatching(fault));
});
