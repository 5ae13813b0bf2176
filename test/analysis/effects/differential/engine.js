// A worker that runs probes in Node, and answers with what each did.
import { inspect } from "node:util";
import { createContext, runInContext } from "node:vm";
import { parentPort, workerData as probes } from "node:worker_threads";

const literal = (value) => (typeof value === "string" ? JSON.stringify(value) : String(value));
const isComparable = (value) => value === null || ["undefined", "boolean", "number", "string"].includes(typeof value);

let context;

/** What the engine does with a probe. */
function run({ setup, action, questions, mayChangeBuiltIns }) {
  context ??= createContext({}, { microtaskMode: "afterEvaluate" });
  let notes = 0;
  context.note = () => void notes++;
  const asks = questions.map((question) => `() => ${question}`);
  const probe = runInContext(
    `"use strict"; (() => { ${setup} return { values: [self, a, b, c], act() { ${action} return [${asks}]; } }; })()`,
    context,
  );
  const state = () => inspect(probe.values, { showHidden: true, depth: 3, customInspect: false });
  const attempt = (act) => {
    try {
      return { value: act() };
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

// Probes reject promises, which nobody handles.
process.on("unhandledRejection", () => {});
parentPort.postMessage(probes.map(run));
