import type { Cause, CauseCode } from "./facts";
import type { UnreadReason } from "./reader";

interface Explanation {
  readonly reason: (subject: string | undefined) => string;
  readonly remedy: string;
}

const quoted = (subject: string | undefined, fallback: string) => (subject ? `\`${subject}\`` : fallback);
const MOVE = "Move it into a function that callers run, or mark the statement with /* shakedown-keep */.";
const VOUCH =
  "If the call has no effect, mark it with /*#__PURE__*/. Otherwise move it into a function that callers run.";
const NOTHING = "Nothing needs doing.";

/** The one source of what each cause means, for reports, the command line and the manual. */
export const EXPLANATIONS: Readonly<Record<CauseCode, Explanation>> = {
  "outside-write": {
    reason: (subject) => `it writes to ${quoted(subject, "an object that the module did not make")}`,
    remedy: MOVE,
  },
  "outside-call": {
    reason: (subject) => `it calls ${quoted(subject, "a function")}, whose code is not in this module`,
    remedy: VOUCH,
  },
  "import-call": {
    reason: (subject) => `it calls ${quoted(subject, "a function")} from an import, which may have an effect`,
    remedy: VOUCH,
  },
  "outside-read": {
    reason: (subject) => `it reads ${quoted(subject, "a value from outside")}, and the read may have an effect`,
    remedy: MOVE,
  },
  iteration: {
    reason: (subject) => `it iterates over ${quoted(subject, "a value from outside")}, which may run a generator`,
    remedy: MOVE,
  },
  numbering: {
    reason: () => "styled-components numbers it, and the class names of later components depend on that",
    remedy: "Give each component an id of its own, as babel-plugin-styled-components does.",
  },
  throw: { reason: (subject) => `it can throw${subject ? ` a ${subject}` : ""}`, remedy: MOVE },
  "may-throw": { reason: () => "the engine may refuse this and throw", remedy: MOVE },
  guard: { reason: () => "it does nothing but check a condition and complain", remedy: MOVE },
  "endless-loop": { reason: () => "it may wait, or never finish", remedy: MOVE },
  debugger: { reason: () => "it stops in the debugger", remedy: "Remove the statement." },
  await: { reason: () => "it makes importers wait", remedy: MOVE },
  decorator: { reason: () => "it runs a decorator", remedy: "Compile the decorators first, or in the same Babel run." },
  proxy: { reason: () => "it uses a Proxy, whose traps can run on any read", remedy: MOVE },
  "script-this": {
    reason: () => "it uses `this` in a file with no import or export, which may not run as a module",
    remedy: "Add `export {}` if the file is a module.",
  },
  "shared-write": {
    reason: () => "it changes an object that a kept statement made or outside code holds",
    remedy: "Free the statement that makes or hands out the object.",
  },
  "deferred-write": { reason: () => "it starts code that changes the module's state later", remedy: MOVE },
  "hoisted-owner": {
    reason: (subject) =>
      `it changes ${quoted(subject, "a function")}, which an import cycle could call before this module has run`,
    remedy: "Declare the function with `const`, or set `cycles: false` if the module is in no cycle.",
  },
  "keep-comment": { reason: () => "it is marked with shakedown-keep", remedy: NOTHING },
  "keep-option": { reason: () => "it makes a call that the `keep` option lists", remedy: NOTHING },
  "unknown-syntax": { reason: (subject) => `the analysis does not follow ${subject ?? "this syntax"}`, remedy: VOUCH },
  limit: { reason: (subject) => `the analysis gave up because ${subject ?? "it reached a limit"}`, remedy: VOUCH },
};

const GUESS = "If the call has no effect, list it in `pure`, or mark it with /*#__PURE__*/.";

/** Why a callee's source was not followed, with `%` for the specifier, and what to do. */
const UNREAD: Readonly<Record<UnreadReason, readonly [why: string, remedy: string]>> = {
  missing: ["% is not installed, or does not resolve", "Install it, or add its alias to `paths` in tsconfig.json."],
  commonjs: ["% is CommonJS, which is not read", GUESS],
  "no-filename": ["Babel was given no filename to resolve % from", "Pass Babel the `filename` option."],
  "not-javascript": ["% is not a JavaScript or TypeScript file", GUESS],
  "too-large": ["% is too large to read", GUESS],
  unparsable: ["% cannot be parsed", GUESS],
  "no-export": ["its export was not found in %", GUESS],
  cycle: [
    "% may import this module back, and so may not have run yet",
    "Break the cycle, or set `cycles: false` if there is none.",
  ],
  cached: [
    "this host's cache would not notice a change in %",
    'Under webpack, use `babel-plugin-shakedown/loader`. If the cache is off, set `read: "everything"`.',
  ],
  "no-gain": [
    "no bundle can gain from reading %",
    "This file has one export, and `sideEffects: false` lets bundlers skip it whole.",
  ],
  "built-in": ["% is built into Node", GUESS],
  "not-allowed": ["the `read` option leaves % out", GUESS],
  stripped: ["% may be stripped, so its text is not what runs", GUESS],
  replaceable: ["any module may have set what is called", GUESS],
  "too-complex": ["the analysis of % gave up", GUESS],
};

export function reasonFor({ code, subject, unread }: Cause): string {
  if (!unread) return EXPLANATIONS[code].reason(subject);
  const why = UNREAD[unread.reason][0].replace("%", () => JSON.stringify(unread.specifier));
  const isRead = code === "outside-read";
  return `${isRead ? `${quoted(subject, "a property")} may be a getter or a setter` : EXPLANATIONS[code].reason(subject)}: ${why}`;
}

export function remedyFor({ code, unread }: Cause): string {
  const remedy = unread && UNREAD[unread.reason][1];
  // `pure` and its comment speak only of calls.
  return !remedy || (remedy === GUESS && code === "outside-read") ? EXPLANATIONS[code].remedy : remedy;
}
