import type * as t from "@babel/types";
import {
  annotatedWithin,
  commentBearers,
  DEFAULT_EXPORT,
  hasNoSideEffectsComment,
  hoistedVars,
  isReassigned,
  patternNames,
  unwrap,
  Use,
  type Unit,
} from "../../syntax";
import { CommentKeeper, takeHeader } from "./comment-keeper";
import { markPure } from "./comments";
import { mirrorAssignments } from "./copies";
import * as form from "./forms";
import { isAnonymousDefinition, takesItsNameFromVariable, type Plan } from "./plan";
import { releaseVars, replaceTopLevelThis } from "./relocation";
import { unitsOf, type Entry, type Step } from "./schedule";

/** Babel sorts the program's body by this once all plugins are done. */
export type Hoistable = t.Statement & { _blockHoist?: number | boolean };

const isNamedExport = ({ statement }: Unit) => statement.type === "ExportNamedDeclaration";

/** Writes the planned forms into the program. No unit changes its place, but for functions that become `var`s. */
export class Rewriter {
  readonly #body: t.Statement[] = [];
  readonly #exports: t.ExportSpecifier[] = [];
  readonly #stepNames = new Map<Step, string>();
  /** The original statements that are taken apart. */
  readonly #dissolved = new Set<t.Statement>();
  readonly #comments: CommentKeeper;
  readonly #copyNames = new Map<string, string>();
  /** The `var`s of blocks that need no further declaration. */
  readonly #declared: Set<string>;
  /** The entries in the order in which they are written. */
  readonly #order: readonly Entry[];
  #origin: Hoistable | undefined;
  #defaultName: string | undefined;

  constructor(
    private readonly program: t.Program,
    private readonly plan: Plan,
    private readonly freshName: (hint: string) => string,
  ) {
    const { redeclared, hoisting, outline } = plan;
    const changes = (unit: Unit) =>
      unit.names.some((name) => redeclared.has(name)) ||
      hoisting.lowered.has(unit) ||
      this.#exportsRepeatedName(unit) ||
      this.#isIdleUse(unit);
    this.#declared = new Set(outline.units.flatMap(({ names }) => names));
    for (const entry of plan.entries) {
      for (const unit of unitsOf(entry)) {
        if (entry.kind !== "as written" || changes(unit)) this.#dissolved.add(unit.statement);
      }
    }
    this.#order = this.#arrange();
    // A function that moves may land between the declarators of `let a = 1, b = f()`.
    const begun = new Set<t.Statement>();
    let previous: t.Statement | undefined;
    for (const { statement } of this.#order.flatMap(unitsOf)) {
      if (statement !== previous && begun.has(statement)) this.#dissolved.add(statement);
      begun.add((previous = statement));
    }
    this.#comments = new CommentKeeper(this.#dissolved.size > 0 ? program.body : [], this.#dissolved);
  }

  /** Returns whether anything changed. */
  run(): boolean {
    if (this.#dissolved.size === 0) return false;
    this.#prepareCopies();
    const copiesAfter = groupBy(this.plan.hoisting.copied);
    const [opener] = this.#order as [Entry];
    const keepsItsStart = this.#opensFile(opener) && unitsOf(opener)[0]!.statement === this.program.body[0];
    const header = keepsItsStart ? [] : takeHeader(this.program.body[0]!);
    for (const entry of this.#order) {
      this.#emit(entry);
      for (const name of copiesAfter.get(entry) ?? []) {
        this.#body.push(form.variable(this.#copyNames.get(name)!, form.name(this.#spell(name))));
      }
    }

    if (this.#exports.length > 0) this.#body.push(form.exportList(this.#exports));
    this.#exportCopies();
    const [first] = this.#body;
    if (header.length > 0) first!.leadingComments = [...header, ...(first!.leadingComments ?? [])];
    this.program.body = this.#body;
    return true;
  }

  /** esbuild folds only the constants that open a file, so nothing goes above those. */
  #opensFile(entry: Entry): boolean {
    if (entry.kind !== "as written" || this.plan.hoisting.raised.has(entry.unit)) return false;
    return (
      entry.unit.kind === "passive" ||
      entry.unit.kind === "function" ||
      this.plan.droppability.constants.declares(entry.unit)
    );
  }

  #arrange(): Entry[] {
    const { entries, hoisting } = this.plan;
    const isRaised = (entry: Entry) => entry.kind === "as written" && hoisting.raised.has(entry.unit);
    const staying = this.#withLoweredFunctions().filter((entry) => !isRaised(entry));
    const opening = staying.findIndex((entry) => !this.#opensFile(entry));
    return [...staying.slice(0, opening), ...entries.filter(isRaised), ...staying.slice(opening)];
  }

  #mentionsRedeclared({ node }: Unit): boolean {
    const { outline, redeclared } = this.plan;
    return redeclared.size > 0 && [...outline.freeNames(node).keys()].some((name) => redeclared.has(name));
  }

  #isIdleUse(unit: Unit): boolean {
    return (
      unit.kind === "expression" &&
      unit.node.type === "CallExpression" &&
      this.#mentionsRedeclared(unit) &&
      this.plan.droppability.isDroppable(unit)
    );
  }

  /** To webpack, a statement uses all that it mentions, even if it is annotated. An unused `var` does not. */
  #pushIdle(call: t.Expression): void {
    this.#push(form.variable(this.freshName("unused"), call));
  }

  /** Rollup gives importers of `export default a` the name `a` itself. */
  #exportsRepeatedName({ kind, node }: Unit): boolean {
    const value = unwrap(node);
    return kind === "default" && value.type === "Identifier" && this.plan.hoisting.repeated.has(value.name);
  }

  #withLoweredFunctions(): Entry[] {
    const { lowered } = this.plan.hoisting;
    const functionsBefore = groupBy(lowered);
    return this.plan.entries.flatMap((entry) => [
      ...(functionsBefore.get(entry) ?? []).map((unit): Entry => ({ kind: "as written", unit })),
      ...(entry.kind === "as written" && lowered.has(entry.unit) ? [] : [entry]),
    ]);
  }

  #prepareCopies(): void {
    const { outline, hoisting } = this.plan;
    for (const name of hoisting.copied.keys()) {
      this.#copyNames.set(name, this.freshName(name === DEFAULT_EXPORT ? "default" : name));
    }
    if (hoisting.copied.size === 0) return;
    for (const { node, kind } of outline.unitsThatMayMention(hoisting.copied.keys())) {
      for (const [name, uses] of kind === "passive" ? [] : outline.freeNames(node)) {
        if (uses & Use.Captured && isReassigned(uses) && this.#copyNames.has(name)) {
          mirrorAssignments(node, name, this.#copyNames.get(name)!);
        }
      }
    }
    for (const [{ node }, names] of hoisting.early) {
      (node as t.FunctionDeclaration).body.body.unshift(
        ...names.map((name) => form.variable(name, form.name(this.#copyNames.get(name)!))),
      );
    }
  }

  #exportCopies(): void {
    const copies = new Map([...this.#copyNames].map(([name, copy]) => [this.#spell(name), copy]));
    for (const statement of this.#body) {
      if (statement.type !== "ExportNamedDeclaration" || statement.source) continue;
      for (const specifier of statement.specifiers) {
        const copy = specifier.type === "ExportSpecifier" && copies.get(specifier.local.name);
        if (copy) specifier.local = form.name(copy);
      }
    }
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
    if (unit.kind === "expression" && this.#isIdleUse(unit)) return this.#pushIdle(withStatementAnnotation(unit));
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
    if (name === DEFAULT_EXPORT && !isRedeclared && !this.#exportsRepeatedName(unit)) {
      return this.#push({ type: "ExportDefaultDeclaration", declaration: value });
    }
    const declaration = form.variable(this.#spell(name!), value);
    // Bundlers honour `#__NO_SIDE_EFFECTS__` on a function, or on a `const` that holds one.
    if (unit.kind === "function" && commentBearers(unit).some(hasNoSideEffectsComment)) {
      declaration.kind = "const";
      if (unit.node !== unit.statement) declaration.leadingComments = unit.node.leadingComments;
    }
    this.#declare(unit, declaration);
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
    const hasVars = hoistedVars(step.work.map(({ unit }) => unit.statement)).some((name) =>
      step.outputs.includes(name),
    );
    const body = this.#stepBody(step);
    const { unit } = step.work[0]!;
    const declare = (name: string, value: t.Expression) => {
      const declaration = form.variable(this.#spell(name), value);
      if (unit.names.includes(name)) this.#declare(unit, declaration);
      else this.#push(declaration);
    };

    const results = step.outputs.map((name) => form.name(this.#spell(name)));
    if (results.length === 0) {
      const call = form.pureCall(body);
      return step.work.some(({ unit }) => this.#mentionsRedeclared(unit))
        ? this.#pushIdle(call)
        : this.#push(form.statement(call));
    }
    if (results.length === 1 && !step.isFollowed) {
      return declare(step.outputs[0]!, form.pureCall([...body, form.returning(results[0]!)]));
    }

    // `var [a, b] = step` would be kept by every bundler.
    const stepName = this.freshName("step");
    this.#stepNames.set(step, stepName);
    // Rollup follows a name with one declaration through the list and back to itself, and concludes that calling it does nothing.
    const declares = step.work.some(({ unit }) => unit.names.length > 0) || hasVars;
    const list = declares ? form.copyOf(form.array(results)) : form.array(results);
    this.#push(form.variable(stepName, form.pureCall([...body, form.returning(list)])));
    step.outputs.forEach((name, index) => declare(name, form.wrapped(form.itemOf(stepName, index))));
  }

  #stepBody({ work, outputs }: Step): t.Statement[] {
    return work.flatMap(({ unit, fact }, at) => {
      replaceTopLevelThis(unit.node);
      const { shared = [], local = [] } = unit.kind === "statement" ? releaseVars(unit.node, this.plan.scratch) : {};
      // A `var` in a branch that never runs is no output, but must still exist.
      for (const name of shared) {
        if (!outputs.includes(name) && !this.#declared.has(name)) this.#push(form.variable(name));
        this.#declared.add(name);
      }
      // terser turns `({ p = s } = (s = o, o)); return s` into `({ p = s } = o); return s = o`.
      const inner = fact.writesBeforePattern ? form.fenced(this.#asStatement(unit)) : this.#asStatement(unit);
      if (at > 0) this.#comments.handOver(unit.statement, inner);
      return [...local.map((name) => form.variable(name)), inner];
    });
  }
}

function groupBy<Item>(places: ReadonlyMap<Item, Entry>): Map<Entry, Item[]> {
  const groups = new Map<Entry, Item[]>();
  for (const [item, entry] of places) {
    if (!groups.has(entry)) groups.set(entry, []);
    groups.get(entry)!.push(item);
  }
  return groups;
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
