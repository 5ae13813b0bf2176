import type * as t from "@babel/types";
import { analyze, type Fact } from "../../analysis/effects";
import type { AnnotateSettings } from "../../options";
import type { FileReader } from "../../project";
import { byLocation, describeKept, locate, type Report } from "../../report";
import {
  commentBearers,
  DEFAULT_EXPORT,
  dottedName,
  findDirectEval,
  hasKeepComment,
  nameMakerFor,
  Outline,
  type Unit,
} from "../../syntax";
import type { SourceFile } from "../source-file";
import { Callees } from "./callees";
import { callsToMark, markPure, removeComments } from "./comments";
import { Droppability } from "./droppability";
import { plan, type FileAnalysis, type Plan } from "./plan";
import { Premises } from "./premises";
import { factsToComment, findIndispensable } from "./retention";
import { Rewriter, type Hoistable } from "./rewrite";

export { Droppability } from "./droppability";

const WARNINGS = {
  "direct-eval": "A direct `eval` can use any name, so nothing in this file is annotated.",
  "too-entangled":
    "So many names hold each other's objects that tethering would make the file much larger. It only gets comments.",
};

/** Annotates one file: comments at the start, and wrappers and tethers at the finish. Other plugins may run in between. */
export class Annotator {
  readonly #isOffLimits: boolean;
  #reader: FileReader | undefined;
  #analyzed: FileAnalysis | undefined;
  #premises: Premises | undefined;
  readonly #comments = new Set<t.Comment>();

  constructor(
    private readonly file: SourceFile,
    private readonly settings: AnnotateSettings,
    private readonly openReader: () => FileReader,
    private readonly report: Report,
  ) {
    const directEval = file.mentionsEval ? findDirectEval(file.ast.program) : undefined;
    if (directEval) this.#warn(directEval, "direct-eval");
    this.#isOffLimits = file.isScript || directEval !== undefined;
  }

  start(): void {
    if (!this.#isOffLimits) this.#addComments(this.#outline());
    if (this.#analyzed && this.file.isShared) this.#premises = new Premises(this.#analyzed.analysis);
  }

  /** Returns whether any statement was rewritten. */
  finish(): boolean {
    if (this.file.isShared && !this.#isOffLimits) this.#catchUp();
    this.report.read = this.#reader?.filesRead ?? [];
    if (!this.#analyzed) return false;

    this.report.kept = this.#analyzed.analysis.facts.filter(({ causes }) => causes.length > 0).map(describeKept);
    const hasChanged = this.settings.tether && !this.file.keepsTypes && this.#tether(this.#analyzed);
    this.report.annotated.sort(byLocation);
    return hasChanged;
  }

  /** Brings the analysis up to date with what other plugins have done since the start. */
  #catchUp(): void {
    const { program } = this.file.ast;
    sortAsBabelWill(program);
    const outline = this.#outline();
    const analysis = this.#premises?.carryOverTo(outline);
    if (analysis) {
      this.#analyzed = {
        ...this.#analyzed!,
        analysis,
        droppability: new Droppability(outline),
        callees: new Callees(analysis),
      };
      return;
    }
    // The comments so far rest on the source of a module that will not run.
    if (this.#premises?.hasRedirectedImport(outline)) {
      removeComments(program, this.#comments);
      this.report.annotated = [];
      this.#reader = undefined;
    }
    this.#addComments(outline);
  }

  #outline(): Outline {
    return new Outline(this.file.ast.program, this.file.mentioners);
  }

  #addComments(outline: Outline): void {
    this.#analyzed = this.#analyze(outline);
    if (!this.#analyzed) return;

    for (const fact of factsToComment(this.#analyzed)) {
      for (const call of callsToMark(fact, this.#analyzed.callees)) {
        const name = dottedName((markPure(call) as t.CallExpression).callee) ?? null;
        this.#comments.add(call.leadingComments!.at(-1)!);
        this.report.annotated.push({ location: locate(call), form: "comment", name });
      }
    }
  }

  /** A file with no load-time work is not interpreted at all. */
  #analyze(outline: Outline): FileAnalysis | undefined {
    const droppability = new Droppability(outline);
    const hasWork = (unit: Unit) =>
      unit.kind !== "passive" && (!droppability.isDroppable(unit) || commentBearers(unit).some(hasKeepComment));
    if (!outline.units.some(hasWork)) return undefined;

    const analysis = analyze(outline, { ...this.settings, reader: (this.#reader ??= this.openReader()) });
    const indispensable = this.file.isSkippable ? findIndispensable(analysis) : new Set<Unit>();
    const mayBeFreed = ({ unit, causes, pureCalls }: Fact) =>
      !indispensable.has(unit) && (causes.length === 0 ? hasWork(unit) : pureCalls.length > 0);
    const hidingNames = analysis.hidingNames(analysis.facts.filter(mayBeFreed).map(({ unit }) => unit));
    return { analysis, droppability, callees: new Callees(analysis), indispensable, hidingNames };
  }

  #tether(analyzed: FileAnalysis): boolean {
    const { ast, keepsLines = false, isReserved } = this.file;
    const planned = plan(analyzed, keepsLines);
    if (planned) this.#describe(planned);
    else this.#warn(ast.program, "too-entangled");
    return planned !== undefined && new Rewriter(ast.program, planned, nameMakerFor(ast.program, isReserved)).run();
  }

  #warn(node: t.Node, code: keyof typeof WARNINGS): void {
    this.report.warnings.push({ location: locate(node), code, message: WARNINGS[code] });
  }

  #describe({ entries }: Plan): void {
    const spell = (name: string) => (name === DEFAULT_EXPORT ? "default" : name);
    const wrapper = (node: t.Node, names: readonly string[]) =>
      this.report.annotated.push({
        location: locate(node),
        form: "wrapper",
        name: names.map(spell).join(", ") || null,
      });
    for (const entry of entries) {
      if (entry.kind === "wrapped") wrapper(entry.unit.node, entry.unit.names);
      for (const { unit, owners, outputs } of entry.kind === "step" ? entry.work : []) {
        if (owners.length === 0) wrapper(unit.node, unit.names);
        else this.report.tethered.push({ location: locate(unit.node), owners: outputs.map(spell) });
      }
    }
  }
}

/** A plugin may add `var _temp` below its first use, and ask Babel to lift it at the very end. We must see the final order. */
function sortAsBabelWill(program: t.Program): void {
  const priority = ({ _blockHoist }: Hoistable) => (_blockHoist === true ? 2 : Number(_blockHoist ?? 1));
  const isSorted = program.body.every(
    (statement, at, body) => at === 0 || priority(body[at - 1]!) >= priority(statement),
  );
  if (!isSorted) program.body = program.body.toSorted((a, b) => priority(b) - priority(a));
}
