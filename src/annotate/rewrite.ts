import type * as t from "@babel/types";
import { annotatedWithin, DEFAULT_EXPORT, patternNames, type Unit } from "../effects";
import { CommentKeeper, takeHeader } from "./comment-keeper";
import { markPure } from "./comments";
import * as form from "./forms";
import { isAnonymousDefinition, takesItsNameFromVariable, type Plan } from "./plan";
import { releaseVars, replaceTopLevelThis } from "./relocation";
import type { Entry, Step } from "./schedule";

/** Babel sorts the program's body by this once all plugins are done. */
export type Hoistable = t.Statement & { _blockHoist?: number | boolean };

const unitsOf = (entry: Entry): Unit[] =>
  entry.kind === "step" ? entry.work.map(({ unit }) => unit) : entry.kind === "follower" ? [] : [entry.unit];
const isNamedExport = ({ statement }: Unit) => statement.type === "ExportNamedDeclaration";

/** Writes the planned forms into the program. No unit changes its place, but for functions that become `var`s. */
export class Rewriter {
  readonly #body: t.Statement[] = [];
  readonly #exports: t.ExportSpecifier[] = [];
  readonly #stepNames = new Map<Step, string>();
  /** The original statements that are taken apart. */
  readonly #dissolved = new Set<t.Statement>();
  readonly #comments: CommentKeeper;
  #origin: Hoistable | undefined;
  #defaultName: string | undefined;

  constructor(
    private readonly program: t.Program,
    private readonly plan: Plan,
    private readonly freshName: (hint: string) => string,
  ) {
    const changes = (unit: Unit) => unit.names.some((name) => plan.redeclared.has(name));
    for (const entry of plan.entries) {
      for (const unit of unitsOf(entry)) {
        if (entry.kind !== "as written" || changes(unit)) this.#dissolved.add(unit.statement);
      }
    }
    this.#comments = new CommentKeeper(this.#dissolved.size > 0 ? program.body : [], this.#dissolved);
  }

  /** Returns whether anything changed. */
  run(): boolean {
    if (this.#dissolved.size === 0) return false;
    const { entries, droppability } = this.plan;
    const isMoved = (entry: Entry) =>
      entry.kind === "as written" && entry.unit.kind === "function" && this.#dissolved.has(entry.unit.statement);
    // esbuild folds only the constants that open a file, so nothing goes above those.
    const opensFile = (entry: Entry) =>
      entry.kind === "as written" &&
      (entry.unit.kind === "passive" || entry.unit.kind === "function" || droppability.constants.declares(entry.unit));
    const staying = entries.filter((entry) => !isMoved(entry));
    const opening = staying.findIndex((entry) => !opensFile(entry));
    const keepsItsStart = opening > 0 && unitsOf(staying[0]!)[0]?.statement === this.program.body[0];
    const header = keepsItsStart ? [] : takeHeader(this.program.body[0]!);
    for (const entry of [...staying.slice(0, opening), ...entries.filter(isMoved), ...staying.slice(opening)]) {
      this.#emit(entry);
    }

    if (this.#exports.length > 0) this.#body.push(form.exportList(this.#exports));
    const [first] = this.#body;
    if (header.length > 0) first!.leadingComments = [...header, ...(first!.leadingComments ?? [])];
    this.program.body = this.#body;
    return true;
  }

  #push(statement: Hoistable): void {
    const origin = this.#origin;
    if (origin?._blockHoist !== undefined) statement._blockHoist = origin._blockHoist;
    if (origin) this.#comments.handOver(origin, statement);
    this.#body.push(statement);
  }

  #emit(entry: Entry): void {
    if (entry.kind === "follower") {
      const alias = this.#spell(entry.alias);
      const signs = entry.steps.map((step): t.Expression => form.lengthOf(this.#stepNames.get(step)!));
      return this.#push(form.variable(alias, form.wrapped(form.and(signs.reduce(form.and), form.name(alias)))));
    }
    const unit = unitsOf(entry)[0]!;
    const isSameStatement = this.#origin === unit.statement;
    this.#origin = unit.statement;
    if (entry.kind === "step") return this.#emitStep(entry);
    if (this.#dissolved.has(unit.statement)) return this.#emitUnit(unit, entry.kind === "wrapped");
    if (!isSameStatement) this.#push(unit.statement);
  }

  #spell(name: string): string {
    return name === DEFAULT_EXPORT ? (this.#defaultName ??= this.freshName("default")) : name;
  }

  /** Declares a name for the first time, and exports it as the unit did. */
  #declare(unit: Unit, declaration: t.VariableDeclaration): void {
    declaration.loc = unit.node.loc;
    const [{ id }] = declaration.declarations as [t.VariableDeclarator];
    const locals = patternNames(id);
    // esbuild drops every declaration of `a` in `export var a = 1; var a = 2;`, so a redeclared name is exported by a list.
    const isInline = isNamedExport(unit) && !unit.names.some((name) => this.plan.redeclared.has(name));
    this.#push(isInline ? form.exported(declaration) : declaration);
    if (unit.statement.type === "ExportDefaultDeclaration") {
      this.#exports.push(form.exportSpecifier(locals[0]!, "default"));
    } else if (isNamedExport(unit) && !isInline) {
      for (const local of locals) this.#exports.push(form.exportSpecifier(local, local));
    }
  }

  #emitUnit(unit: Unit, isWrapped: boolean): void {
    const isRedeclared = unit.names.some((name) => this.plan.redeclared.has(name));
    if (unit.kind === "expression" || unit.kind === "statement" || unit.kind === "passive") {
      return this.#push(this.#asStatement(unit));
    }
    if (isWrapped) replaceTopLevelThis(unit.node);

    if (unit.kind === "declarator") {
      const { node, declaration } = unit;
      if (isWrapped) {
        node.init = form.wrapped(
          takesItsNameFromVariable(unit) ? form.assignment(form.name(unit.names[0]!), node.init!) : node.init!,
        );
      }
      return this.#declare(unit, form.declaration(isRedeclared ? "var" : declaration.kind, [node]));
    }
    const [name] = unit.names;
    const value = isWrapped ? form.wrapped(valueOf(unit)) : valueOf(unit);
    if (name === DEFAULT_EXPORT && !isRedeclared) {
      return this.#push({ type: "ExportDefaultDeclaration", declaration: value });
    }
    this.#declare(unit, form.variable(this.#spell(name!), value));
  }

  /** The unit as a statement that declares nothing. */
  #asStatement(unit: Unit): t.Statement {
    switch (unit.kind) {
      case "statement":
      case "passive":
        return unit.node;
      case "expression":
        return { ...form.statement(withStatementAnnotation(unit)), loc: unit.node.loc };
      case "declarator":
        return {
          ...form.statement(form.assignment(unit.node.id, unit.node.init ?? form.voidZero())),
          loc: unit.node.loc,
        };
      default:
        return {
          ...form.statement(form.assignment(form.name(this.#spell(unit.names[0]!)), valueOf(unit))),
          loc: unit.node.loc,
        };
    }
  }

  #emitStep(step: Step): void {
    const body = this.#stepBody(step);
    const { unit } = step.work[0]!;
    const declare = (name: string, value: t.Expression) => {
      const declaration = form.variable(this.#spell(name), value);
      if (unit.names.includes(name)) this.#declare(unit, declaration);
      else this.#push(declaration);
    };

    const results = step.outputs.map((name) => form.name(this.#spell(name)));
    if (results.length === 0) return this.#push(form.statement(form.pureCall(body)));
    if (results.length === 1 && !step.isFollowed) {
      return declare(step.outputs[0]!, form.pureCall([...body, form.returning(results[0]!)]));
    }

    // `var [a, b] = step` would be kept by every bundler.
    const stepName = this.freshName("step");
    this.#stepNames.set(step, stepName);
    this.#push(form.variable(stepName, form.pureCall([...body, form.returning(form.array(results))])));
    step.outputs.forEach((name, index) => declare(name, form.wrapped(form.itemOf(stepName, index))));
  }

  #stepBody({ work, outputs }: Step): t.Statement[] {
    return work.flatMap(({ unit, fact }, at) => {
      replaceTopLevelThis(unit.node);
      const { shared = [], local = [] } = unit.kind === "statement" ? releaseVars(unit.node, this.plan.scratch) : {};
      // A `var` in a branch that never runs is no output, but must still exist.
      for (const name of shared) if (!outputs.includes(name)) this.#push(form.variable(name));
      // terser turns `({ p = s } = (s = o, o)); return s` into `({ p = s } = o); return s = o`.
      const inner = fact.writesBeforePattern ? form.fenced(this.#asStatement(unit)) : this.#asStatement(unit);
      if (at > 0) this.#comments.handOver(unit.statement, inner);
      return [...local.map((name) => form.variable(name)), inner];
    });
  }
}

/** The value that a class, a function or a default export gives its name. */
function valueOf({ node, names }: Unit): t.Expression {
  // Without an id the function gets its name from the `var`, and stays free to reassign it.
  if (node.type === "FunctionDeclaration") {
    return { ...node, type: "FunctionExpression", id: null, leadingComments: null, trailingComments: null };
  }
  const value =
    node.type === "ClassDeclaration"
      ? { ...node, type: "ClassExpression" as const, leadingComments: null, trailingComments: null }
      : (node as t.Expression);
  return names[0] === DEFAULT_EXPORT && isAnonymousDefinition(value) ? form.namedDefault(value) : value;
}

/** Moves the annotation that the parser gave to a statement onto the call that it was meant for. */
function withStatementAnnotation({ node, statement }: Unit & { kind: "expression" }): t.Expression {
  return annotatedWithin(statement) === node ? markPure(node) : node;
}
