import { TraceMap } from "@jridgewell/trace-mapping";
import { resolve } from "node:path";
import { bundlerTasks, fingerprintOf, type BundlerOptions, type PruneTask } from "../../options";
import { digest, lexLinks } from "../../project";
import type { Report } from "../../report";
import { isWebpackName } from "../../syntax";
import { pruneApplication, type AppReport, type Chunk, type Provenance } from "../../transform/prune";
import { checkVersion, type Compilation, type Compiler, type WebpackModule, type AssetSource } from "./host";
import { addStripRules } from "./strip-rules";

export type AppPluginOptions = BundlerOptions<AppReport> | (BundlerOptions<Report> & { strip: object; app?: false });

/** Spelt out, so that one type fits webpack and rspack, and needs neither. */
export interface WebpackPlugin {
  apply(compiler: object): void;
}

const NAME = "shakedown";

/** Strips each module, and removes an application's dead code between linking and minifying. */
export function shakedown(options: AppPluginOptions = {}): WebpackPlugin {
  const { strip, prune } = bundlerTasks<AppReport>(options, "applications");
  return {
    apply(host) {
      const compiler = host as Compiler;
      checkVersion(compiler);
      if (strip) addStripRules(compiler, strip);
      if (prune) attach(compiler, prune);
    },
  };
}

/** With those that were joined into one. */
const modulesOf = ({ modules }: Compilation): WebpackModule[] =>
  [...modules].flatMap((module) => [module, ...(module.modules ?? [])]);

/** Hashes are taken before we run, and what a chunk loses depends on the code of all the others. */
function hashAllSources(compiler: Compiler, compilation: Compilation, task: PruneTask<AppReport>): void {
  let sum: Buffer | undefined;
  const digestOf = (module: WebpackModule) => digest(module.originalSource()?.source().toString() ?? "");
  const update = (_: unknown, hash: { update(data: Buffer): void }) =>
    hash.update((sum ??= Buffer.from(digest(fingerprintOf(task), modulesOf(compilation).map(digestOf).sort().join()))));
  compilation.hooks.chunkHash.tap(NAME, update);
  compiler.webpack.javascript.JavascriptModulesPlugin.getCompilationHooks(compilation).chunkHash.tap(NAME, update);
}

function attach(compiler: Compiler, task: PruneTask<AppReport>): void {
  const { webpack } = compiler;
  const isLeftAlone = () => compiler.watchMode || compiler.options.mode === "development";
  const wantsPlaces = Boolean(task.onReport ?? task.report);
  const summaries: string[] = [];

  compiler.hooks.thisCompilation.tap(NAME, (compilation) => {
    if (isLeftAlone()) return;
    hashAllSources(compiler, compilation, task);
    if (wantsPlaces && !("rspack" in compiler)) {
      compilation.hooks.buildModule.tap(NAME, (module) => (module.useSimpleSourceMap = true));
    }
    const stage = webpack.Compilation.PROCESS_ASSETS_STAGE_OPTIMIZE_SIZE - 1;
    compilation.hooks.processAssets.tap({ name: NAME, stage }, () => {
      if (compilation.errors.length === 0) summaries.push(pruneAssets(compiler, compilation, task));
    });
  });
  compiler.hooks.done.tap(NAME, () => {
    for (const summary of summaries.splice(0)) compiler.getInfrastructureLogger(NAME).info(summary);
  });
}

function pruneAssets(compiler: Compiler, compilation: Compilation, task: PruneTask<AppReport>): string {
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
  const { edits, warnings, summary } = pruneApplication(
    { chunks, root, outputFolder: compiler.outputPath, openBecause, externalIds },
    task,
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
  const isShared = (module: WebpackModule) =>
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

function provenanceOf(source: AssetSource, code: string, root: string): Provenance {
  const pathOf = (name: string) => resolve(root, name.replace(/^.*[!|]|^webpack:\/\/[^/]*\/|\?.*$/g, ""));
  const map = source.map();
  if (map) return { map: new TraceMap(map as never), pathOf };
  // Each module that was joined to others follows a comment with its path.
  const headings = [...code.matchAll(/^;\/\/ (?:CONCATENATED MODULE: )?(\.\S+)/gm)];
  return { spans: headings.map(({ index, 1: name }) => ({ start: index, file: pathOf(name!) })) };
}
