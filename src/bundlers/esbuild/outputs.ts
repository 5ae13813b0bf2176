import remapping from "@jridgewell/remapping";
import type { OutputFile } from "esbuild";
import { inlineMapUrl, readInlineMap, splitMapLink, withFieldsOf, type MapFields } from "../../source-maps";
import { digest } from "../fingerprint";

export function outputFile(path: string, text: string): OutputFile {
  return { path, text, contents: Buffer.from(text), hash: digest(text).slice(0, 11) };
}

/** A script or a stylesheet that esbuild has made, taken apart from its source map so that both can change. */
export class Output {
  readonly path: string;
  code: string;
  map: MapFields;
  readonly #link: string | undefined;
  readonly #hasMapFile: boolean;

  constructor(file: OutputFile, mapFile: OutputFile | undefined) {
    const { code, link } = splitMapLink(file.text);
    this.path = file.path;
    this.code = code;
    this.#link = link;
    this.#hasMapFile = mapFile !== undefined;
    this.map = (mapFile ? JSON.parse(mapFile.text) : readInlineMap(link!)) as MapFields;
  }

  get isStylesheet(): boolean {
    return /\.css$/.test(this.path);
  }

  /** `step` maps the new code to the present one. */
  update(code: string, step: string | undefined): void {
    this.code = code;
    if (step) {
      this.map = withFieldsOf(
        this.map,
        remapping([step, JSON.stringify({ ...this.map, sourceRoot: undefined })], () => null) as MapFields,
      );
    }
  }

  toFiles(wantsMap: boolean): OutputFile[] {
    const json = wantsMap ? JSON.stringify(this.map) : "";
    const link = wantsMap && (this.#link?.startsWith("data:") ? inlineMapUrl(json) : this.#link);
    const comment = !link
      ? ""
      : this.isStylesheet
        ? `/*# sourceMappingURL=${link} */\n`
        : `//# sourceMappingURL=${link}\n`;
    const file = outputFile(this.path, `${this.code.trimEnd()}\n${comment}`);
    return this.#hasMapFile ? [outputFile(`${this.path}.map`, json), file] : [file];
  }
}
