import type { AnnotateSettings } from "../../options";
import { DiskSnapshot } from "../../project";
import { composeMaps, inlineMapUrl, mapOf, splitMapLink, withFieldsOf, withMapLink } from "../../project/source-maps";
import type { Reprinted } from "../../syntax/printer";
import { annotateText, type Annotated } from "../../transform/annotate-text";
import { whyTooLarge } from "../../transform/size-limit";
import { pathOfChunk, type Bundle, type FinishedChunk, type OutputOptions } from "./host";

/** The chunks of one output, which are not on disk yet. */
export class Library {
  readonly #snapshot: DiskSnapshot;

  constructor(
    codes: Iterable<readonly [fileName: string, code: string]>,
    private readonly output: OutputOptions,
    private readonly settings: AnnotateSettings,
    private readonly warn: (message: string) => void,
  ) {
    this.#snapshot = new DiskSnapshot([...codes].map(([fileName, code]) => [pathOfChunk(output, fileName), code]));
  }

  /** Annotates and tethers a chunk, so that whoever bundles it next pays only for what they import. */
  annotate(fileName: string, code: string): Annotated | undefined {
    let excuse = whyTooLarge(code);
    try {
      if (!excuse) {
        return annotateText(
          code,
          { path: pathOfChunk(this.output, fileName), snapshot: this.#snapshot },
          this.settings,
        );
      }
    } catch (error) {
      if (!(error instanceof RangeError || error instanceof SyntaxError)) throw error;
      excuse = error instanceof RangeError ? "it nests too deeply" : `it cannot be parsed (${error.message})`;
    }
    return void this.warn(`${fileName} was left as it is, because ${excuse}.`);
  }

  /** Annotates a chunk that is already minified. By now the bundler has put its source map in up to three places. */
  annotateFinished(chunk: FinishedChunk, bundle: Bundle): Annotated | undefined {
    const { code, link } = splitMapLink(chunk.code);
    const result = this.annotate(chunk.fileName, code);
    if (result?.output) replaceCode(chunk, result.output, link, bundle);
    return result;
  }
}

function replaceCode(chunk: FinishedChunk, output: Reprinted, link: string | undefined, bundle: Bundle): void {
  const mapFile = bundle[chunk.sourcemapFileName ?? ""];
  if (chunk.map) {
    const written =
      mapFile?.type === "asset" ? (JSON.parse(Buffer.from(mapFile.source).toString()) as object) : chunk.map;
    chunk.map = withFieldsOf(written, composeMaps(mapOf(output, chunk.fileName), chunk.map));
  }
  const json = JSON.stringify(chunk.map);
  if (chunk.map && mapFile?.type === "asset") mapFile.source = json;
  chunk.code = withMapLink(output.code, chunk.map && link?.startsWith("data:") ? inlineMapUrl(json) : link);
}
