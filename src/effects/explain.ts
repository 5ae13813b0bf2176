import type { Cause, CauseCode } from "./facts";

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
  throw: { reason: (subject) => `it can throw${subject ? ` a ${subject}` : ""}`, remedy: MOVE },
  "may-throw": { reason: () => "the engine may refuse this and throw", remedy: MOVE },
  guard: { reason: () => "it does nothing but check a condition and complain", remedy: MOVE },
  "endless-loop": { reason: () => "it may never finish", remedy: MOVE },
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

export const reasonFor = ({ code, subject }: Cause): string => EXPLANATIONS[code].reason(subject);
