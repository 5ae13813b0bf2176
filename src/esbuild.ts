export type { AppReport, KeptMember, ReportedMember } from "./transform/prune";
export { shakedown as default } from "./hosts/esbuild";
export type { AppPluginOptions, EsbuildPlugin } from "./hosts/esbuild";
export type { AppOptions } from "./options";
