import { existsSync } from "node:fs";
import { dirname, relative, sep } from "node:path";
import type { Flag, StripOptions } from "../../options";
import { isStylesheet, ModuleGraph, packageOf, DiskSnapshot, type Links, type Manifest } from "../../project";
import { describeWarning, SourceError } from "../../report";
import { derivedFlagsOf } from "../../transform/derived-flags";
import { variantOf, type Fault, type Variant, type VariantOptions } from "../../transform/platforms";
import { findSlips, type StripConfig } from "../../transform/strip";
import { STRIPPABLE } from "../../transform/strip-text";
import { display, UserError } from "../errors";
import { readBytes, readText } from "../files";
import { declaresEffects } from "../package/side-effects-field";
import type { Progress } from "../progress";
import { isNative, PlatformResolver } from "./resolve";
import { summarise, type Link, type Summary } from "./summary";

const IN_SCRIPT = /(?:\bfrom|\bimport|\brequire)\s*\(?\s*["']([^"'\n]+)["']/g;
const IN_STYLESHEET = /(?:@import\s+|@use\s+|url\(\s*)["']?~?([^"'()\s;:#]+)(?![\w:])/g;

/** The project's files, each of which is read once, and parsed once if no platform changes it. */
export class Files {
  readonly snapshot = new DiskSnapshot();
  readonly slips = new Map<string, Fault[]>();
  readonly #texts = new Map<string, string>();
  readonly #summaries = new Map<StripConfig | undefined, Map<string, Summary>>();
  /** By path and `#keyOf`. */
  readonly #shared = new Map<string, Summary>();
  readonly #scanned = new Map<string, Links>();

  /** The resolver of the platform that each config is for. */
  readonly resolvers = new Map<StripConfig | undefined, PlatformResolver>();
  /** The package.json above the first entry. */
  readonly manifest: Manifest;
  readonly #root: string;

  constructor(
    private readonly options: StripOptions,
    entry: string,
  ) {
    const { path, fields } = this.snapshot.manifestAbove(entry);
    this.manifest = fields;
    this.#root = existsSync(path) ? dirname(path) : process.cwd();
  }

  /** A path as the option `strip` takes it. */
  spell(path: string): string {
    return relative(this.#root, path)
      .replaceAll(sep, "/")
      .replace(/^(?!\.\.\/)/, "./");
  }

  /** Does its package's `sideEffects` field let a bundler skip it? */
  isDeclaredPure(file: string): boolean {
    const { path, fields } = this.snapshot.manifestAbove(file);
    return !declaresEffects(fields.sideEffects, path, file);
  }

  textOf(path: string): string {
    if (!this.#texts.has(path)) this.#texts.set(path, readText(path).text);
    return this.#texts.get(path)!;
  }

  variantOf(path: string, config: StripConfig | undefined, measures = false): Variant {
    const resolver = this.resolvers.get(config);
    const resolve: VariantOptions["resolve"] = resolver && ((specifier) => resolver.resolve(specifier, path) ?? []);
    try {
      return variantOf(this.textOf(path), path, config, this.snapshot, {
        measures,
        resolve,
        derived: this.#derivedIn(path, config),
      });
    } catch (error) {
      throw error instanceof SourceError ? new UserError(describeWarning(display(path), error)) : error;
    }
  }

  /** Undefined for all but the project's own modules. With no config, it is of the file as it is written. */
  summaryOf(path: string, given: StripConfig | undefined): Summary | undefined {
    if (packageOf(path) || !STRIPPABLE.test(path)) return undefined;
    const summaries = this.#summaries.get(given) ?? this.#summaries.set(given, new Map()).get(given)!;
    if (!summaries.has(path)) summaries.set(path, given ? this.#stripped(path, given) : this.#asWritten(path));
    return summaries.get(path);
  }

  #asWritten(path: string): Summary {
    const variant = this.variantOf(path, undefined);
    const mayHaveSlips = /\bclass\b|data-/.test(this.textOf(path));
    if (mayHaveSlips) {
      this.slips.set(
        path,
        variant.programs.flatMap((program) => findSlips(program, this.options)),
      );
    }
    return summarise(variant, path);
  }

  #stripped(path: string, config: StripConfig): Summary {
    const derived = this.#derivedIn(path, config);
    if (derived.length === 0 && !config.mayChange(path, this.textOf(path))) return this.summaryOf(path, undefined)!;
    const key = JSON.stringify([path, derived, this.#keyOf(path, config)]);
    if (!this.#shared.has(key)) this.#shared.set(key, summarise(this.variantOf(path, config, true), path));
    return this.#shared.get(key)!;
  }

  #derivedIn(path: string, config: StripConfig | undefined): readonly Flag[] {
    const resolver = this.resolvers.get(config);
    // Metro cannot show its compiled modules, so there the user must ask for derived flags.
    if (!config || !resolver || !(config.settings.derive ?? !isNative(resolver.platform))) return [];
    const resolve = (specifier: string, importer: string) => resolver.resolve(specifier, importer)?.[0];
    return derivedFlagsOf(config).importedByFile(path, { snapshot: this.snapshot, resolve, loadsOnFirstUse: false });
  }

  /** Two platforms strip a file alike if it has no marker, and they agree on the flags that it may name and import. */
  #keyOf(path: string, config: StripConfig): string | undefined {
    const text = this.textOf(path);
    const { flags, target, dropList } = config.settingsFor(path, undefined)!;
    if (config.settingsFor(path, text, "markers")) return target;
    const mayName = ({ path: [name], module }: Flag) =>
      name === "default" || text.includes(name!) || (module !== undefined && text.includes("export *"));
    const imports = config.resolvesImports ? this.summaryOf(path, undefined)!.links.specifiers : [];
    const targets = imports.flatMap((specifier) => this.resolvers.get(config)?.resolve(specifier, path) ?? []);
    return JSON.stringify([
      flags.filter(mayName),
      targets.filter((each) => dropList.hasPaths || config.flagFiles.has(each)),
    ]);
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

/** What one platform's build would load. */
export class PlatformBuild {
  readonly graph: ModuleGraph;
  readonly loaded: ReadonlyMap<string, string | undefined>;
  /** The same if nothing were stripped. */
  readonly unstrippedGraph: ModuleGraph;
  readonly unstripped: ReadonlyMap<string, string | undefined>;
  /** What is loaded by more than the bare imports that stripping has left. */
  readonly used: ReadonlyMap<string, string | undefined>;
  readonly #resolver: PlatformResolver;

  constructor(
    readonly platform: string,
    readonly config: StripConfig,
    readonly files: Files,
    entries: readonly string[],
    private readonly progress: Progress,
  ) {
    this.#resolver = new PlatformResolver(platform, files.manifest);
    files.resolvers.set(config, this.#resolver);
    [this.graph, this.unstrippedGraph] = [this.#graphOf(config), this.#graphOf(undefined)];
    [this.loaded, this.unstripped] = [this.graph.reachableFrom(entries), this.unstrippedGraph.reachableFrom(entries)];
    this.used = this.#graphOf(config, (path) => this.leftBareIn(path)).reachableFrom(entries);
  }

  /** For each file, the one whose import is the first to run it. */
  get firstImporters(): ReadonlyMap<string, string | undefined> {
    const first = new Map<string, string | undefined>();
    // The entries come first in `loaded`. What they do not import statically is a root of its own, which loads later.
    const pending = [...this.loaded.keys()].map((path): [string, string | undefined] => [path, undefined]).reverse();
    for (let next = pending.pop(); next; next = pending.pop()) {
      const [path, importer] = next;
      if (first.has(path)) continue;
      first.set(path, importer);
      const specifiers = this.summaryOf(path)?.requests.flatMap((link) => (link.isStatic ? link.specifier : []));
      const imports = specifiers?.flatMap((each) => this.graph.filesOf(each, path)) ?? this.graph.importsOf(path);
      for (const each of imports.reverse()) pending.push([each, path]);
    }
    return first;
  }

  /** The imports of the project's own files that lead nowhere. */
  get unresolved(): { readonly path: string; readonly link: Link }[] {
    return [...this.loaded.keys()].flatMap((path) =>
      (this.summaryOf(path)?.requests ?? []).flatMap((link) =>
        link.isOptional || this.#resolver.resolve(link.specifier, path) ? [] : { path, link },
      ),
    );
  }

  summaryOf(path: string): Summary | undefined {
    return this.files.summaryOf(path, this.config);
  }

  /** The specifiers from which a file took names before stripping, and which it now only loads. */
  leftBareIn(path: string): string[] {
    const summary = this.summaryOf(path);
    if (summary?.code === undefined) return [];
    const written = this.files.summaryOf(path, undefined)!.requests;
    return summary.links.specifiers.filter(
      (specifier) =>
        summary.requests.every((link) => link.specifier !== specifier || link.isBare) &&
        !written.some((link) => link.specifier === specifier && link.isBare),
    );
  }

  #graphOf(config: StripConfig | undefined, skippedIn?: (path: string) => string[]): ModuleGraph {
    let done = 0;
    return new ModuleGraph({
      linksOf: (path) => {
        this.progress.show(`Following the imports for ${this.platform}`, ++done, done);
        const [links, skipped] = [this.files.linksOf(path, config), skippedIn?.(path)];
        return skipped ? { ...links, specifiers: links.specifiers.filter((each) => !skipped.includes(each)) } : links;
      },
      resolve: (specifier, importer) => this.#resolver.resolve(specifier, importer) ?? "missing",
    });
  }
}
