import { fingerprintOf } from "../../options";
import { digest } from "../../project";
import { mapOf } from "../../project/source-maps";
import type { Outcome } from "../../transform/prune";
import type { RollupAppOptions, RollupOptions } from ".";
import { shakeChunks } from "./application";
import {
  checkViteVersion,
  Host,
  isModuleFormat,
  isScript,
  minifiesLast,
  type Bundle,
  type Chunk,
  type Context,
  type InputOptions,
  type OutputOptions,
  type Rendered,
} from "./host";
import { keepCommentsToMarkers, markersToKeepComments } from "./keep-markers";
import { Library } from "./library";
import { Rendezvous } from "./rendezvous";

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

/** With `app` it removes an application's dead code. Without, it makes a library's ES chunks tree-shakable. */
export function chunkPlugin(options: RollupOptions | RollupAppOptions) {
  const { app, onReport, ...annotate } = options as RollupOptions;
  const isForLibrary = !app;
  const renderings = new WeakMap<OutputOptions, Rendering>();
  /** For chunks that change after they are hashed, something that changes when they do. */
  const digests = new Map<string, string>();
  const host = new Host();
  let isFederated = false;

  const buildOf = (context: Context) => host.viteConfig(context)?.build;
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
        { context, output, chunks, root: host.root(context), isFederated },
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
    apply: "build",
    ...host.hooks,
    config: ({ root }: { root?: string }) => checkViteVersion(root),
    buildStart(given: InputOptions) {
      host.input = given;
      isFederated ||= (given.plugins ?? []).some((plugin) =>
        /federation/i.test((plugin as { name?: string } | null)?.name ?? ""),
      );
    },

    transform: {
      order: "pre",
      handler(code: string, id: string): Rendered {
        const path = id.replace(/\?.*/, "");
        const marked = keepCommentsToMarkers(code, path);
        return marked
          ? { code: marked.toString(), map: marked.generateMap({ source: path, hires: "boundary" }).toString() }
          : null;
      },
    },

    async renderChunk(
      this: Context,
      marked: string,
      chunk: Chunk,
      output: OutputOptions,
      { chunks }: { chunks: Record<string, Chunk> },
    ) {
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

    augmentChunkHash: (chunk: Chunk) => digests.get(keyOf(chunk)),

    generateBundle: {
      order: "post",
      handler(this: Context, output: OutputOptions, bundle: Bundle) {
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
