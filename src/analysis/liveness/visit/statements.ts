import type * as t from "@babel/types";
import {
  declarationOf,
  declaredNames,
  DEFAULT_EXPORT,
  freeNames,
  hoistedVars,
  isFunction,
  isVar,
  patternNames,
  type Unit,
} from "../../../syntax";
import type { Fact } from "../../effects";
import { NeededUsers } from "../../needs";
import { give, itemsOf, keysOf } from "../access";
import { ANYTHING, NOTHING, OUTSIDE, type PointsToSet } from "../points-to";
import { siteOf, type Graph } from "../graph";
import type { Scope } from "../scopes";
import { Escape } from "../allocations";
import { visitClass } from "./classes";
import { awaited, evaluate, evaluateNamed } from "./expressions";
import { visitFunction } from "./functions";
import { visitDiscarded } from "./members";
import { declareNamespace } from "./namespaces";
import { bind, initialize } from "./patterns";

function declareLexical(statements: readonly t.Statement[], scope: Scope): Scope {
  for (const statement of statements) {
    const node = declarationOf(statement);
    const declare = (name: string, initial: t.Node | null | undefined) => {
      const variable = scope.declare(name);
      variable.initial = variable.initial === undefined ? (initial ?? null) : null;
    };
    if (node.type !== "VariableDeclaration") for (const name of declaredNames(node)) declare(name, node);
    else if (!isVar(node)) {
      for (const { id, init } of node.declarations) {
        for (const name of patternNames(id)) declare(name, id.type === "Identifier" ? init : null);
      }
    }
  }
  return scope;
}

/** Declares all that a function's body, or a chunk, declares. */
export function hoist(statements: readonly t.Statement[], scope: Scope): void {
  for (const name of hoistedVars(statements)) scope.declare(name);
  for (const node of statements.map(declarationOf).filter(isVar)) {
    for (const { id, init } of node.declarations) {
      const variable = id.type === "Identifier" ? scope.declare(id.name) : undefined;
      if (variable) variable.initial = variable.initial === undefined ? (init ?? null) : null;
    }
  }
  declareLexical(statements, scope);
}

/** Visits a chunk or a function's body, once its names are hoisted. */
export function visitBody(g: Graph, body: t.Program | t.BlockStatement, scope: Scope): void {
  const analysis = g.settings.analysisOf(scope.chunk.name, body, (name) => scope.find(name) !== undefined);
  if (!analysis) return body.body.forEach((statement) => visit(g, statement, scope, true));
  const namespaces = new Map(analysis.facts.flatMap((fact) => declareNamespace(g, fact, scope)));
  const { users } = new NeededUsers(analysis.outline, analysis.facts).addAll(analysis.hidingNames([]));
  for (const fact of analysis.facts) {
    const run = namespaces.get(fact) ?? (() => visitUnitNode(g, fact.unit, scope));
    if (users.has(fact)) run();
    else visitUnit(g, fact, scope, run);
  }
}

/** A unit with no effect on the outside is needed only if one of the names that it declares or changes is. */
function visitUnit(g: Graph, fact: Fact, scope: Scope, run: () => void): void {
  const { unit, causes, assigned, mutated } = fact;
  const nested = unit.kind === "statement" ? hoistedVars([unit.node]) : [];
  const outputs = [...unit.names, ...assigned, ...mutated, ...nested];
  // `element.offsetTop;` is there to force a layout, and has survived the bundler for that reason.
  const isBareRead =
    outputs.length === 0 && unit.kind === "expression" && !/^(Call|New)Expression$/.test(unit.node.type);
  if (causes.length > 0 || isBareRead || unit.kind === "passive" || unit.statement.type.startsWith("Export")) run();
  else {
    g.defer(
      siteOf(unit.node, scope),
      outputs.flatMap((name) => scope.variables.get(name)?.needed ?? []),
      run,
    );
  }
}

function visitUnitNode(g: Graph, unit: Unit, scope: Scope): void {
  if (unit.kind === "declarator") visitDeclarator(g, unit.node, scope);
  else if (unit.kind === "expression") visitDiscarded(g, unit.node, scope);
  else visit(g, unit.statement.type === "ExportDefaultDeclaration" ? unit.statement : unit.node, scope);
}

function visitDeclarator(g: Graph, { id, init }: t.VariableDeclarator, scope: Scope): void {
  const name = id.type === "Identifier" ? id.name : undefined;
  const value = init ? evaluateNamed(g, init, scope, name) : NOTHING;
  const variable = name === undefined ? undefined : scope.find(name);
  if (init && variable?.initial === init) initialize(g, variable, value);
  else bind(g, id, value, scope);
}

function declare(g: Graph, node: t.FunctionDeclaration | t.ClassDeclaration, value: PointsToSet, scope: Scope): void {
  const variable = scope.find(node.id!.name);
  if (variable?.initial === node) initialize(g, variable, value);
  else bind(g, node.id!, value, scope);
}

function visitList(g: Graph, statements: readonly t.Statement[], outer: Scope): void {
  const hasNames = statements.some((node) => node.type.endsWith("Declaration") && !isVar(node));
  const scope = hasNames ? declareLexical(statements, outer.inner()) : outer;
  for (const statement of statements) {
    visit(g, statement, scope);
    // Sloppy code can use a block's function from outside the block.
    if (statement.type === "FunctionDeclaration" && !scope.isStrict) {
      g.heap.escape(scope.find(statement.id!.name)!.pointsTo);
    }
  }
}

/** A direct `eval`, or a `with`, can use any variable in scope. */
export function exposeScopes(g: Graph, node: t.Node, innermost: Scope): void {
  for (let scope: Scope | undefined = innermost; scope; scope = scope.parent) {
    g.heap.markAll(scope.activation.self, Escape.External, { code: "handed-out", site: siteOf(node, scope) });
    for (const variable of scope.variables.values()) {
      g.use(variable);
      g.heap.raise(variable.reassigned);
      g.heap.add(variable.pointsTo, OUTSIDE);
      g.heap.markAll(variable.pointsTo, Escape.External, { code: "handed-out", site: siteOf(node, scope) });
    }
  }
}

/** `mayDefer` is for a statement of a function's own body, whose unused functions can go with no analysis of effects. */
export function visit(g: Graph, node: t.Node | null | undefined, scope: Scope, mayDefer = false): void {
  const deferred = (part: t.Node, name: string, run: () => void) =>
    mayDefer ? g.defer(siteOf(part, scope), [scope.find(name)!.needed], run) : run();
  switch (node?.type) {
    case undefined:
    case "EmptyStatement":
    case "DebuggerStatement":
    case "BreakStatement":
    case "ContinueStatement":
    case "ImportDeclaration":
    case "ExportAllDeclaration":
      return;
    case "ExpressionStatement":
      return visitDiscarded(g, node.expression, scope);
    case "VariableDeclaration":
      for (const declarator of node.declarations) {
        const { id, init } = declarator;
        if (id.type === "Identifier" && init && isFunction(init)) {
          deferred(declarator, id.name, () => visitDeclarator(g, declarator, scope));
        } else visitDeclarator(g, declarator, scope);
      }
      return;
    case "FunctionDeclaration":
      return deferred(node, node.id!.name, () => declare(g, node, visitFunction(g, node, scope), scope));
    case "ClassDeclaration":
      return declare(g, node, visitClass(g, node, scope), scope);
    case "ReturnStatement":
      return void (node.argument && g.heap.connect(evaluate(g, node.argument, scope), scope.result));
    case "ThrowStatement":
      return g.heap.escape(evaluate(g, node.argument, scope), siteOf(node, scope));
    case "BlockStatement":
      return visitList(g, node.body, scope);
    case "IfStatement": {
      // A loop in place of recursion, so that a long chain of `else if` cannot overflow the stack.
      let next: t.Statement | null | undefined = node;
      for (; next?.type === "IfStatement"; next = next.alternate) {
        evaluate(g, next.test, scope);
        visit(g, next.consequent, scope);
      }
      return visit(g, next, scope);
    }
    case "WhileStatement":
    case "DoWhileStatement":
      evaluate(g, node.test, scope);
      return visit(g, node.body, scope);
    case "LabeledStatement":
      return visit(g, node.body, scope);
    case "ForStatement":
    case "ForInStatement":
    case "ForOfStatement":
      return visitFor(g, node, scope);
    case "SwitchStatement": {
      evaluate(g, node.discriminant, scope);
      const tests = node.cases.flatMap(({ test }): t.Statement[] =>
        test ? [{ type: "ExpressionStatement", expression: test }] : [],
      );
      return visitList(g, [...tests, ...node.cases.flatMap(({ consequent }) => consequent)], scope);
    }
    case "TryStatement":
      visit(g, node.block, scope);
      visit(g, node.handler, scope);
      return visit(g, node.finalizer, scope);
    case "CatchClause": {
      const inner = scope.inner();
      for (const name of node.param ? patternNames(node.param) : []) inner.declare(name);
      if (node.param) bind(g, node.param, ANYTHING, inner);
      return visit(g, node.body, inner);
    }
    case "WithStatement":
      exposeScopes(g, node, scope);
      give(g.heap, evaluate(g, node.object, scope), OUTSIDE, siteOf(node, scope));
      for (const name of freeNames(node.body).keys()) g.mention(name, node, scope);
      return visit(g, node.body, scope);
    case "ExportNamedDeclaration":
      return visit(g, node.declaration, scope);
    case "ExportDefaultDeclaration":
      return visitDefaultExport(g, node.declaration, scope);
    default:
      throw new UnknownSyntax(node!.type);
  }
}

function visitDefaultExport(g: Graph, node: t.Node, scope: Scope): void {
  const isDeclaration = node.type === "FunctionDeclaration" || node.type === "ClassDeclaration";
  const value = !isDeclaration
    ? evaluate(g, node, scope)
    : node.type === "ClassDeclaration"
      ? visitClass(g, node, scope)
      : visitFunction(g, node, scope);
  g.heap.connect(value, scope.declare(isDeclaration && node.id ? node.id.name : DEFAULT_EXPORT).pointsTo);
}

function visitFor(g: Graph, node: t.For, outer: Scope): void {
  const head = node.type === "ForStatement" ? node.init : node.left;
  const scope = head?.type === "VariableDeclaration" && !isVar(head) ? declareLexical([head], outer.inner()) : outer;
  if (node.type === "ForStatement") {
    if (head?.type === "VariableDeclaration") visit(g, head, scope);
    for (const part of [head, node.test, node.update]) {
      if (part && part.type !== "VariableDeclaration") evaluate(g, part, scope);
    }
  } else {
    const [source, site] = [evaluate(g, node.right, scope), siteOf(node.right, scope)];
    const items = (node.type === "ForOfStatement" ? itemsOf : keysOf)(g.heap, source, site);
    const item: PointsToSet = node.type === "ForOfStatement" && node.await ? awaited(g, items, site) : items;
    bind(g, head!.type === "VariableDeclaration" ? head.declarations[0]!.id : head!, item, scope);
  }
  visit(g, node.body, scope);
}

/** Thrown for syntax that the search does not know, since what it skipped might name anything. */
export class UnknownSyntax extends Error {}
