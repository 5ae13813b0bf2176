import remapping from "@jridgewell/remapping";
import type { BuildOptions, OnLoadArgs, PartialMessage, PluginBuild } from "esbuild";
import { readFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { dirname } from "node:path";
import type { StripTask } from "../../options";
import {
  composeMaps,
  inlineMapUrl,
  mapOf,
  readInlineMap,
  splitMapLink,
  toPath,
  withMapLink,
  type SourceMap,
} from "../../project/source-maps";
import { SourceError, type Warning } from "../../report";
import { StripConfig } from "../../transform/strip";
import { stripConfigFor, stripText } from "../../transform/strip-text";

export const SCRIPT = /\.([cm]?[jt]s|[jt]sx)$/;

/** A script may also be imported as text, or be copied as it is. */
export function isPlainImport({ path, with: attributes }: OnLoadArgs, { loader = {} }: BuildOptions): boolean {
  // The longest ending counts, as `.sample.js` does over `.js`.
  const [ending = ""] = Object.keys(loader)
    .filter((each) => path.endsWith(each))
    .sort((a, b) => b.length - a.length);
  return Object.keys(attributes ?? {}).length === 0 && /^([jt]sx?|default)$/.test(loader[ending] ?? "default");
}

/** A file as we give it to esbuild. */
export interface LoadedFile {
  readonly path: string;
  /** It has no link to a source map. */
  readonly text: string;
  readonly link: string | undefined;
  /** The map of each edit, the latest first. */
  readonly steps: readonly (() => object)[];
  /** The other files that its text rests on. */
  readonly reads: string[];
  readonly warnings: PartialMessage[];
  readonly errors: PartialMessage[];
}

export class Sources {
  readonly #config: StripConfig | undefined;
  readonly #withoutGlobals: StripConfig | undefined;

  constructor(
    private readonly task: StripTask | undefined,
    private readonly options: BuildOptions,
  ) {
    const root = options.absWorkingDir ?? process.cwd();
    this.#config = stripConfigFor(task?.options, root);
    const settings = this.#config?.settings;
    this.#withoutGlobals =
      settings && new StripConfig({ ...settings, flags: settings.flags.filter(({ module }) => module) }, root);
  }

  /** May this text, which we cannot edit, have a marker or an imported flag? A global one is defined. */
  mayNeedStripping(path: string, text: string): boolean {
    return this.#withoutGlobals?.mayChange(path, text) ?? false;
  }

  /** Reads a file, and strips it. */
  async load(path: string, build: PluginBuild): Promise<LoadedFile> {
    const { code: text, link } = splitMapLink(await readFile(path, "utf8"));
    const source: LoadedFile = { path, text, link, steps: [], reads: [], warnings: [], errors: [] };
    if (!this.#config) return source;
    const resolve = async (specifier: string, importer: string) =>
      (
        await build.resolve(specifier, {
          importer,
          resolveDir: dirname(importer),
          namespace: "file",
          kind: "import-statement",
        })
      ).path;
    const describe = ({
      location: { line, column },
      message,
    }: Pick<Warning, "location" | "message">): PartialMessage => {
      const lineText = text.split(/\r?\n/)[line - 1] ?? "";
      return {
        text: message,
        location: { file: path, line, column: Buffer.byteLength(lineText.slice(0, column - 1)), lineText },
      };
    };
    try {
      const jsxFactories = () => [this.options.jsxFactory, this.options.jsxFragment];
      const { changed, warnings } = await stripText(
        { text, path, resolve, jsxFactories, dependOn: (file) => source.reads.push(file) },
        this.#config,
      );
      const output = changed?.output;
      if (changed) this.task!.onReport?.(changed.report);
      const steps = output ? [() => mapOf(output, path, text)] : [];
      return { ...source, text: output?.code ?? text, steps, warnings: warnings.map(describe) };
    } catch (error) {
      if (error instanceof SourceError) return { ...source, errors: [describe(error)] };
      throw error;
    }
  }
}

/** esbuild takes a plugin's source map only as a comment in the text. */
export function contentsOf({ path, text, link, steps }: LoadedFile, wantsMap: boolean): string {
  if (!wantsMap || steps.length === 0) return text;
  const map = composeMaps(...steps.map((step) => step()));
  return withMapLink(text, inlineMapUrl(JSON.stringify(link === undefined ? map : throughLink(map, link, path))));
}

function throughLink(map: SourceMap, link: string, path: string): object {
  const file = link.startsWith("data:") ? undefined : toPath(link, path);
  try {
    const earlier = file === undefined ? readInlineMap(link) : readFileSync(file, "utf8");
    return remapping(map, (_, context) => {
      if (context.depth > 1) return null;
      context.source = file ?? path;
      return earlier as string;
    });
  } catch {
    // Packages often leave their maps out.
    return map;
  }
}
