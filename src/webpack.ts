export type { AppReport, KeptMember, ReportedMember } from "./transform/prune";
export { shakedown as default } from "./hosts/webpack";
export type { AppPluginOptions, WebpackPlugin } from "./hosts/webpack";
export type { AppOptions } from "./options";
