import type * as t from "@babel/types";
import { MagicString } from "magic-string";
import { UnknownSyntax, type Liveness, type Region, type Site } from "../../analysis/liveness";
import type { AppOptions, PruneTask } from "../../options";
import { whyHeapIsTooSmall } from "../size-limit";
import { deliverReport } from "./delivery";
import type { SourceChunk } from "./facts";
import type { Provenance } from "./origins";
import { removeFromText } from "./removal";
import type { AppReport } from "./report";
import { parseChunks, Refusal, search } from "./search";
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

/** Removes what a whole application does not need from its chunks, and delivers the reports that the options ask for. */
export function pruneApplication(application: Application, app: PruneTask<AppReport>): Outcome {
  const warnings: string[] = [];
  const edits = new Map<string, MagicString>();
  let liveness: Liveness;
  try {
    const chunks = parseChunks(application);
    const excuse = app.members && whyMembersStay(application);
    if (excuse) warnings.push(`No members were removed, because ${excuse}.`);
    liveness = search(application, chunks, excuse ? { ...app, members: false } : app);
    for (const chunk of chunks) edit(chunk, liveness, app, edits);
  } catch (error) {
    warnings.push(`The chunks were left as they are, because ${excuseFor(error)}.`);
    edits.clear();
    liveness = { dead: [], members: [] };
  }

  return { liveness, edits, warnings, summary: deliverReport(application, liveness, warnings, app) };
}

function whyMembersStay({ openBecause, chunks }: Application): string | undefined {
  const texts = chunks.map(({ code }) => code);
  return openBecause
    ? `${openBecause}, so code outside the build may call any of them`
    : whyHeapIsTooSmall(texts, "members");
}

function excuseFor(error: unknown): string {
  if (error instanceof Refusal) return error.message;
  if (error instanceof UnknownSyntax) return `they hold syntax that the analysis does not follow (${error.message})`;
  if (error instanceof RangeError) return "they nest too deeply";
  throw error;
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
