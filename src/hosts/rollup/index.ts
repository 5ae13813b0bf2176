import { checkBundlerOptions, fingerprintOf, type AppOptions, type BundlerOptions } from "../../options";
import { digest } from "../../project";
import { composeMaps, mapOf } from "../../project/source-maps";
import type { Report } from "../../report";
import type { AppReport, Outcome } from "../../transform/prune";
import type { Stripper } from "../../transform/strip";
import { stripperFor } from "../../transform/text";
import { shakeChunks } from "./application";
import {
  isModuleFormat,
  isScript,
  minifiesLast,
  type Bundle,
  type Chunk,
  type Context,
  type InputOptions,
  type OutputOptions,
  type TransformContext,
  type ViteConfig,
} from "./host";
import { keepCommentsToMarkers, markersToKeepComments } from "./keep-markers";
import { Library } from "./library";
import { Rendezvous } from "./rendezvous";
import { stripModule } from "./strip";

export interface RollupOptions extends BundlerOptions<Report> {
  app?: false;
}

export interface RollupAppOptions extends BundlerOptions<AppReport> {
  app: true | AppOptions;
}

type Rendered = { code: string; map: string | null } | null;

export interface ShakedownPlugin {
  name: string;
  apply?: "build";
  config?(): { worker: { plugins: () => { name: string }[] } } | undefined;
  configResolved?(config: ViteConfig): void;
  buildStart(options: InputOptions): void;
  transform: { order: "pre"; handler(this: TransformContext, code: string, id: string): Promise<Rendered> };
  renderChunk(
    this: Context,
    code: string,
    chunk: Chunk,
    output: OutputOptions,
    meta: { chunks: Record<string, Chunk> },
  ): Rendered | Promise<Rendered>;
  augmentChunkHash(chunk: Chunk): string | undefined;
  generateBundle: { order: "post"; handler(this: Context, output: OutputOptions, bundle: Bundle): void };
}

const WARNINGS = {
  application:
    "This build is an application, which annotations would only make larger, so it was left alone. Pass `app: true` to remove its dead code.",
  terser:
    '`build.minify: "terser"` runs after shakedown and inlines its wrappers, so consumers gain nothing. Use the default minifier, or none.',
  lostAnnotations: (fileName: string) =>
    `${fileName} has lost its /*#__PURE__*/ annotations, so its consumers cannot drop what they do not use. ` +
    "Put the minifier before shakedown in `plugins`, or turn it off.",
};

/** What we know of one output of one build. Several builds may share the plugin, even at the same time. */
interface Rendering {
  application?: Rendezvous<Outcome>;
  library?: Rendezvous<Library>;
  summary?: string;
  readonly annotated: Set<string>;
}

/** `augmentChunkHash` is not told which output a chunk is for. */
const keyOf = ({ fileName, moduleIds }: Chunk) => JSON.stringify([fileName, moduleIds]);

/** The strings anywhere in a compiler's options, among which are its JSX factories. */
const stringsIn = (value: unknown): unknown[] =>
  value?.constructor === Object ? Object.values(value).flatMap(stringsIn) : typeof value === "string" ? [value] : [];

/** Strips each module. With `app` it removes an application's dead code. With neither, it makes a library's ES chunks tree-shakable. */
export function shakedown(options?: RollupOptions): ShakedownPlugin;
export function shakedown(options: RollupAppOptions): ShakedownPlugin;
export function shakedown(options: RollupOptions | RollupAppOptions = {}): ShakedownPlugin {
  checkBundlerOptions(options);
  const { app, strip, onReport, ...annotate } = options as RollupOptions;
  const isForLibrary = !app && (!strip || Object.keys(annotate).length > 0);
  const renderings = new WeakMap<OutputOptions, Rendering>();
  /** For chunks that change after they are hashed, something that changes when they do. */
  const digests = new Map<string, string>();
  let vite: ViteConfig | undefined;
  let input: InputOptions = {};
  let stripper: Stripper | undefined;
  let isFederated = false;

  const rootOf = () => vite?.root ?? input.cwd ?? process.cwd();
  const buildOf = ({ environment }: Context) => (environment?.config ?? vite)?.build;
  const isViteApplication = (context: Context, build = buildOf(context)) =>
    build !== undefined && !build.lib && !build.ssr && !build.rollupOptions?.preserveEntrySignatures;
  const shakesLibrary = (context: Context, output: OutputOptions) =>
    isForLibrary && isModuleFormat(output) && !isViteApplication(context);
  const renderingOf = (output: OutputOptions) =>
    renderings.get(output) ?? renderings.set(output, { annotated: new Set() }).get(output)!;

  async function renderApplication(
    context: Context,
    code: string,
    { fileName }: Chunk,
    output: OutputOptions,
    chunks: Record<string, Chunk>,
  ): Promise<Rendered> {
    const rendering = renderingOf(output);
    rendering.application ??= new Rendezvous(Object.keys(chunks).filter(isScript), (codes) => {
      const outcome = shakeChunks(
        codes,
        { context, output, chunks, root: rootOf(), isFederated },
        options as RollupAppOptions,
      );
      for (const warning of outcome.warnings) context.warn(warning);
      rendering.summary = outcome.summary;
      return outcome;
    });
    const text = (await rendering.application.join(fileName, code)).edits.get(fileName);
    return text
      ? { code: text.toString(), map: output.sourcemap ? text.generateMap({ hires: "boundary" }).toString() : null }
      : null;
  }

  async function renderLibrary(
    context: Context,
    code: string,
    chunk: Chunk,
    output: OutputOptions,
    chunks: Record<string, Chunk>,
  ): Promise<Rendered> {
    const { fileName } = chunk;
    const rendering = renderingOf(output);
    const warn = (message: string) => minifiesLast(output) || context.warn(message);
    rendering.library ??= new Rendezvous(
      Object.keys(chunks).filter(isScript),
      (codes) => new Library(codes, output, annotate, warn),
    );
    const shaken = (await rendering.library.join(fileName, code)).shake(fileName, code);
    if (minifiesLast(output)) {
      return (digests.set(keyOf(chunk), digest(fingerprintOf(options), shaken?.output?.code ?? "")), null);
    }
    if (shaken) onReport?.({ ...shaken.report, filename: fileName });
    if (!shaken?.output) return null;
    rendering.annotated.add(fileName);
    return { code: shaken.output.code, map: output.sourcemap ? JSON.stringify(mapOf(shaken.output, fileName)) : null };
  }

  return {
    name: "shakedown",
    ...(!strip && { apply: "build" }),
    // Vite builds workers with plugins of their own.
    config: () => strip && { worker: { plugins: () => [shakedown({ strip })] } },
    configResolved: (config) => void (vite = config),
    buildStart(given) {
      input = given;
      stripper = stripperFor(strip, rootOf());
      isFederated ||= (given.plugins ?? []).some((plugin) =>
        /federation/i.test((plugin as { name?: string } | null)?.name ?? ""),
      );
    },

    transform: {
      order: "pre",
      async handler(code, id) {
        const path = id.replace(/\?.*/, "");
        const stripped =
          stripper &&
          (await stripModule(this, code, id, stripper, [input.jsx, vite?.esbuild, vite?.oxc].flatMap(stringsIn)));
        const readsChunks = (Boolean(app) || isForLibrary) && vite?.command !== "serve";
        const marked = readsChunks ? keepCommentsToMarkers(stripped?.code ?? code, path) : undefined;
        const maps = [
          marked?.generateMap({ source: path, hires: "boundary" }),
          stripped && mapOf(stripped, path, code),
        ].filter((map) => map !== undefined);
        return maps.length > 0
          ? {
              code: marked?.toString() ?? stripped!.code,
              map: JSON.stringify(maps[1] ? composeMaps(...maps) : maps[0]),
            }
          : null;
      },
    },

    async renderChunk(marked, chunk, output, { chunks }) {
      // The host's minifier would erase the comments again, so a library's markers stay until it has run.
      const isLibrary = shakesLibrary(this, output);
      const isShakenLater = isLibrary && minifiesLast(output);
      const code = markersToKeepComments(marked);
      const unshaken = code === marked || isShakenLater ? null : { code, map: null };
      if (!isScript(chunk.fileName)) return unshaken;
      if (app && !this.meta.watchMode) return (await renderApplication(this, code, chunk, output, chunks)) ?? unshaken;
      const isAnyHashed = Object.keys(chunks).some((name) => name.includes("!~{"));
      if (!isLibrary || (isShakenLater && !isAnyHashed)) return unshaken;
      return (await renderLibrary(this, code, chunk, output, chunks)) ?? unshaken;
    },

    augmentChunkHash: (chunk) => digests.get(keyOf(chunk)),

    generateBundle: {
      order: "post",
      handler(output, bundle) {
        const { summary, annotated } = renderingOf(output);
        renderings.delete(output);
        if (summary) this.info(summary);
        if (isForLibrary && isViteApplication(this)) this.warn(WARNINGS.application);
        if (!shakesLibrary(this, output)) return;
        if (buildOf(this)?.minify === "terser") return this.warn(WARNINGS.terser);

        const chunks = Object.values(bundle)
          .filter((file) => file.type === "chunk")
          .filter(({ fileName }) => isScript(fileName));
        if (!minifiesLast(output)) {
          const bare = chunks.filter(
            ({ preliminaryFileName, code }) => annotated.has(preliminaryFileName) && !/[#@]__PURE__/.test(code),
          );
          return bare.forEach(({ fileName }) => this.warn(WARNINGS.lostAnnotations(fileName)));
        }
        for (const chunk of chunks) chunk.code = markersToKeepComments(chunk.code);
        const library = new Library(
          chunks.map(({ fileName, code }) => [fileName, code]),
          output,
          annotate,
          (message) => this.warn(message),
        );
        for (const chunk of chunks) {
          const shaken = library.shakeFinished(chunk, bundle);
          if (shaken) onReport?.({ ...shaken.report, filename: chunk.fileName });
        }
      },
    },
  };
}
