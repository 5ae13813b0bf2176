import { fingerprintOf, type AnnotateTask } from "../../options";
import { digest } from "../../project";
import { mapOf } from "../../project/source-maps";
import { chunkHooks } from "./chunk-hooks";
import {
  Host,
  isModuleFormat,
  isScript,
  minifiesLast,
  type Bundle,
  type Chunk,
  type Context,
  type OutputOptions,
  type Rendered,
} from "./host";
import { markersToKeepComments } from "./keep-markers";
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
  library?: Rendezvous<Library>;
  readonly annotated: Set<string>;
}

/** `augmentChunkHash` is not told which output a chunk is for. */
const keyOf = ({ fileName, moduleIds }: Chunk) => JSON.stringify([fileName, moduleIds]);

/** Makes a library's ES chunks tree-shakable. */
export function libraryPlugin({ settings, onReport }: AnnotateTask) {
  const host = new Host();
  const renderings = new WeakMap<OutputOptions, Rendering>();
  /** For chunks that change after they are hashed, something that changes when they do. */
  const digests = new Map<string, string>();

  const buildOf = (context: Context) => host.viteConfig(context)?.build;
  const isViteApplication = (context: Context, build = buildOf(context)) =>
    build !== undefined && !build.lib && !build.ssr && !build.rollupOptions?.preserveEntrySignatures;
  const isLibrary = (context: Context, output: OutputOptions) => isModuleFormat(output) && !isViteApplication(context);
  const renderingOf = (output: OutputOptions) =>
    renderings.get(output) ?? renderings.set(output, { annotated: new Set() }).get(output)!;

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
      (codes) => new Library(codes, output, settings, warn),
    );
    const result = (await rendering.library.join(fileName, code)).annotate(fileName, code);
    if (minifiesLast(output)) {
      return (digests.set(keyOf(chunk), digest(fingerprintOf(settings), result?.output?.code ?? "")), null);
    }
    if (result) onReport?.({ ...result.report, filename: fileName });
    if (!result?.output) return null;
    rendering.annotated.add(fileName);
    return { code: result.output.code, map: output.sourcemap ? JSON.stringify(mapOf(result.output, fileName)) : null };
  }

  return {
    ...chunkHooks(host),

    async renderChunk(
      this: Context,
      marked: string,
      chunk: Chunk,
      output: OutputOptions,
      { chunks }: { chunks: Record<string, Chunk> },
    ) {
      // Rolldown's minifier would erase the comments again, so the markers stay until it has run.
      const isAnnotatedLater = isLibrary(this, output) && minifiesLast(output);
      const code = markersToKeepComments(marked);
      const plain = code === marked || isAnnotatedLater ? null : { code, map: null };
      const isAnyHashed = Object.keys(chunks).some((name) => name.includes("!~{"));
      if (!isScript(chunk.fileName) || !isLibrary(this, output) || (isAnnotatedLater && !isAnyHashed)) return plain;
      return (await renderLibrary(this, code, chunk, output, chunks)) ?? plain;
    },

    augmentChunkHash: (chunk: Chunk) => digests.get(keyOf(chunk)),

    generateBundle: {
      order: "post",
      handler(this: Context, output: OutputOptions, bundle: Bundle) {
        const { annotated } = renderingOf(output);
        renderings.delete(output);
        if (isViteApplication(this)) this.warn(WARNINGS.application);
        if (!isLibrary(this, output)) return;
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
          settings,
          (message) => this.warn(message),
        );
        for (const chunk of chunks) {
          const result = library.annotateFinished(chunk, bundle);
          if (result) onReport?.({ ...result.report, filename: chunk.fileName });
        }
      },
    },
  };
}
