// Loads a bundle in a thread of its own, since some libraries write to globals, and describes what it exports.
import { pathToFileURL } from "node:url";
import { types } from "node:util";
import { isMainThread, parentPort, Worker, workerData } from "node:worker_threads";

export function observe(file) {
  const worker = new Worker(new URL(import.meta.url), { workerData: file, stdout: true, stderr: true });
  return new Promise((resolve) => {
    worker.once("message", resolve);
    worker.once("error", (error) => resolve(`throws ${error.name}`));
  }).finally(() => worker.terminate());
}

const MOST_FACTS = 20_000;
/** Minifiers change these. */
const UNSTABLE = new Set(["name", "length", "arguments", "caller"]);
/** A stack names the bundle's file, and a UUID is drawn at random. */
const variesByRun = (path) => /\.(stack|uuid)$/.test(path);
const isNative = (value) =>
  typeof value === "function" && /^function \w*\(\) \{ \[native code\]/.test(Function.prototype.toString.call(value));
const isNativePrototype = (value) => isNative(Object.getOwnPropertyDescriptor(value, "constructor")?.value);
/** A minifier may turn a function into an arrow, which has no prototype object. */
const isBlank = (prototype) =>
  !prototype || (Reflect.ownKeys(prototype).length <= 1 && Object.getPrototypeOf(prototype) === Object.prototype);

function partsOf(value) {
  const isLeftOut = (key) =>
    typeof value === "function" && (UNSTABLE.has(key) || (key === "prototype" && isBlank(value.prototype)));
  const parts = Reflect.ownKeys(value)
    .filter((key) => !isLeftOut(key))
    .map((key) => [String(key), Object.getOwnPropertyDescriptor(value, key).value]);
  if (types.isMap(value) || types.isSet(value)) parts.push(["<entries>", [...value]]);
  return [...parts.sort(([a], [b]) => (a < b ? -1 : 1)), ["<prototype>", Object.getPrototypeOf(value)]];
}

/** Everything that can be reached from a value, breadth first. Runs no getter. */
function describe(root) {
  const facts = [];
  const seen = new Set();
  const queue = [["", root]];
  for (const [path, value] of queue) {
    if (facts.length === MOST_FACTS) break;
    const isObject = Object(value) === value && !ArrayBuffer.isView(value);
    facts.push(`${path} ${isObject || variesByRun(path) ? typeof value : String(value)}`);
    if (!isObject || seen.has(value) || isNative(value) || isNativePrototype(value)) continue;
    seen.add(value);
    for (const [key, part] of partsOf(value)) queue.push([`${path}.${key}`, part]);
  }
  return facts.join("\n");
}

if (!isMainThread) {
  const printed = [];
  for (const level of ["log", "info", "warn", "error"]) console[level] = (text) => printed.push(`${level} ${text}`);
  const { value, run } = await import(pathToFileURL(workerData));
  parentPort.postMessage([run ? JSON.stringify(await run()) : describe(value), ...printed].join("\n"));
}
