import { TraceMap } from "@jridgewell/trace-mapping";
import type { BuildOptions, Metafile, OnLoadArgs, OnLoadOptions, Plugin, PluginBuild } from "esbuild";
import { resolve } from "node:path";
import type { PruneTask } from "../../options";
import { toPath } from "../../project/source-maps";
import { exportsAsCommonJs } from "../../syntax";
import { pruneApplication, type AppReport, type Chunk } from "../../transform/prune";
import { SourceEditor, type MappedChunk } from "./source-editor";
import { isPlainImport, SCRIPT, type LoadedFile, type Sources } from "./sources";

const ignore = () => {};

/** A plugin may change the options that it is set up with, and has done so to the real ones already. */
const copyOf = (options: BuildOptions): BuildOptions =>
  Object.fromEntries(
    Object.entries(options).map(([key, value]: [string, unknown]) => [
      key,
      Array.isArray(value) ? [...(value as unknown[])] : value?.constructor === Object ? { ...value } : value,
    ]),
  );

/** The plugin resolves and loads as usual, but its `onEnd` does not run, so it writes and uploads nothing. */
const forRehearsal = ({ name, setup }: Plugin, options: BuildOptions): Plugin => ({
  name,
  setup: (build) => setup({ ...build, initialOptions: copyOf(options), onEnd: ignore }),
});

type Loader = [name: string, OnLoadOptions, Parameters<PluginBuild["onLoad"]>[1]];

/** esbuild gives a file to the first plugin that loads it. This names the later one that we would take it from. */
export function laterLoaderOf(build: PluginBuild, self: Plugin): (args: OnLoadArgs) => Promise<string | undefined> {
  let found: Promise<Loader[]> | undefined;
  const findLoaders = async () => {
    const { plugins = [] } = build.initialOptions;
    const loaders: Loader[] = [];
    for (const plugin of plugins.slice(plugins.indexOf(self) + 1)) {
      const onLoad: PluginBuild["onLoad"] = (options, load) => void loaders.push([plugin.name, options, load]);
      // Its loaders may count on what it makes as a build starts.
      const starts: Parameters<PluginBuild["onStart"]>[0][] = [];
      const onStart: PluginBuild["onStart"] = (start) => void starts.push(start);
      await forRehearsal(plugin, build.initialOptions).setup({ ...build, onLoad, onResolve: ignore, onStart });
      for (const start of loaders.at(-1)?.[0] === plugin.name ? starts : []) await start();
    }
    return loaders;
  };
  return async (args) => {
    for (const [name, { filter, namespace = "file" }, load] of await (found ??= findLoaders())) {
      if (namespace === "file" && filter.test(args.path) && (await load(args))?.contents !== undefined) return name;
    }
    return undefined;
  };
}

/** The same build, but readable, with source maps, and in memory. */
function settingsFor(asked: BuildOptions): BuildOptions {
  const {
    minify,
    minifyWhitespace = minify,
    minifyIdentifiers = minify,
    minifySyntax = minify,
    platform = "browser",
  } = asked;
  // esbuild defines this by itself only while it minifies.
  const isProduction = minifyWhitespace && minifyIdentifiers && minifySyntax && platform === "browser";
  const isDefined = ["process", "process.env"].some((name) => asked.define?.[name]);
  return {
    ...copyOf(asked),
    ...{ minify: false, minifyWhitespace: false, minifyIdentifiers: false, minifySyntax: false, lineLimit: 0 },
    ...{
      sourcemap: "external",
      sourcesContent: false,
      sourceRoot: undefined,
      write: false,
      metafile: true,
      logLevel: "silent",
    },
    define: isProduction && !isDefined ? { "process.env.NODE_ENV": '"production"', ...asked.define } : asked.define,
    outfile: asked.outfile ?? (asked.outdir ? undefined : "stdout.js"),
  };
}

export interface Rehearsed {
  /** The files that have lost code. */
  readonly pruned: Map<string, LoadedFile>;
  readonly warnings: readonly string[];
  readonly summary?: string;
}

export async function rehearse(
  build: PluginBuild,
  self: Plugin,
  sources: Sources,
  task: PruneTask<AppReport>,
): Promise<Rehearsed> {
  const asked = build.initialOptions;
  const root = asked.absWorkingDir ?? process.cwd();
  // It comes last, and so gets just the files that no other plugin loads.
  const loaded = new Map<string, LoadedFile[]>();
  const setup = (rehearsal: PluginBuild) =>
    rehearsal.onLoad({ filter: SCRIPT, namespace: "file" }, async (args) => {
      if (!isPlainImport(args, asked)) return undefined;
      const source = await sources.load(args.path, rehearsal);
      loaded.set(args.path, [...(loaded.get(args.path) ?? []), source]);
      return { contents: source.text, loader: "default", errors: source.errors };
    });
  const others = (asked.plugins ?? []).filter((plugin) => plugin !== self && plugin.name !== self.name);
  const plugins = [...others.map((plugin) => forRehearsal(plugin, asked)), { name: self.name, setup }];
  const { outputFiles, metafile } = await build.esbuild
    .build({ ...settingsFor(asked), plugins })
    .catch(() => ({}) as never);
  // If the fault is the project's, the real build will show it.
  if (!outputFiles || !metafile) {
    return { pruned: new Map(), warnings: ["No dead code was removed, because a rehearsal of the build failed."] };
  }

  const texts = new Map(outputFiles.map((file) => [file.path, file]));
  const isModule = (asked.format ?? (asked.platform === "neutral" ? "esm" : undefined)) === "esm";
  // A stylesheet has no `exports`, and a file that is only copied has no source map.
  const chunks = Object.entries(metafile.outputs).flatMap(
    ([name, { exports, entryPoint }]): (Chunk & MappedChunk)[] => {
      const path = resolve(root, name);
      const json = texts.get(`${path}.map`)?.text;
      if (!exports || !json) return [];
      const mapped = { map: new TraceMap(json), pathOf: (source: string) => toPath(source, path) ?? source };
      return [
        {
          name,
          code: texts.get(path)!.text,
          isModule,
          isLoadedDirectly: entryPoint !== undefined,
          provenance: () => mapped,
          ...mapped,
        },
      ];
    },
  );

  const editor = new SourceEditor(chunks, editableSources(loaded, metafile, root));
  const { liveness, warnings, summary } = pruneApplication(
    {
      chunks,
      root,
      outputFolder: root,
      openBecause: whyOpen(asked, metafile, chunks),
      mayRemove: (site, program) => editor.mayRemove(site, program),
    },
    task,
  );
  return {
    pruned: editor.edit(liveness, Boolean(task.trace)),
    warnings,
    summary,
  };
}

/** What is dead in one copy of a file may be live in another, so only those with one copy are edited. */
function editableSources(loaded: ReadonlyMap<string, LoadedFile[]>, { inputs, outputs }: Metafile, root: string) {
  const copies = new Map<string, number>();
  for (const [name, { bytesInOutput }] of Object.values(outputs).flatMap((output) => Object.entries(output.inputs))) {
    if (bytesInOutput > 0) copies.set(name, (copies.get(name) ?? 0) + 1);
  }
  return [...copies].flatMap(([name, count]) => {
    const [source, other] = loaded.get(resolve(root, name)) ?? [];
    return source && !other && count === 1 ? { source, isCommonJs: inputs[name]?.format === "cjs" } : [];
  });
}

function whyOpen({ globalName }: BuildOptions, { outputs }: Metafile, chunks: readonly Chunk[]): string | undefined {
  const imports = Object.values(outputs).flatMap((output) => output.imports);
  const lazy = new Set(imports.filter(({ kind }) => kind === "dynamic-import").map(({ path }) => path));
  const exporter = chunks.find(
    ({ name, isLoadedDirectly }) => isLoadedDirectly && !lazy.has(name) && outputs[name]!.exports.length > 0,
  );
  if (exporter) return `the entry ${exporter.name} has exports`;
  const isLibrary = globalName ?? chunks.some(({ code }) => exportsAsCommonJs(code));
  return isLibrary ? "the build is a library" : undefined;
}
