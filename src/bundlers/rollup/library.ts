import type { Snapshot } from "../../modules";
import type { AnnotateOptions } from "../../options";
import { shakeModule, type Shaken } from "../../plugin/standalone";
import { inlineMapUrl, splitMapLink, withFieldsOf, withMapLink } from "../../source-maps";
import { pathOfChunk, type Bundle, type FinishedChunk, type OutputOptions } from "./host";

/** Annotates and tethers a chunk, so that whoever bundles it next pays only for what they import. */
export const shakeChunk = (
  code: string,
  fileName: string,
  output: OutputOptions,
  snapshot: Snapshot,
  options: AnnotateOptions,
  map?: object | null,
): Shaken => shakeModule(code, { path: pathOfChunk(output, fileName), snapshot }, options, map);

/** Shakes a chunk that is already minified. By now the bundler has put its source map in up to three places. */
export function shakeFinishedChunk(
  chunk: FinishedChunk,
  bundle: Bundle,
  output: OutputOptions,
  snapshot: Snapshot,
  options: AnnotateOptions,
): Shaken {
  const { code, link } = splitMapLink(chunk.code);
  const shaken = shakeChunk(code, chunk.fileName, output, snapshot, options, chunk.map);
  if (!shaken.output) return shaken;

  const mapFile = bundle[chunk.sourcemapFileName ?? ""];
  const written =
    mapFile?.type === "asset" ? (JSON.parse(Buffer.from(mapFile.source).toString()) as object) : chunk.map;
  const map = withFieldsOf(written ?? {}, shaken.output.map);
  const json = JSON.stringify(map);
  if (mapFile?.type === "asset") mapFile.source = json;
  if (chunk.map) chunk.map = map;
  chunk.code = withMapLink(shaken.output.code, link?.startsWith("data:") ? inlineMapUrl(json) : link);
  return shaken;
}
