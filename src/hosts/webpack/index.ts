import { TraceMap } from "@jridgewell/trace-mapping";
import { resolve } from "node:path";
import { checkBundlerOptions, fingerprintOf, isAppWanted, type BundlerOptions } from "../../options";
import { digest, lexLinks } from "../../project";
import { isWebpackName } from "../../syntax";
import { shakeApplication, type AppReport, type Chunk, type Provenance } from "../../transform/prune";
import { checkVersion, type Compilation, type Compiler, type Module, type Source } from "./host";
import { addStripRules } from "./strip-rules";

export type AppPluginOptions = BundlerOptions<AppReport>;

/** Spelt out, so that one type fits webpack and rspack, and needs neither. */
export interface WebpackPlugin {
  apply(compiler: object): void;
}

const NAME = "shakedown";

/** Strips each module, and removes an application's dead code between linking and minifying. */
export function shakedown(options: AppPluginOptions = {}): WebpackPlugin {
  checkBundlerOptions(options);
  return {
    apply(host) {
      const compiler = host as Compiler;
      checkVersion(compiler);
      if (options.strip) addStripRules(compiler, options.strip);
      if (isAppWanted(options)) attach(compiler, options);
    },
  };
}

/** With those that were joined into one. */
const modulesOf = ({ modules }: Compilation): Module[] =>
  [...modules].flatMap((module) => [module, ...(module.modules ?? [])]);

/** Hashes are taken before we run, and what a chunk loses depends on the code of all the others. */
function hashAllSources(compiler: Compiler, compilation: Compilation, options: AppPluginOptions): void {
  let sum: Buffer | undefined;
  const digestOf = (module: Module) => digest(module.originalSource()?.source().toString() ?? "");
  const update = (_: unknown, hash: { update(data: Buffer): void }) =>
    hash.update(
      (sum ??= Buffer.from(digest(fingerprintOf(options), modulesOf(compilation).map(digestOf).sort().join()))),
    );
  compilation.hooks.chunkHash.tap(NAME, update);
  compiler.webpack.javascript.JavascriptModulesPlugin.getCompilationHooks(compilation).chunkHash.tap(NAME, update);
}

function attach(compiler: Compiler, options: AppPluginOptions): void {
  const { webpack } = compiler;
  const isLeftAlone = () => compiler.watchMode || compiler.options.mode === "development";
  const wantsPlaces = Boolean(options.onReport ?? (typeof options.app === "object" && options.app.report));
  const summaries: string[] = [];

  compiler.hooks.thisCompilation.tap(NAME, (compilation) => {
    if (isLeftAlone()) return;
    hashAllSources(compiler, compilation, options);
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
  // A script can have any name, and one that we missed could call any member.
  const names = new Set(
    [...compilation.chunks]
      .flatMap(({ files }) => [...files])
      .filter((name) => !/\.(css|wasm|map|json|html)(\?|$)/.test(name)),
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
  const openBecause = whyOpen(compilation, chunks);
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
  for (const warning of warnings) {
    compilation.warnings.push(new webpack.WebpackError(`${NAME}: ${warning}`));
  }
  return summary;
}

/** Goes by what the build holds, since any plugin may set up a library or Module Federation. */
function whyOpen(compilation: Compilation, chunks: readonly Chunk[]): string | undefined {
  const { entries, entrypoints, outputOptions: output } = compilation;
  const isShared = (module: Module) =>
    /^(container entry|provide|consume.shared|remote|dll|delegated)[ -]/.test(module.identifier());
  if (modulesOf(compilation).some(isShared)) return "the build shares its modules with others";
  const named = [output, ...[...entries.values()].map(({ options }) => options)].flatMap(
    ({ library }) => library?.type ?? [],
  );
  const types = [...named, ...(output.enabledLibraryTypes ?? [])];
  if (types.length === 0) return undefined;
  const entryFiles = new Set([...entrypoints.values()].flatMap((entry) => entry.getFiles()));
  const exportsOwnNames = ({ name, code }: Chunk) =>
    entryFiles.has(name) && [...(lexLinks(code)?.exports.keys() ?? ["unknown"])].some((each) => !isWebpackName(each));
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
