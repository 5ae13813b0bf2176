import { statSync } from "node:fs";
import { dirname, join } from "node:path";
import { escapePath, globSync } from "tinyglobby";
import { OPERATING_SYSTEMS, type StripOptions } from "../../../options";
import { isRelative, isStylesheet, packageOf, resolveIn, DiskSnapshot, type Environment } from "../../../project";
import { describeWarning, SourceError, type Location } from "../../../report";
import { variantOf, type Fault, type Variant } from "../../../transform/platforms";
import { findSlips, type Stripper } from "../../../transform/strip";
import { STRIPPABLE } from "../../../transform/strip-text";
import { display, UserError } from "../errors";
import { readBytes, readText } from "../files";
import type { Progress } from "../terminal";
import { summarise, type Link, type Summary } from "./summary";

const START: Location = { line: 1, column: 1 };
const IN_SCRIPT = /(?:\bfrom|\bimport|\brequire)\s*\(?\s*["']([^"'\n]+)["']/g;
const IN_STYLESHEET = /(?:@import\s+|@use\s+|url\(\s*)["']?~?([^"'()\s;:#]+)(?![\w:])/g;

/** The project's files, each of which is read once, and parsed once if no platform changes it. */
export class Files {
  readonly snapshot = new DiskSnapshot();
  readonly slips = new Map<string, Fault[]>();
  readonly #texts = new Map<string, string>();
  readonly #summaries = new Map<Stripper | undefined, Map<string, Summary>>();
  readonly #scanned = new Map<string, Link[]>();

  constructor(private readonly options: StripOptions) {}

  textOf(path: string): string {
    if (!this.#texts.has(path)) this.#texts.set(path, readText(path).text);
    return this.#texts.get(path)!;
  }

  variantOf(path: string, stripper: Stripper | undefined): Variant {
    try {
      return variantOf(this.textOf(path), path, stripper, this.snapshot);
    } catch (error) {
      throw error instanceof SourceError ? new UserError(describeWarning(display(path), error)) : error;
    }
  }

  /** Undefined for all but the project's own modules. With no stripper, it is of the file as it is written. */
  summaryOf(path: string, given: Stripper | undefined): Summary | undefined {
    if (packageOf(path) || !STRIPPABLE.test(path)) return undefined;
    const stripper = given?.mayChange(path, this.textOf(path)) ? given : undefined;
    const summaries = this.#summaries.get(stripper) ?? this.#summaries.set(stripper, new Map()).get(stripper)!;
    if (!summaries.has(path)) {
      const variant = this.variantOf(path, stripper);
      if (!stripper) {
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
  linksOf(path: string, stripper: Stripper | undefined): readonly Link[] {
    const summary = this.summaryOf(path, stripper);
    if (summary) return summary.links;
    if (!this.#scanned.has(path)) {
      const pattern = isStylesheet(path) ? IN_STYLESHEET : STRIPPABLE.test(path) ? IN_SCRIPT : undefined;
      const found = pattern ? [...readBytes(path).toString().matchAll(pattern)].map(([, specifier]) => specifier!) : [];
      const specifiers = new Set(isStylesheet(path) ? found.flatMap((each) => [each, `./${each}`]) : found);
      this.#scanned.set(
        path,
        [...specifiers].map((specifier) => ({ specifier, location: START, isOptional: true })),
      );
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
export class Build {
  readonly loaded: Set<string>;
  /** What it would load if nothing were stripped. */
  readonly unstripped: Set<string>;
  /** The links of the project's own files that lead nowhere. */
  readonly unresolved: { readonly path: string; readonly link: Link }[] = [];
  readonly #environment: Environment;
  readonly #targets = new Map<string, readonly string[] | undefined>();

  constructor(
    readonly platform: string,
    readonly stripper: Stripper,
    readonly files: Files,
    entries: readonly string[],
    private readonly progress: Progress,
  ) {
    this.#environment = environmentOf(platform);
    this.unstripped = this.#follow(entries, undefined);
    this.loaded = this.#follow(entries, stripper);
  }

  summaryOf(path: string): Summary | undefined {
    return this.files.summaryOf(path, this.stripper);
  }

  /** Undefined if it is not found. */
  resolve(
    { specifier, isPrefix }: Pick<Link, "specifier" | "isPrefix">,
    importer: string,
  ): readonly string[] | undefined {
    const key = `${dirname(importer)}\0${specifier}\0${isPrefix ?? false}`;
    if (!this.#targets.has(key)) {
      const resolved = isPrefix ? undefined : resolveIn(this.#environment, specifier.replace(/\?.*/, ""), importer);
      const targets = !resolved
        ? filesStartingWith(specifier, importer)
        : resolved.kind === "file"
          ? [resolved.path]
          : [];
      this.#targets.set(key, resolved?.kind === "missing" ? undefined : targets);
    }
    return this.#targets.get(key);
  }

  #follow(entries: readonly string[], stripper: Stripper | undefined): Set<string> {
    const reached = new Set(entries);
    let done = 0;
    for (const path of reached) {
      this.progress.show(`Following the imports for ${this.platform}`, done++, reached.size);
      for (const link of this.files.linksOf(path, stripper)) {
        const targets = this.resolve(link, path);
        if (!targets && stripper && !link.isOptional) this.unresolved.push({ path, link });
        for (const target of targets ?? []) reached.add(target);
      }
    }
    return reached;
  }
}

function filesStartingWith(start: string, importer: string): string[] {
  if (!isRelative(start)) return [];
  const cut = start.lastIndexOf("/") + 1;
  const cwd = join(dirname(importer), start.slice(0, cut));
  return globSync(`${escapePath(start.slice(cut))}*`, { cwd, absolute: true, expandDirectories: false });
}

export const sizeOf = (path: string): number => statSync(path).size;
