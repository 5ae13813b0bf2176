import type { BabelFile } from "@babel/core";
import type * as t from "@babel/types";
import { directEvalIn, isScript, keepsTypes, mayUseScopeLater, mentionersIn, nameMakerFor } from "../babel-file";
import { analyze, commentBearers, DEFAULT_EXPORT, dottedName, hasKeepComment, Outline, type Unit } from "../effects";
import type { FileReader } from "../modules";
import type { AnnotateSettings } from "../options";
import { byLocation, describeKept, locate, type Report } from "../report";
import { Callees } from "./callees";
import { callsToMark, markPure } from "./comments";
import { Droppability } from "./droppability";
import { imprintOf, isUnchanged, type Imprint } from "./imprint";
import { plan, type FileAnalysis, type Plan } from "./plan";
import { factsToComment } from "./retention";
import { Rewriter, type Hoistable } from "./rewrite";

export { keepAnnotationsInOutput } from "./comments";
export { Droppability } from "./droppability";

const WARNINGS = {
  "direct-eval": "A direct `eval` can use any name, so nothing in this file is annotated.",
  "too-entangled":
    "So many names hold each other's objects that tethering would make the file much larger. It only gets comments.",
};

/** The annotate pass over one file: comments as the traversal enters it, wrappers and tethers as it leaves. */
export class Annotator {
  readonly #isOffLimits: boolean;
  #analyzed: FileAnalysis | undefined;
  /** The tree that was analysed. While it stays the same, so does the analysis. */
  #imprint: Imprint | undefined;

  constructor(
    private readonly file: BabelFile,
    private readonly settings: AnnotateSettings,
    private readonly reader: FileReader,
    private readonly report: Report,
    /** Other plugins, or the user's callbacks, may change the tree or look at its scope. */
    private readonly isShared: boolean,
  ) {
    const directEval = directEvalIn(file);
    if (directEval) this.#warn(directEval, "direct-eval");
    this.#isOffLimits = isScript(file) || directEval !== undefined;
  }

  addComments(): void {
    this.#analyzed = this.#isOffLimits ? undefined : this.#analyze();
    if (!this.#analyzed) return;

    const { analysis, callees } = this.#analyzed;
    for (const fact of factsToComment(analysis)) {
      for (const call of callsToMark(fact, callees)) {
        const name = dottedName((markPure(call) as t.CallExpression).callee) ?? null;
        this.report.annotated.push({ location: locate(call), form: "comment", name });
      }
    }
  }

  /** Other plugins get the tree next. */
  handOver(): void {
    if (this.#analyzed) this.#imprint = imprintOf(this.file.ast.program);
  }

  finish(): void {
    if (this.isShared && !this.#isOffLimits) {
      sortAsBabelWill(this.file.ast.program);
      if (!this.#imprint || !isUnchanged(this.#imprint)) this.addComments();
    }
    this.report.read = this.reader.filesRead;
    if (!this.#analyzed) return;

    this.report.kept = this.#analyzed.analysis.facts.filter(({ causes }) => causes.length > 0).map(describeKept);
    const hasChanged = this.settings.tether && !keepsTypes(this.file) && this.#tether(this.#analyzed);
    this.report.annotated.sort(byLocation);
    if (hasChanged && this.isShared && mayUseScopeLater(this.file)) this.file.scope.crawl();
  }

  /** A file with no load-time work is not interpreted at all. */
  #analyze(): FileAnalysis | undefined {
    const outline = new Outline(this.file.ast.program, this.isShared ? undefined : mentionersIn(this.file));
    const droppability = new Droppability(outline);
    const hasWork = (unit: Unit) =>
      unit.kind !== "passive" && (!droppability.isDroppable(unit) || commentBearers(unit).some(hasKeepComment));
    if (!outline.units.some(hasWork)) return undefined;

    const analysis = analyze(outline, { ...this.settings, reader: this.reader });
    return { analysis, droppability, callees: new Callees(analysis) };
  }

  #tether(analyzed: FileAnalysis): boolean {
    const { program } = this.file.ast;
    const planned = plan(analyzed, Boolean(this.file.opts.generatorOpts?.retainLines));
    if (planned) this.#describe(planned);
    else this.#warn(program, "too-entangled");
    return planned !== undefined && new Rewriter(program, planned, nameMakerFor(this.file)).run();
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
