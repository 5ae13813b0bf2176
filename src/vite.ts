export type { AppReport, KeptMember, ReportedMember } from "./transform/prune";
export { shakedown as default } from "./hosts/rollup";
export type { RollupAppOptions, RollupOptions, ShakedownPlugin } from "./hosts/rollup";
export type { AppOptions } from "./options";
