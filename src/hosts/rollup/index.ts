import { checkBundlerOptions, type AppOptions, type BundlerOptions, type StripOptions } from "../../options";
import type { Report } from "../../report";
import type { AppReport } from "../../transform/prune";
import { chunkPlugin } from "./chunk-plugin";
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
  checkBundlerOptions(options);
  const { app, strip, onReport, ...annotate } = options as RollupOptions;
  if (!strip) return chunkPlugin(options);
  const isAlone = !app && Object.keys(annotate).length === 0;
  return isAlone
    ? stripPlugins(strip, onReport)
    : [...stripPlugins(strip, null), chunkPlugin({ ...options, strip: undefined })];
}
