import type { BabelFile } from "@babel/core";
import type * as t from "@babel/types";
import {
  analyze,
  commentBearers,
  DEFAULT_EXPORT,
  dottedName,
  hasKeepComment,
  Outline,
  type Analysis,
} from "../effects";
import type { AnnotateSettings } from "../options";
import { byLocation, describeKept, locate, type Report } from "../report";
import { findDirectEval, hasOtherPlugins, isScript, keepsTypes } from "../source-file";
import { callsToMark, markPure } from "./comments";
import { Inertness } from "./inertness";
import { plan, type Plan } from "./plan";
import { Rewriter, type Hoistable } from "./rewrite";

export { keepAnnotationsInOutput } from "./comments";
export { Inertness } from "./inertness";

/** The annotate pass over one file: comments as the traversal enters it, wrappers and tethers as it leaves. */
export class Annotator {
  readonly #program: t.Program;
  readonly #isOffLimits: boolean;
  #analysis: Analysis | undefined;

  constructor(
    private readonly file: BabelFile,
    private readonly settings: AnnotateSettings,
    private readonly report: Report,
  ) {
    this.#program = file.ast.program;
    const directEval = findDirectEval(file);
    if (directEval)
      report.warnings.push({
        location: locate(directEval),
        code: "direct-eval",
        message: "A direct `eval` can use any name, so nothing in this file is annotated.",
      });
    this.#isOffLimits = isScript(file) || directEval !== undefined;
  }

  addComments(): void {
    if (this.#isOffLimits) return;
    this.#analysis = this.#analyze();
    for (const call of this.#analysis?.facts.flatMap(callsToMark) ?? []) {
      markPure(call);
      this.report.annotated.push({
        location: locate(call),
        form: "comment",
        name: dottedName((call as t.CallExpression).callee) ?? null,
      });
    }
  }

  /** `isObserved` says that the user's callbacks may change the tree or look at its scope. */
  finish({ isObserved }: { isObserved: boolean }): void {
    if (this.#isOffLimits) return;
    const isShared = isObserved || hasOtherPlugins(this.file);
    if (isShared) {
      sortAsBabelWill(this.#program);
      this.addComments();
    }
    if (!this.#analysis) return;

    this.report.kept = this.#analysis.facts.filter(({ causes }) => causes.length > 0).map(describeKept);
    const hasChanged = this.settings.tether && !keepsTypes(this.file) && this.#tether(this.#analysis);
    this.report.annotated.sort(byLocation);
    if (hasChanged && isShared) this.file.scope.crawl();
  }

  /** A file with no load-time work is not interpreted at all. */
  #analyze(): Analysis | undefined {
    const outline = new Outline(this.#program);
    const inertness = new Inertness(outline);
    const hasWork = outline.units.some(
      (unit) => !inertness.isInert(unit) || (unit.kind !== "passive" && commentBearers(unit).some(hasKeepComment)),
    );
    return hasWork ? analyze(outline, this.settings) : undefined;
  }

  #tether(analysis: Analysis): boolean {
    const planned = plan(analysis);
    if (!planned) {
      const message =
        "So many names hold each other's objects that tethering would make the file much larger. It only gets comments.";
      this.report.warnings.push({ location: locate(this.#program), code: "too-entangled", message });
      return false;
    }
    this.#describe(planned);
    return new Rewriter(this.#program, planned, this.#nameMaker()).run();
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

  /** Babel's `generateUid` counts up from 1 each time, which is quadratic. */
  #nameMaker(): (hint: string) => string {
    const { scope } = this.file;
    const counts = new Map<string, number>();
    return (hint) => {
      for (let count = counts.get(hint) ?? 1; ; count++) {
        const name = `_${hint}${count > 1 ? count : ""}`;
        if (scope.hasReference(name) || scope.hasGlobal(name) || scope.hasUid(name) || scope.hasOwnBinding(name))
          continue;
        counts.set(hint, count + 1);
        return name;
      }
    };
  }
}

/** Plugins ask for helpers and temporaries to be lifted, which Babel does last. The order is part of the meaning. */
function sortAsBabelWill(program: t.Program): void {
  const priority = ({ _blockHoist }: Hoistable) => (_blockHoist === true ? 2 : Number(_blockHoist ?? 1));
  const isSorted = program.body.every(
    (statement, at, body) => at === 0 || priority(body[at - 1]!) >= priority(statement),
  );
  if (!isSorted) program.body = program.body.toSorted((a, b) => priority(b) - priority(a));
}
