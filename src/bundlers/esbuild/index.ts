import { TraceMap } from "@jridgewell/trace-mapping";
import type { BuildOptions, BuildResult, Metafile, OutputFile, PluginBuild } from "esbuild";
import type { MagicString } from "magic-string";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, relative, resolve, sep } from "node:path";
import { shakeApplication, type AppReport, type Chunk } from "../../app";
import { checkBundlerOptions, refuse, type BundlerOptions } from "../../options";
import { newHashes, withHashes } from "./hashes";
import { findKeptOffsets } from "./keep-comments";
import { withoutModuleLabels } from "./module-labels";
import { Output, outputFile } from "./outputs";

export type AppPluginOptions = BundlerOptions<AppReport>;

export interface EsbuildPlugin {
  name: string;
  setup(build: object): void;
}

/** Removes an application's dead code. esbuild has no hook between linking and minifying, so this does the latter itself. */
export function shakedown(options: AppPluginOptions = {}): EsbuildPlugin {
  checkBundlerOptions(options);
  if (options.app === false) {
    refuse("this plugin is only for applications. For a library, run `shakedown fix` on what esbuild built.");
  }
  return { name: "shakedown", setup: (build) => attach(build as PluginBuild, options) };
}

function attach(build: PluginBuild, options: AppPluginOptions): void {
  const { initialOptions } = build;
  const {
    minify = false,
    minifyWhitespace = minify,
    minifyIdentifiers = minify,
    minifySyntax = minify,
  } = initialOptions;
  const asked: BuildOptions = { ...initialOptions, minifyWhitespace, minifyIdentifiers, minifySyntax };
  // A plugin is not told of `watch` or `serve`.
  if (!asked.bundle || /development/.test(asked.define?.["process.env.NODE_ENV"] ?? "")) return;

  // esbuild defines this by itself only while it minifies.
  const isProduction =
    minifyWhitespace && minifyIdentifiers && minifySyntax && (asked.platform ?? "browser") === "browser";
  const isDefined = ["process", "process.env"].some((name) => asked.define?.[name]);
  if (isProduction && !isDefined) initialOptions.define = { "process.env.NODE_ENV": '"production"', ...asked.define };
  const linking = {
    minify: false,
    minifySyntax,
    minifyWhitespace: false,
    minifyIdentifiers: false,
    banner: undefined,
    footer: undefined,
  };
  Object.assign(initialOptions, linking, { write: false, metafile: true, sourcemap: asked.sourcemap || "inline" });

  build.onEnd(async (result) => {
    if (result.errors.length > 0 || !result.outputFiles) return undefined;
    const { files, warnings, summary } = await finish(build, asked, result.outputFiles, result.metafile!, options);
    deliver(result, files, asked);
    // esbuild has closed its log by now, and only adds these warnings to the result.
    const lines = asked.logLevel === "silent" || asked.logLevel === "error" ? [] : [...warnings, summary];
    for (const line of lines) console.error(`shakedown: ${line}`);
    return { warnings: warnings.map((text) => ({ text })) };
  });
}

async function finish(
  build: PluginBuild,
  asked: BuildOptions,
  linked: readonly OutputFile[],
  metafile: Metafile,
  options: AppPluginOptions,
) {
  const root = asked.absWorkingDir ?? process.cwd();
  const byPath = new Map(linked.map((file) => [file.path, file]));
  const soleName = linked[0]?.path === "<stdout>" ? Object.keys(metafile.outputs)[0] : undefined;
  const nameOf = (path: string) => soleName ?? relative(root, path).replaceAll(sep, "/");
  // A file that the `file` or `copy` loader passed on has no source map.
  const isGenerated = ({ path, text }: OutputFile) =>
    !path.endsWith(".map") &&
    (byPath.has(`${path}.map`) ||
      /sourceMappingURL=data:\S+( \*\/)?\n$/.test(text.slice(text.lastIndexOf("sourceMappingURL="))));
  const outputs = linked.filter(isGenerated).map((file) => new Output(file, byPath.get(`${file.path}.map`)));
  const scripts = new Map(
    outputs.filter(({ isStylesheet }) => !isStylesheet).map((output) => [nameOf(output.path), output]),
  );

  const lazy = new Set(
    Object.values(metafile.outputs).flatMap(({ imports }) =>
      imports.filter(({ kind }) => kind === "dynamic-import").map(({ path }) => path),
    ),
  );
  const isUsersEntry = (name: string) => metafile.outputs[name]?.entryPoint !== undefined && !lazy.has(name);
  const exporter = [...scripts.keys()].find((name) => isUsersEntry(name) && metafile.outputs[name]!.exports.length > 0);
  const hasExports =
    asked.globalName ?? [...scripts.values()].some(({ code }) => /^module\.exports = __toCommonJS\(/m.test(code));
  const openBecause = exporter
    ? `the entry ${exporter} has exports`
    : hasExports
      ? "the build is a library"
      : undefined;
  const isModule = (asked.format ?? (asked.platform === "neutral" ? "esm" : undefined)) === "esm";
  const chunks = [...scripts].map(([name, { path, code, map }]): Chunk => {
    const provenance = {
      map: new TraceMap({ ...map, sourceRoot: undefined } as never),
      pathOf: (source: string) => resolve(soleName ? root : dirname(path), source),
    };
    const keptAt = findKeptOffsets(code, provenance.map, provenance.pathOf);
    return {
      name,
      code,
      isModule,
      isLoadedDirectly: metafile.outputs[name]?.entryPoint !== undefined,
      keptAt,
      provenance: () => provenance,
    };
  });
  const { edits, warnings, summary } = shakeApplication({ chunks, root, outputFolder: root, openBecause }, options);

  const wantsMap = Boolean(asked.sourcemap);
  for (const [name, script] of scripts) {
    const apply = (text: MagicString | undefined) =>
      text &&
      script.update(
        text.toString(),
        wantsMap ? text.generateMap({ source: name, hires: "boundary" }).toString() : undefined,
      );
    apply(edits.get(name));
    if (asked.minifyIdentifiers) apply(withoutModuleLabels(script.code, metafile));
  }
  await Promise.all(outputs.map((output) => minifyAsAsked(build, output, asked, isModule)));

  const hashes = newHashes(
    metafile,
    new Map(outputs.map(({ path, code }) => [nameOf(path), code])),
    asked,
    isUsersEntry,
  );
  const remade = outputs
    .flatMap((output) => output.toFiles(wantsMap))
    .map(({ path, text }) => outputFile(path, withHashes(text, hashes)));
  for (const file of remade) byPath.set(file.path, file);
  for (const { path, contents } of remade) {
    if (metafile.outputs[nameOf(path)]) metafile.outputs[nameOf(path)]!.bytes = contents.length;
  }
  metafile.outputs = JSON.parse(withHashes(JSON.stringify(metafile.outputs), hashes)) as Metafile["outputs"];
  const files = [...byPath.values()].map((file) => Object.assign(file, { path: withHashes(file.path, hashes) }));
  return { files, warnings, summary };
}

async function minifyAsAsked(
  { esbuild }: PluginBuild,
  output: Output,
  asked: BuildOptions,
  isModule: boolean,
): Promise<void> {
  const { minifyWhitespace, minifyIdentifiers, minifySyntax, target, supported, charset, lineLimit } = asked;
  const kind = output.isStylesheet ? "css" : "js";
  const [banner, footer] = [asked.banner?.[kind], asked.footer?.[kind]];
  if (!minifyWhitespace && !minifyIdentifiers && !banner && !footer) return;
  const { code, map } = await esbuild.transform(output.code, {
    ...{ minifyWhitespace, minifyIdentifiers, minifySyntax, target, supported, charset, lineLimit, banner, footer },
    loader: kind,
    // Top-level names can be shortened only in a module.
    format: output.isStylesheet ? undefined : isModule ? "esm" : asked.format === "cjs" ? "cjs" : undefined,
    legalComments: "inline",
    sourcemap: Boolean(asked.sourcemap) && "external",
    logLevel: "silent",
  });
  output.update(code, map);
}

/** Leaves the result as the user's own options would have. */
function deliver(result: BuildResult, files: OutputFile[], asked: BuildOptions): void {
  if (!asked.metafile) result.metafile = undefined;
  result.outputFiles = asked.write === false ? files : undefined;
  for (const { path, contents } of asked.write === false ? [] : files) {
    if (path === "<stdout>") {
      process.stdout.write(contents);
      continue;
    }
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, contents, { mode: contents[0] === 35 && contents[1] === 33 ? 0o777 : 0o666 });
  }
}
