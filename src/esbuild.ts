export type { AppReport, KeptMember, ReportedMember } from "./app";
export { shakedown as default } from "./bundlers/esbuild";
export type { AppPluginOptions, EsbuildPlugin } from "./bundlers/esbuild";
export type { AppOptions } from "./options";
