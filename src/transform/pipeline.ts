import type { AnnotateSettings } from "../options";
import type { FileReader } from "../project";
import { createReport, type Location, type Report } from "../report";
import { Annotator } from "./annotate";
import { isRuntimeFree } from "./classify";
import type { SourceFile } from "./source-file";
import { strip, type FileSettings, type StripContext } from "./strip";

/** What the passes are to do with one file. */
export interface Job {
  readonly filename: string | undefined;
  readonly strip?: (StripContext & { readonly settings: FileSettings }) | undefined;
  readonly annotate?: { readonly settings: AnnotateSettings; readonly reader: () => FileReader } | undefined;
}

/**
 * The passes over one file, in their order. Each returns whether it has changed the tree.
 * Babel runs other plugins between them. Every other host calls `runAll`.
 */
export class Pipeline {
  readonly report: Report;
  readonly #isDebugged = process.env.DEBUG?.split(/[\s,]+/).includes("shakedown");
  #annotator: Annotator | undefined;

  constructor(private readonly job: Job) {
    this.report = createReport(job.filename);
  }

  runAll(file: SourceFile): boolean {
    return [this.strip(file), this.annotate(file), this.classify(file), this.tether()].includes(true);
  }

  strip(file: SourceFile): boolean {
    if (!this.job.strip) return false;
    const { hasChanged, stripped, warnings } = strip(file, this.job.strip, this.job.strip.settings);
    this.report.stripped = stripped;
    this.report.warnings.push(...warnings);
    this.#debug("strip", () => stripped.map(({ location, kind, name }) => [location, `${kind} ${name ?? ""}`]));
    return hasChanged;
  }

  annotate(file: SourceFile): boolean {
    if (!this.job.annotate) return false;
    this.#annotator = new Annotator(file, this.job.annotate.settings, this.job.annotate.reader, this.report);
    this.#annotator.start();
    this.#debug("annotate", () =>
      this.report.annotated.map(({ location, name }) => [location, `${name ?? "a call"} is pure`]),
    );
    return this.report.annotated.length > 0;
  }

  classify(file: SourceFile): false {
    this.report.runtimeFree = isRuntimeFree(file);
    this.#debug("classify", () => [
      [{ line: 1, column: 1 }, this.report.runtimeFree ? "runtime-free" : "has runtime code"],
    ]);
    return false;
  }

  tether(): boolean {
    const hasChanged = this.#annotator?.finish() ?? false;
    const { annotated, tethered, kept } = this.report;
    this.#debug("tether", () => [
      ...annotated.flatMap(({ location, form, name }): Line[] =>
        form === "wrapper" ? [[location, `wrapped ${name ?? ""}`]] : [],
      ),
      ...tethered.map(({ location, owners }): Line => [location, `tethered to ${owners.join(", ")}`]),
      ...kept.flatMap(({ location, code, message, chain, cause }): Line[] => [
        [location, `kept (${code}). ${message}`],
        ...chain.map((call): Line => [call.location, `  calls ${call.name ?? "a function"}`]),
        [cause, "  is the cause"],
      ]),
    ]);
    return hasChanged;
  }

  #debug(pass: string, conclusions: () => Line[]): void {
    if (!this.#isDebugged) return;
    for (const [{ file = this.job.filename ?? "unknown", line, column }, text] of conclusions()) {
      console.error(`shakedown:${pass} ${file}:${line}:${column} ${text}`.trimEnd());
    }
  }
}

type Line = readonly [Location, string];
