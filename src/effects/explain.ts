import type { Cause, CauseCode } from "./facts";

interface Explanation {
  /** Does the code certainly act on the outside world, as opposed to us not knowing? */
  readonly isDefinite: boolean;
  readonly reason: (subject: string | undefined) => string;
  readonly remedy: string;
}

const quoted = (subject: string | undefined, fallback: string) => (subject ? `\`${subject}\`` : fallback);
const MOVE = "Move it into a function that callers run, or mark the statement with /* shakedown-keep */.";
const VOUCH = "If the call has no effect, mark it with /*#__PURE__*/. Otherwise move it into a function that callers run.";
const NOTHING = "Nothing needs doing.";

/** The one source of what each cause means, for reports, the command line and the manual. */
export const EXPLANATIONS: Readonly<Record<CauseCode, Explanation>> = {
  "outside-write": { isDefinite: true, reason: (subject) => `it writes to ${quoted(subject, "an object that the module did not make")}`, remedy: MOVE },
  "outside-call": { isDefinite: false, reason: (subject) => `it calls ${quoted(subject, "a function")}, whose code is not in this module`, remedy: VOUCH },
  "import-call": { isDefinite: false, reason: (subject) => `it calls ${quoted(subject, "a function")} from an import, which may have an effect`, remedy: VOUCH },
  throw: { isDefinite: true, reason: (subject) => `it can throw${subject ? ` a ${subject}` : ""}`, remedy: MOVE },
  "may-throw": { isDefinite: false, reason: () => "the engine may refuse this and throw", remedy: MOVE },
  guard: { isDefinite: false, reason: () => "it does nothing but check a condition and complain", remedy: MOVE },
  "endless-loop": { isDefinite: false, reason: () => "it may never finish", remedy: MOVE },
  debugger: { isDefinite: true, reason: () => "it stops in the debugger", remedy: "Remove the statement." },
  await: { isDefinite: false, reason: () => "it makes importers wait", remedy: MOVE },
  decorator: { isDefinite: false, reason: () => "it runs a decorator", remedy: "Compile the decorators first, or in the same Babel run." },
  "shared-write": { isDefinite: false, reason: () => "it changes an object that a kept statement made or outside code holds", remedy: "Free the statement that makes or hands out the object." },
  "deferred-write": { isDefinite: false, reason: () => "it starts code that changes the module's state later", remedy: MOVE },
  "hoisted-owner": {
    isDefinite: false,
    reason: (subject) => `it changes ${quoted(subject, "a function")}, which an import cycle could call before this module has run`,
    remedy: "Declare the function with `const`, or set `cycles: false` if the module is in no cycle.",
  },
  "keep-comment": { isDefinite: false, reason: () => "it is marked with shakedown-keep", remedy: NOTHING },
  "keep-option": { isDefinite: false, reason: () => "it makes a call that the `keep` option lists", remedy: NOTHING },
  "unknown-syntax": { isDefinite: false, reason: (subject) => `the analysis does not follow ${subject ?? "this syntax"}`, remedy: VOUCH },
  limit: { isDefinite: false, reason: (subject) => `the analysis gave up because ${subject ?? "it reached a limit"}`, remedy: VOUCH },
};

export const reasonFor = ({ code, subject }: Cause): string => EXPLANATIONS[code].reason(subject);
