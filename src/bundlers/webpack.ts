import { TraceMap } from "@jridgewell/trace-mapping";
import { resolve } from "node:path";
import { shakeApplication, type AppReport, type Chunk, type Provenance } from "../app";
import { lexLinks } from "../modules";
import { checkBundlerOptions, refuse, type BundlerOptions } from "../options";
import { fingerprintOf } from "./fingerprint";
import type { Compilation, Compiler, Source } from "./webpack-host";

export type AppPluginOptions = BundlerOptions<AppReport>;

/** Spelt out, so that one type fits webpack and rspack, and needs neither. */
export interface WebpackPlugin {
  apply(compiler: object): void;
}

const NAME = "shakedown";

const CHUNK_HASH_WARNING =
  "[chunkhash] is taken before dead code is removed, so a file can change and keep its name. Use [contenthash] instead.";

/** Removes an application's dead code, between webpack's or rspack's linking and its minifier. */
export function shakedown(options: AppPluginOptions = {}): WebpackPlugin {
  checkBundlerOptions(options);
  if (options.app === false) {
    refuse("this plugin is only for applications. For a library, use the Babel plugin or `shakedown fix`.");
  }
  return { apply: (compiler) => attach(compiler as Compiler, options) };
}

function attach(compiler: Compiler, options: AppPluginOptions): void {
  const { webpack } = compiler;
  const isLeftAlone = () => compiler.watchMode || compiler.options.mode === "development";
  const wantsPlaces = Boolean(options.onReport ?? (typeof options.app === "object" && options.app.report));
  // Only with this is [contenthash] taken from the final text.
  if (!isLeftAlone()) compiler.options.optimization.realContentHash = true;
  const summaries: string[] = [];

  compiler.hooks.thisCompilation.tap(NAME, (compilation) => {
    if (isLeftAlone()) return;
    compilation.hooks.chunkHash.tap(NAME, (_, hash) => hash.update(Buffer.from(fingerprintOf(options))));
    if (wantsPlaces && !("rspack" in compiler)) {
      compilation.hooks.buildModule.tap(NAME, (module) => (module.useSimpleSourceMap = true));
    }
    const stage = webpack.Compilation.PROCESS_ASSETS_STAGE_OPTIMIZE_SIZE - 1;
    compilation.hooks.processAssets.tap({ name: NAME, stage }, () => {
      if (compilation.errors.length === 0) summaries.push(shakeAssets(compiler, compilation, options));
    });
  });
  compiler.hooks.done.tap(NAME, () => {
    for (const summary of summaries.splice(0)) compiler.getInfrastructureLogger(NAME).info(summary);
  });
}

function shakeAssets(compiler: Compiler, compilation: Compilation, options: AppPluginOptions): string {
  const { webpack, context: root } = compiler;
  const { outputOptions: output, chunkGraph } = compilation;
  const names = new Set(
    [...compilation.chunks].flatMap(({ files }) => [...files]).filter((name) => /\.[cm]?js(\?|$)/.test(name)),
  );
  const sourceOf = (name: string) => compilation.getAsset(name)!.source;
  const chunks = [...names].map((name): Chunk => {
    const code = sourceOf(name).source().toString();
    return {
      name,
      code,
      isModule: Boolean(output.module),
      isLoadedDirectly: true,
      provenance: () => provenanceOf(sourceOf(name), code, root),
    };
  });
  const externals = [...compilation.modules].filter((module) => module.identifier().startsWith("external "));
  const externalIds = new Set(externals.flatMap((module) => chunkGraph.getModuleId(module) ?? []));
  const openBecause = whyOpen(compiler, compilation, chunks);
  const { edits, warnings, summary } = shakeApplication(
    { chunks, root, outputFolder: compiler.outputPath, openBecause, externalIds },
    options,
  );

  const { RawSource, SourceMapSource } = webpack.sources;
  for (const [name, text] of edits) {
    const before = sourceOf(name).map();
    const map = before && text.generateMap({ source: name, hires: "boundary" }).toString();
    compilation.updateAsset(
      name,
      map
        ? new SourceMapSource(text.toString(), name, map, text.original, before, true)
        : new RawSource(text.toString()),
    );
  }
  const usesChunkHash = [output.filename, output.chunkFilename].some((template) =>
    String(template).includes("[chunkhash"),
  );
  for (const warning of usesChunkHash ? [...warnings, CHUNK_HASH_WARNING] : warnings) {
    compilation.warnings.push(new webpack.WebpackError(`${NAME}: ${warning}`));
  }
  return summary;
}

function whyOpen({ options }: Compiler, { entrypoints }: Compilation, chunks: readonly Chunk[]): string | undefined {
  const isShared = (plugin: unknown) => /Federation|Container|Share|^Dll/.test(plugin?.constructor.name ?? "");
  if (options.plugins.some(isShared)) return "the build shares its modules with others";
  const entries = typeof options.entry === "object" ? Object.values(options.entry) : [];
  const types = [options.output, ...entries].flatMap(({ library }) => library?.type ?? []);
  if (types.length === 0) return undefined;
  const entryFiles = new Set([...entrypoints.values()].flatMap((entry) => entry.getFiles()));
  const exportsOwnNames = ({ name, code }: Chunk) =>
    entryFiles.has(name) &&
    [...(lexLinks(code)?.exports.keys() ?? ["unknown"])].some((each) => !/^__(webpack|rspack)_/.test(each));
  return types.some((type) => !type.endsWith("module")) || chunks.some(exportsOwnNames)
    ? "the build is a library"
    : undefined;
}

function provenanceOf(source: Source, code: string, root: string): Provenance {
  const pathOf = (name: string) => resolve(root, name.replace(/^.*[!|]|^webpack:\/\/[^/]*\/|\?.*$/g, ""));
  const map = source.map();
  if (map) return { map: new TraceMap(map as never), pathOf };
  // Each module that was joined to others follows a comment with its path.
  const headings = [...code.matchAll(/^;\/\/ (?:CONCATENATED MODULE: )?(\.\S+)/gm)];
  return { spans: headings.map(({ index, 1: name }) => ({ start: index, file: pathOf(name!) })) };
}
