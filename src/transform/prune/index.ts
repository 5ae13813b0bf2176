import { parse } from "@babel/parser";
import type * as t from "@babel/types";
import { MagicString } from "magic-string";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, posix, resolve } from "node:path";
import { usesStrict, walk } from "../../syntax";
import { LIMITS } from "../../analysis/effects";
import { findLiveness, UnknownSyntax, type Liveness, type Region, type Site } from "../../analysis/liveness";
import { DiskSnapshot } from "../../project";
import { annotateSettings, type AppOptions, type BundlerOptions } from "../../options";
import { ChunkFacts, type SourceChunk } from "./facts";
import { Origins, type Provenance } from "./origins";
import { renderPage } from "./page";
import { removeFromText } from "./removal";
import { bytesOf, describe, type AppReport } from "./report";
import { addTraces } from "./trace";

export { keptUnits } from "./kept-units";
export type { Provenance, Span } from "./origins";
export { removeFromText } from "./removal";
export { addTraces } from "./trace";
export type { AppReport, KeptMember, ReportedMember } from "./report";

/** A chunk as the bundler has linked it, and not yet minified it. */
export interface Chunk {
  /** Its file's name, with `/` between folders, by which the other chunks import it. */
  readonly name: string;
  readonly code: string;
  readonly isModule: boolean;
  /** It is an entry, or the target of an `import()`. */
  readonly isLoadedDirectly: boolean;
  /** Only asked for when there is a report to make. */
  readonly provenance: () => Provenance;
}

export interface Application {
  readonly chunks: readonly Chunk[];
  readonly root: string;
  readonly outputFolder: string;
  /** Why code outside the build may use what is in it, if it may. */
  readonly openBecause?: string | undefined;
  /** Under webpack, the ids of the modules that only stand for external ones. */
  readonly externalIds?: ReadonlySet<string | number> | undefined;
  /** For a host that takes the dead code out of the sources, and cannot do so for all of it. */
  readonly mayRemove?: (site: Site, program: t.Program) => boolean;
}

export interface Outcome {
  readonly liveness: Liveness;
  /** The new text of each chunk that changed. */
  readonly edits: ReadonlyMap<string, MagicString>;
  readonly warnings: readonly string[];
  /** The line for the end of the build. */
  readonly summary: string;
}

class Refusal extends Error {}

/** Removes what a whole application does not need from its chunks, and delivers the reports that the options ask for. */
export function shakeApplication(application: Application, options: BundlerOptions<AppReport>): Outcome {
  const app: AppOptions = typeof options.app === "object" ? options.app : {};
  const warnings: string[] = [];
  if (app.members && application.openBecause) {
    warnings.push(
      `No members were removed, because ${application.openBecause}, so code outside the build may call any of them.`,
    );
  }

  const edits = new Map<string, MagicString>();
  let liveness: Liveness;
  try {
    const chunks = parseChunks(application);
    liveness = search(application, chunks, options, app);
    for (const chunk of chunks) edit(chunk, liveness, app, edits);
  } catch (error) {
    warnings.push(`The chunks were left as they are, because ${excuseFor(error)}.`);
    edits.clear();
    liveness = { dead: [], members: [] };
  }

  const codes = new Map(application.chunks.map(({ name, code }) => [name, code]));
  const bytes = [...codes.values()].reduce((sum, code) => sum + Buffer.byteLength(code), 0);
  const removedBytes = liveness.dead.reduce((sum, region) => sum + bytesOf(codes.get(region.chunk)!, region), 0);
  const summary = summarise(bytes, removedBytes, liveness, app);
  if (options.onReport ?? app.report) {
    const traced = new Map(
      application.chunks.map(({ name, code, provenance }) => [
        name,
        { code, origins: new Origins(name, code, provenance()) },
      ]),
    );
    const report = { bytes, removedBytes, ...describe(traced, liveness, application.root), warnings };
    options.onReport?.(report);
    if (app.report) writePage(resolve(application.root, app.report), renderPage(summary, report));
  }
  return { liveness, edits, warnings, summary };
}

function excuseFor(error: unknown): string {
  if (error instanceof Refusal) return error.message;
  if (error instanceof UnknownSyntax) return `they hold syntax that the analysis does not follow (${error.message})`;
  if (error instanceof RangeError) return "they nest too deeply";
  throw error;
}

function parseChunks({ chunks, outputFolder }: Application): SourceChunk[] {
  const length = chunks.reduce((sum, { code }) => sum + code.length, 0);
  if (length > LIMITS.applicationLength) {
    throw new Refusal(`they hold ${length} characters, and the limit is ${LIMITS.applicationLength}`);
  }
  return chunks.map((chunk) => {
    const { name, code, isModule } = chunk;
    try {
      const { program } = parse(code, {
        sourceType: isModule ? "module" : "script",
        allowReturnOutsideFunction: true,
        plugins: ["deprecatedImportAssert"],
      });
      // Lines and columns take much of the tree's memory, and offsets say the same.
      walk(program, (node) => void (node.loc = null));
      return { ...chunk, path: resolve(outputFolder, name), program, isStrict: isModule || usesStrict(program) };
    } catch (error) {
      throw error instanceof SyntaxError ? new Refusal(`${name} cannot be parsed: ${error.message}`) : error;
    }
  });
}

function search(
  application: Application,
  chunks: readonly SourceChunk[],
  options: BundlerOptions<AppReport>,
  app: AppOptions,
): Liveness {
  const snapshot = new DiskSnapshot(chunks.map(({ path, code }) => [path, code]));
  const settings = annotateSettings(options);
  const facts = new Map(chunks.map((chunk) => [chunk.name, new ChunkFacts(chunk, settings, snapshot)]));
  const chunkAt = (specifier: t.Node, importer: string) => {
    const text =
      specifier.type === "StringLiteral"
        ? specifier.value
        : specifier.type === "TemplateLiteral" && specifier.quasis.length === 1
          ? specifier.quasis[0]!.value.raw
          : "";
    const name = posix.join(posix.dirname(importer), text);
    return text.startsWith(".") && facts.has(name) ? name : undefined;
  };
  const programs = new Map(chunks.map(({ name, program }) => [name, program]));
  return findLiveness(chunks, {
    mayRemove: (site) => application.mayRemove?.(site, programs.get(site.chunk)!) ?? true,
    removesMembers: Boolean(app.members) && !application.openBecause,
    keep: app.keep ?? [],
    externalIds: application.externalIds,
    chunkAt,
    analysisOf: (chunk, body, isOuterName) => facts.get(chunk)!.of(body, isOuterName),
  });
}

function edit(
  { name, code, program }: SourceChunk,
  { dead, members }: Liveness,
  { trace }: AppOptions,
  edits: Map<string, MagicString>,
): void {
  const isDeadHere = ({ chunk, isLive }: Region) => chunk === name && !isLive;
  const [traced, removed] = trace
    ? [members.filter(isDeadHere), []]
    : [[], dead.filter(isDeadHere).map(({ node }) => node)];
  if (traced.length + removed.length === 0) return;
  const text = new MagicString(code);
  if (trace) addTraces(text, traced);
  else removeFromText(text, program, removed);
  edits.set(name, text);
}

function summarise(bytes: number, removedBytes: number, { members }: Liveness, { trace }: AppOptions): string {
  const kilobytes = (amount: number) => `${(amount / 1000).toFixed(1)} kB`;
  const count = members.filter(({ isLive }) => !isLive).length;
  return `${trace ? "Would remove" : "Removed"} ${kilobytes(removedBytes)} of ${kilobytes(bytes)} before minifying, with ${count} member${count === 1 ? "" : "s"}.`;
}

function writePage(path: string, page: string): void {
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, page);
  } catch (error) {
    throw new Error(`babel-plugin-shakedown: cannot write ${path}. Set \`app.report\` to a file that can be written.`, {
      cause: error,
    });
  }
}
