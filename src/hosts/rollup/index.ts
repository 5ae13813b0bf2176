import { bundlerTasks, type AppOptions, type BundlerOptions, type StripOptions } from "../../options";
import type { Report } from "../../report";
import type { AppReport } from "../../transform/prune";
import { applicationPlugin } from "./application-plugin";
import { libraryPlugin } from "./library-plugin";
import { stripPlugins } from "./strip-plugins";

export interface RollupOptions extends BundlerOptions<Report> {
  app?: false;
}

export interface RollupAppOptions extends BundlerOptions<AppReport> {
  app: true | AppOptions;
}

/** Spelt out, so that one type fits Rollup, Vite and Rolldown, and needs none of them. */
export interface ShakedownPlugin {
  name: string;
}

/** Strips each module. With `app` it removes an application's dead code. With neither, it makes a library's ES chunks tree-shakable. */
export function shakedown(options: RollupOptions & { strip: StripOptions }): ShakedownPlugin[];
export function shakedown(options: RollupAppOptions & { strip: StripOptions }): ShakedownPlugin[];
export function shakedown(options?: RollupOptions): ShakedownPlugin;
export function shakedown(options: RollupAppOptions): ShakedownPlugin;
export function shakedown(options: RollupOptions | RollupAppOptions = {}): ShakedownPlugin | ShakedownPlugin[] {
  const { strip, annotate, prune } = bundlerTasks<AppReport>(options, "libraries");
  const forChunks = prune ? applicationPlugin(prune) : annotate && libraryPlugin(annotate);
  return strip ? [...stripPlugins(strip), ...(forChunks ? [forChunks] : [])] : forChunks!;
}
