export type { AppReport, KeptMember, ReportedMember } from "./app";
export { shakedown as default } from "./bundlers/webpack";
export type { AppPluginOptions, WebpackPlugin } from "./bundlers/webpack";
export type { AppOptions } from "./options";
