import { inlineMapUrl, splitMapLink, withMapLink } from "../map-link";
import { checkBundlerOptions, type AnnotateOptions } from "../options";
import type { Report } from "../report";
import { shakeModule, type Output } from "../standalone";
import { chunksInCycles } from "./chunk-graph";
import { isModuleFormat, minifiesLast, type Bundle, type Chunk, type FinishedChunk, type OutputOptions } from "./host";

export interface RollupOptions extends AnnotateOptions {
  onReport?: ((report: Report) => void) | null;
}

export interface ShakedownPlugin {
  name: string;
  apply: "build";
  renderChunk(
    code: string,
    chunk: Chunk,
    output: OutputOptions,
    meta: { chunks: Record<string, Chunk> },
  ): Output | null;
  generateBundle: {
    order: "post";
    handler(this: { warn(message: string): void }, output: OutputOptions, bundle: Bundle): void;
  };
}

/** Annotates and tethers each finished ES chunk, so that whoever bundles it next pays only for what they import. */
export default function shakedown(options: RollupOptions = {}): ShakedownPlugin {
  checkBundlerOptions(options);
  const { onReport, ...annotate } = options;
  const annotatedChunks = new Set<string>();
  const cyclesByBuild = new WeakMap<object, Set<string>>();

  function shakeChunk(code: string, { fileName }: Chunk, inCycles: ReadonlySet<string>, map?: object | null) {
    const cycles = annotate.cycles ?? inCycles.has(fileName);
    const { report, output } = shakeModule(code, `${fileName}.mjs`, { ...annotate, cycles }, map);
    onReport?.({ ...report, filename: fileName });
    return output;
  }

  function shakeMinified(chunks: readonly FinishedChunk[], bundle: Bundle): void {
    const inCycles = chunksInCycles(chunks);
    for (const chunk of chunks) {
      const { code, link } = splitMapLink(chunk.code);
      const shaken = shakeChunk(code, chunk, inCycles, chunk.map);
      if (shaken) replaceChunk(chunk, shaken, link, bundle);
    }
  }

  return {
    name: "shakedown",
    apply: "build",

    renderChunk(code, chunk, output, { chunks }) {
      if (!isModuleFormat(output) || minifiesLast(output)) return null;
      if (!cyclesByBuild.has(chunks)) cyclesByBuild.set(chunks, chunksInCycles(Object.values(chunks)));
      const shaken = shakeChunk(code, chunk, cyclesByBuild.get(chunks)!);
      if (shaken) annotatedChunks.add(chunk.fileName);
      else annotatedChunks.delete(chunk.fileName);
      return shaken ?? null;
    },

    generateBundle: {
      order: "post",
      handler(output, bundle) {
        if (!isModuleFormat(output)) return;
        const chunks = Object.values(bundle).filter((file) => file.type === "chunk");
        if (minifiesLast(output)) return shakeMinified(chunks, bundle);
        for (const { fileName, preliminaryFileName, code } of chunks) {
          if (annotatedChunks.has(preliminaryFileName) && !/[#@]__PURE__/.test(code)) {
            this.warn(lostAnnotations(fileName));
          }
        }
      },
    },
  };
}

const lostAnnotations = (fileName: string) =>
  `${fileName} has lost its /*#__PURE__*/ annotations, so its consumers cannot drop what they do not use. ` +
  "Put the minifier before shakedown in `plugins`, or turn it off.";

/** By now the bundler has put the chunk's source map in up to three places. */
function replaceChunk(chunk: FinishedChunk, { code, map }: Output, link: string | undefined, bundle: Bundle): void {
  const json = JSON.stringify(map);
  const mapFile = bundle[chunk.sourcemapFileName ?? ""];
  if (mapFile?.type === "asset") mapFile.source = json;
  if (chunk.map) chunk.map = map;
  chunk.code = withMapLink(code, link?.startsWith("data:") ? inlineMapUrl(json) : link);
}
