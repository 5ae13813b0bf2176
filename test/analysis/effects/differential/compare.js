import { parse } from "@babel/parser";
import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { Outline } from "../../../../src/syntax";
import { acts, analyze } from "../../../../src/analysis/effects";
import { generateProbe } from "./probes";

const BATCH = 1000;

/**
 * Each batch gets a worker of its own. After `Array.prototype.push(1)`, even in another context,
 * V8 gives up its fast arrays for the whole thread, and the analysis would run 25 times slower.
 */
async function runInNode(probes) {
  const worker = new Worker(new URL("./engine.js", import.meta.url), { workerData: probes });
  const [outcomes] = await once(worker, "message");
  await worker.terminate();
  return outcomes;
}

/** How the analysis contradicts the engine, if it does. It may say "unknown", and keep whatever it likes. */
function contradiction(probe, { throws, hasEffect, writes, answers }) {
  const { trust } = probe;
  // Each answer is true, so the analysis must find that `agreed()` can run.
  const tests = throws ? [] : answers.map((answer) => `if (${answer}) agreed();`);
  const code = [probe.setup, probe.action, ...tests, "export {};"].join("\n");
  const { facts } = analyze(new Outline(parse(code, { sourceType: "module" }).program), { trust, pure: [], keep: [] });
  const [action, ...verdicts] = facts.slice(4, -1);
  const isKept = action.causes.length > 0;
  // A value whose making is an effect has escaped, and what the outside then does with it is an assumption.
  const isExact = facts.slice(0, 4).every(({ causes }) => causes.every(({ code }) => code === "may-throw"));

  if (hasEffect && !isKept && (isExact || !throws)) return "misses an effect";
  if (throws && !isKept && trust === "nothing" && isExact && !probe.onlyReadsBuiltIn) return "misses a throw";
  if (writes && !throws && !acts(action)) return "misses a write";
  const denied = verdicts.findIndex(({ causes }) => causes.length === 0);
  return denied < 0 ? undefined : `denies ${answers[denied]}`;
}

/** A seeded generator of whole numbers: Lehmer's, with the multiplier of Park and Miller. */
function seeded(seed) {
  let state = (seed * 7919 + 1) % 2147483647;
  return (count) => Math.floor(((state = (state * 48271) % 2147483647) / 2147483647) * count);
}

export async function findContradictions(seed, count, most) {
  const random = seeded(seed);
  const found = [];
  for (let done = 0; done < count && found.length < most; done += BATCH) {
    const probes = Array.from({ length: Math.min(BATCH, count - done) }, () => ({
      ...generateProbe(random),
      trust: random(2) ? "source" : "nothing",
    }));
    const outcomes = await runInNode(probes);
    probes.forEach((probe, at) => {
      const fault = contradiction(probe, outcomes[at]);
      if (fault) found.push(`at "${probe.trust}", ${fault}: ${probe.setup} ${probe.action}`);
    });
  }
  return found;
}
