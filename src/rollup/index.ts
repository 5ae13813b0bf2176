import { Snapshot } from "../modules";
import { checkBundlerOptions, type AnnotateOptions } from "../options";
import { shakeModule, type Output } from "../plugin/standalone";
import type { Report } from "../report";
import { inlineMapUrl, splitMapLink, withMapLink } from "../source-maps";
import {
  isModuleFormat,
  minifiesLast,
  pathOfChunk,
  type Bundle,
  type Chunk,
  type FinishedChunk,
  type OutputOptions,
} from "./host";
import { keepCommentsToMarkers, markersToKeepComments } from "./keep-markers";
import { Rendezvous } from "./rendezvous";

export interface RollupOptions extends AnnotateOptions {
  onReport?: ((report: Report) => void) | null;
}

type Rendered = Output | { code: string; map: null } | null;

export interface ShakedownPlugin {
  name: string;
  apply: "build";
  buildStart(): void;
  transform: { order: "pre"; handler(code: string, id: string): { code: string; map: string } | null };
  renderChunk(
    code: string,
    chunk: Chunk,
    output: OutputOptions,
    meta: { chunks: Record<string, Chunk> },
  ): Rendered | Promise<Rendered>;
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
  const rendezvous = new Rendezvous<Snapshot>();

  function shakeChunk(code: string, fileName: string, output: OutputOptions, snapshot: Snapshot, map?: object | null) {
    const shaken = shakeModule(code, { path: pathOfChunk(output, fileName), snapshot }, annotate, map);
    onReport?.({ ...shaken.report, filename: fileName });
    return shaken.output;
  }

  function shakeMinified(chunks: readonly FinishedChunk[], output: OutputOptions, bundle: Bundle): void {
    const snapshot = snapshotOf(
      chunks.map(({ fileName, code }) => [fileName, code]),
      output,
    );
    for (const chunk of chunks) {
      const { code, link } = splitMapLink(chunk.code);
      const shaken = shakeChunk(code, chunk.fileName, output, snapshot, chunk.map);
      if (shaken) replaceChunk(chunk, shaken, link, bundle);
    }
  }

  return {
    name: "shakedown",
    apply: "build",
    buildStart: () => rendezvous.reset(),
    transform: { order: "pre", handler: keepCommentsToMarkers },

    renderChunk(marked, { fileName }, output, { chunks }) {
      if (isModuleFormat(output) && minifiesLast(output)) return null;
      const code = markersToKeepComments(marked);
      const unshaken = code === marked ? null : { code, map: null };
      if (!isModuleFormat(output)) return unshaken;

      const shake = (snapshot: Snapshot) => {
        const shaken = shakeChunk(code, fileName, output, snapshot);
        if (shaken) annotatedChunks.add(fileName);
        else annotatedChunks.delete(fileName);
        return shaken ?? unshaken;
      };
      const names = Object.keys(chunks);
      if (names.length === 1) return shake(snapshotOf([[fileName, code]], output));
      return rendezvous
        .join(fileName, code, names, pathOfChunk(output, "."), (codes) => snapshotOf([...codes], output))
        .then(shake);
    },

    generateBundle: {
      order: "post",
      handler(output, bundle) {
        if (!isModuleFormat(output)) return;
        const chunks = Object.values(bundle).filter((file) => file.type === "chunk");
        if (minifiesLast(output)) {
          for (const chunk of chunks) chunk.code = markersToKeepComments(chunk.code);
          return shakeMinified(chunks, output, bundle);
        }
        for (const { fileName, preliminaryFileName, code } of chunks) {
          if (annotatedChunks.has(preliminaryFileName) && !/[#@]__PURE__/.test(code)) {
            this.warn(lostAnnotations(fileName));
          }
        }
      },
    },
  };
}

const snapshotOf = (codes: readonly (readonly [fileName: string, code: string])[], output: OutputOptions) =>
  new Snapshot(codes.map(([fileName, code]) => [pathOfChunk(output, fileName), code]));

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
