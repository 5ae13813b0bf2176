import type { BuildOptions, OnLoadArgs, OnLoadResult, PartialMessage, Plugin, PluginBuild } from "esbuild";
import { readFile } from "node:fs/promises";
import {
  bundlerTasks,
  withDefinitions,
  type BundlerOptions,
  type BundlerTasks,
  type StripOptions,
} from "../../options";
import type { Report } from "../../report";
import type { AppReport } from "../../transform/prune";
import { laterLoaderOf, rehearse } from "./rehearsal";
import { contentsOf, isPlainImport, SCRIPT, Sources, type LoadedFile } from "./sources";

export type AppPluginOptions = BundlerOptions<AppReport> | (BundlerOptions<Report> & { strip: object; app?: false });

export interface EsbuildPlugin {
  name: string;
  setup(build: object): void;
}

/**
 * Strips the sources that esbuild loads, and takes an application's dead code out of them. esbuild has no hook between
 * linking and minifying, so a rehearsal of the build finds that code. The real build is all esbuild's own.
 */
export function shakedown(options: AppPluginOptions = {}): EsbuildPlugin {
  const tasks = bundlerTasks<AppReport>(options, "applications");
  const plugin = { name: "shakedown", setup: (build: object) => attach(build as PluginBuild, plugin, tasks) };
  return plugin;
}

const leftToPlugin = (path: string, plugin: string): PartialMessage => ({
  text: `${path} was not stripped, because ${plugin} loads it. Strip it there, with the Babel plugin.`,
});

/** For each `define` that we made, the user's own. A script may use one object of options for each platform in turn. */
const givenDefinitions = new WeakMap<object, BuildOptions["define"]>();

function defineFlags(options: BuildOptions, strip: StripOptions): void {
  const { define } = options;
  const given = define && givenDefinitions.has(define) ? givenDefinitions.get(define) : define;
  givenDefinitions.set((options.define = withDefinitions(strip, given)), given);
}

function attach(build: PluginBuild, self: Plugin, { strip, prune }: BundlerTasks<AppReport>): void {
  const { initialOptions } = build;
  const sources = new Sources(strip, initialOptions);
  if (strip) defineFlags(initialOptions, strip.options);
  const loaderOf = laterLoaderOf(build, self);
  let pruned = new Map<string, LoadedFile>();
  let unstripped: PartialMessage[] = [];

  build.onStart(async () => {
    pruned = new Map();
    const { contents, sourcefile = "<stdin>" } = initialOptions.stdin ?? {};
    const needsStripping = contents && sources.mayNeedStripping(sourcefile, Buffer.from(contents).toString());
    unstripped = needsStripping
      ? [{ text: "The entry was not stripped, because it comes from `stdin`. Put it in a file." }]
      : [];
    // A plugin is not told of `watch` or `serve`.
    const isDevelopment = /development/.test(initialOptions.define?.["process.env.NODE_ENV"] ?? "");
    if (!prune || !initialOptions.bundle || isDevelopment) return undefined;
    const outcome = await rehearse(build, self, sources, prune);
    pruned = outcome.pruned;
    if (outcome.summary && !/silent|error/.test(initialOptions.logLevel ?? "")) {
      console.error(`shakedown: ${outcome.summary}`);
    }
    return { warnings: outcome.warnings.map((text): PartialMessage => ({ text })) };
  });

  build.onLoad({ filter: SCRIPT, namespace: "file" }, async (args: OnLoadArgs): Promise<OnLoadResult | undefined> => {
    if (!isPlainImport(args, initialOptions) || (!strip && !pruned.has(args.path))) return undefined;
    const source = pruned.get(args.path) ?? (await sources.load(args.path, build));
    const { steps, warnings, errors } = source;
    if (steps.length + warnings.length + errors.length === 0) return undefined;
    const other = pruned.has(args.path) ? undefined : await loaderOf(args);
    if (other === undefined) {
      const contents = contentsOf(source, Boolean(initialOptions.sourcemap));
      return { contents, loader: "default", warnings, errors, watchFiles: source.reads };
    }
    // Any result, even a warning alone, would keep the file from that plugin.
    unstripped.push(leftToPlugin(args.path, `the plugin "${other}"`));
    return undefined;
  });

  if (strip) {
    build.onLoad({ filter: /\.(vue|svelte|astro|mdx)$/, namespace: "file" }, async ({ path }) => {
      if (sources.mayNeedStripping(path, await readFile(path, "utf8"))) {
        unstripped.push(leftToPlugin(path, "another plugin"));
      }
      return undefined;
    });
  }

  build.onEnd(() => ({ warnings: unstripped }));
}
