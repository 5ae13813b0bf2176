export type { Analysis } from "./analyze";
export { EXPLANATIONS, reasonFor, remedyFor } from "./explain";
export { acts, idleFact } from "./facts";
export type { CallSite, Callee, Cause, CauseCode, Culprit, Fact, Settings, Trust } from "./facts";
export { analyze } from "./lazy";
export { LIMITS } from "./limits";
export { isConstructible } from "./model/objects";
export type { Definition, Reader, Unread, UnreadReason } from "./reader";
