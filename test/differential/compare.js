import { parse } from "@babel/parser";
import { inspect } from "node:util";
import { createContext, runInContext } from "node:vm";
import { acts, analyze, Outline } from "../../src/effects";
import { generateProbe } from "./probes";

const literal = (value) => (typeof value === "string" ? JSON.stringify(value) : String(value));
const isComparable = (value) => value === null || ["undefined", "boolean", "number", "string"].includes(typeof value);

let context;

/** What the engine does with a probe. Undefined if even its values cannot be made. */
function runInNode({ setup, action, questions, mayChangeBuiltIns }) {
  context ??= createContext({}, { microtaskMode: "afterEvaluate" });
  let notes = 0;
  context.note = () => void notes++;
  const asks = questions.map((question) => `() => ${question}`);
  const probe = runInContext(
    `"use strict"; (() => { ${setup} return { values: [self, a, b, c], act() { ${action} return [${asks}]; } }; })()`,
    context,
  );
  const state = () => inspect(probe.values, { showHidden: true, depth: 3, customInspect: false });
  const attempt = (run) => {
    try {
      return { value: run() };
    } catch {
      return undefined;
    }
  };

  const before = attempt(state)?.value;
  runInContext("", context);
  notes = 0;
  const outcome = attempt(probe.act);
  runInContext("", context);
  const hasEffect = notes > 0;
  const writes = attempt(state)?.value !== before;
  let isOutOfStep = false;
  const answers = (outcome?.value ?? []).flatMap((ask, at) => {
    const answer = attempt(ask);
    const isUsable = answer && isComparable(answer.value) && !(answer.value?.length > 200);
    // The analysis will not see this question, which may have advanced an iterator.
    isOutOfStep ||= !isUsable && /next|\.\.\./.test(questions[at]);
    if (!isUsable || isOutOfStep) return [];
    return Number.isNaN(answer.value) ? `(${questions[at]}) !== 0` : `(${questions[at]}) === ${literal(answer.value)}`;
  });
  if (mayChangeBuiltIns) context = undefined;
  return { throws: !outcome, hasEffect, writes, answers };
}

/** How the analysis contradicts the engine, if it does. It may say "unknown", and keep whatever it likes. */
function contradiction(probe, trust) {
  const { throws, hasEffect, writes, answers } = runInNode(probe);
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

export function findContradictions(seed, count, most) {
  const random = seeded(seed);
  const found = [];
  for (let at = 0; at < count && found.length < most; at++) {
    const [probe, trust] = [generateProbe(random), random(2) ? "source" : "nothing"];
    const fault = contradiction(probe, trust);
    if (fault) found.push(`at "${trust}", ${fault}: ${probe.setup} ${probe.action}`);
  }
  return found;
}
