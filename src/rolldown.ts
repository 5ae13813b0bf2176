export type { AppReport, KeptMember, ReportedMember } from "./app";
export { shakedown as default } from "./bundlers/rollup";
export type { RollupAppOptions, RollupOptions, ShakedownPlugin } from "./bundlers/rollup";
export type { AppOptions } from "./options";
