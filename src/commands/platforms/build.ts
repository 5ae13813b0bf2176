import { statSync } from "node:fs";
import { dirname, join } from "node:path";
import { escapePath, globSync } from "tinyglobby";
import { OPERATING_SYSTEMS, type StripOptions } from "../../options";
import {
  isRelative,
  isStylesheet,
  ModuleGraph,
  packageOf,
  resolveIn,
  DiskSnapshot,
  type Environment,
  type Links,
} from "../../project";
import { describeWarning, SourceError } from "../../report";
import { variantOf, type Fault, type Variant } from "../../transform/platforms";
import { findSlips, type StripConfig } from "../../transform/strip";
import { STRIPPABLE } from "../../transform/strip-text";
import { display, UserError } from "../errors";
import { readBytes, readText } from "../files";
import type { Progress } from "../progress";
import { summarise, type Link, type Summary } from "./summary";

const IN_SCRIPT = /(?:\bfrom|\bimport|\brequire)\s*\(?\s*["']([^"'\n]+)["']/g;
const IN_STYLESHEET = /(?:@import\s+|@use\s+|url\(\s*)["']?~?([^"'()\s;:#]+)(?![\w:])/g;

/** The project's files, each of which is read once, and parsed once if no platform changes it. */
export class Files {
  readonly snapshot = new DiskSnapshot();
  readonly slips = new Map<string, Fault[]>();
  readonly #texts = new Map<string, string>();
  readonly #summaries = new Map<StripConfig | undefined, Map<string, Summary>>();
  readonly #scanned = new Map<string, Links>();

  constructor(private readonly options: StripOptions) {}

  textOf(path: string): string {
    if (!this.#texts.has(path)) this.#texts.set(path, readText(path).text);
    return this.#texts.get(path)!;
  }

  variantOf(path: string, config: StripConfig | undefined): Variant {
    try {
      return variantOf(this.textOf(path), path, config, this.snapshot);
    } catch (error) {
      throw error instanceof SourceError ? new UserError(describeWarning(display(path), error)) : error;
    }
  }

  /** Undefined for all but the project's own modules. With no config, it is of the file as it is written. */
  summaryOf(path: string, given: StripConfig | undefined): Summary | undefined {
    if (packageOf(path) || !STRIPPABLE.test(path)) return undefined;
    const config = given?.mayChange(path, this.textOf(path)) ? given : undefined;
    const summaries = this.#summaries.get(config) ?? this.#summaries.set(config, new Map()).get(config)!;
    if (!summaries.has(path)) {
      const variant = this.variantOf(path, config);
      if (!config) {
        this.slips.set(
          path,
          variant.programs.flatMap((program) => findSlips(program, this.options)),
        );
      }
      summaries.set(path, summarise(variant, /\.[cm]?tsx?$/.test(path)));
    }
    return summaries.get(path);
  }

  /** Packages and stylesheets are only weighed, so a rough reading will do. */
  linksOf(path: string, config: StripConfig | undefined): Links {
    const summary = this.summaryOf(path, config);
    if (summary) return summary.links;
    if (!this.#scanned.has(path)) {
      const pattern = isStylesheet(path) ? IN_STYLESHEET : STRIPPABLE.test(path) ? IN_SCRIPT : undefined;
      const found = pattern ? [...readBytes(path).toString().matchAll(pattern)].map(([, specifier]) => specifier!) : [];
      const specifiers = new Set(isStylesheet(path) ? found.flatMap((each) => [each, `./${each}`]) : found);
      this.#scanned.set(path, { hasModuleSyntax: false, specifiers: [...specifiers], exports: new Map(), stars: [] });
    }
    return this.#scanned.get(path)!;
  }
}

/** As in Metro, `a.ios.ts` goes before `a.native.ts`, and that before `a.ts`. */
function environmentOf(platform: string): Environment {
  const isNative = platform !== "web" && OPERATING_SYSTEMS.includes(platform);
  return isNative
    ? {
        conditions: ["react-native", "production"],
        fields: ["react-native", "browser"],
        suffixes: [platform, "native"],
      }
    : { conditions: ["browser", "production"], fields: ["browser"], suffixes: [platform] };
}

/** What one platform's build would load. */
export class PlatformBuild {
  readonly graph: ModuleGraph;
  readonly loaded: ReadonlyMap<string, string | undefined>;
  /** The same if nothing were stripped. */
  readonly unstrippedGraph: ModuleGraph;
  readonly unstripped: ReadonlyMap<string, string | undefined>;
  readonly #environment: Environment;
  readonly #targets = new Map<string, readonly string[] | undefined>();

  constructor(
    readonly platform: string,
    readonly config: StripConfig,
    readonly files: Files,
    entries: readonly string[],
    private readonly progress: Progress,
  ) {
    this.#environment = environmentOf(platform);
    [this.graph, this.unstrippedGraph] = [this.#graphOf(config), this.#graphOf(undefined)];
    [this.loaded, this.unstripped] = [this.graph.reachableFrom(entries), this.unstrippedGraph.reachableFrom(entries)];
  }

  /** The imports of the project's own files that lead nowhere. */
  get unresolved(): { readonly path: string; readonly link: Link }[] {
    return [...this.loaded.keys()].flatMap((path) =>
      (this.summaryOf(path)?.requests ?? []).flatMap((link) =>
        link.isOptional || this.#resolve(link.specifier, path) ? [] : { path, link },
      ),
    );
  }

  summaryOf(path: string): Summary | undefined {
    return this.files.summaryOf(path, this.config);
  }

  /** Undefined if it is not found. A specifier that ends in `*` is the start of a path. */
  #resolve(specifier: string, importer: string): readonly string[] | undefined {
    const key = `${dirname(importer)}\0${specifier}`;
    if (specifier.endsWith("*")) return filesStartingWith(specifier.slice(0, -1), importer);
    if (!this.#targets.has(key)) {
      const resolved = resolveIn(this.#environment, specifier.replace(/\?.*/, ""), importer);
      this.#targets.set(key, resolved.kind === "missing" ? undefined : resolved.kind === "file" ? [resolved.path] : []);
    }
    return this.#targets.get(key);
  }

  #graphOf(config: StripConfig | undefined): ModuleGraph {
    let done = 0;
    return new ModuleGraph({
      linksOf: (path) => (
        this.progress.show(`Following the imports for ${this.platform}`, ++done, done),
        this.files.linksOf(path, config)
      ),
      resolve: (specifier, importer) => this.#resolve(specifier, importer) ?? "missing",
    });
  }
}

function filesStartingWith(start: string, importer: string): string[] {
  if (!isRelative(start)) return [];
  const cut = start.lastIndexOf("/") + 1;
  const cwd = join(dirname(importer), start.slice(0, cut));
  return globSync(`${escapePath(start.slice(cut))}*`, { cwd, absolute: true, expandDirectories: false });
}

export const sizeOf = (path: string): number => statSync(path).size;
