import type * as t from "@babel/types";
import type { Outline } from "./outline";
import type { Unit } from "./units";
import { isFunction, isMember, unwrap, walk } from "./walk";

// A drain is `[...jobs]`, which is how a program runs an iterator to its end. terser takes it for a mere value: once a
// function has a single caller, and that caller ignores the result, a drain in the result is lost.

const GAP = /(?:\s|\/\/[^\n]*\n|\/\*[^*]*\*\/)*/.source;
// After a comma, `...rest)` and `...props }` are no items of an array.
const SPREAD_ITEM = new RegExp(`\\[${GAP}\\.{3}|,${GAP}\\.{3}(?![\\w$.]+,?\\s*[:)}])`);

/** A quick test with false positives only: text that fails it has no `[...jobs]`. */
export const mayHaveDrain = (text: string): boolean => SPREAD_ITEM.test(text);

/** `[...new Set(list)]` is not a drain: it iterates inside a call, which terser keeps. */
const isDrain = (node: t.Node): boolean =>
  node.type === "ArrayExpression" &&
  node.elements.some((item) => item?.type === "SpreadElement" && !isBuiltInCollection(unwrap(item.argument)));

const isBuiltInCollection = (node: t.Node) =>
  node.type === "NewExpression" && node.callee.type === "Identifier" && /^(Array|Map|Set)$/.test(node.callee.name);

/** The top-level functions whose result holds a drain, and may be ignored: here, or by an importer. */
export function findDrainers(outline: Outline): Set<string> {
  const drainers = new Set<string>();
  const mayDrain = (code: t.Function) => [...discardedWith(resultsOf(code), variablesOf(code))].some(isDrain);
  if (!outline.units.flatMap((unit) => functionOf(unit) ?? []).some(mayDrain)) return drainers;

  const statements: t.Node[] = [];
  walk(outline.program, (node) => void (node.type === "ExpressionStatement" && statements.push(node.expression)));
  const ignored = new Set(outline.exported);
  const noteCallee = (node: t.Node) => {
    if (node.type === "CallExpression" && node.callee.type === "Identifier") ignored.add(node.callee.name);
  };
  discardedWith(statements).forEach(noteCallee);
  for (const name of ignored) {
    const unit = outline.unitDeclaring(name);
    const code = unit && functionOf(unit);
    if (!code) continue;
    const parts = discardedWith(resultsOf(code), passedOn(code, outline));
    parts.forEach(noteCallee);
    if ([...parts].some(isDrain)) drainers.add(name);
  }
  return drainers;
}

function functionOf({ kind, node }: Unit): t.Function | undefined {
  const definition = kind === "declarator" ? node.init : node;
  const code = definition && unwrap(definition);
  return code && isFunction(code) ? code : undefined;
}

/** What a function may return. */
export function resultsOf({ body }: t.Function): t.Node[] {
  if (body.type !== "BlockStatement") return [body];
  const results: t.Node[] = [];
  walk(body, (node) => {
    if (node.type === "ReturnStatement" && node.argument) results.push(node.argument);
    return MAY_HOLD_RETURN.test(node.type);
  });
  return results;
}

const MAY_HOLD_RETURN = /(?<!Expression|Return)Statement$|^(SwitchCase|CatchClause)$/;

const statementsOf = ({ body }: t.Function) => (body.type === "BlockStatement" ? body.body : []);

const initializersOf = (statement: t.Statement): [string, t.Node][] =>
  statement.type === "VariableDeclaration"
    ? statement.declarations.flatMap(({ id, init }) => (id.type === "Identifier" && init ? [[id.name, init]] : []))
    : [];

const variablesOf = (code: t.Function) => new Map(statementsOf(code).flatMap(initializersOf));

/** The values of a function's variables that may serve only its result, as in `const all = [...jobs]; return all.length`. */
function passedOn(code: t.Function, outline: Outline): Map<string, t.Node> {
  const values = new Map<string, t.Node>();
  for (const statement of statementsOf(code)) {
    for (const [name, value] of initializersOf(statement)) values.set(name, value);
    if (statement.type === "VariableDeclaration" || statement.type === "ReturnStatement") continue;
    for (const name of outline.freeNames(statement).keys()) values.delete(name);
  }
  return values;
}

/** The subexpressions whose values are unused when the values of the roots are unused. */
function discardedWith(roots: readonly t.Node[], variables?: ReadonlyMap<string, t.Node>): Set<t.Node> {
  const parts = new Set(roots.map(unwrap));
  for (const node of parts) {
    for (const operand of node.type === "Identifier" ? [variables?.get(node.name)] : operandsOf(node)) {
      if (operand) parts.add(unwrap(operand));
    }
  }
  return parts;
}

function operandsOf(node: t.Node): readonly (t.Node | null)[] {
  if (isMember(node)) return [node.object, node.property];
  switch (node.type) {
    case "ArrayExpression":
      return node.elements;
    case "ObjectExpression":
      return node.properties;
    case "ObjectProperty":
      return [node.value];
    case "SpreadElement":
    case "UnaryExpression":
      return [node.argument];
    case "BinaryExpression":
    case "LogicalExpression":
      return [node.left, node.right];
    case "AssignmentExpression":
      // terser drops a write to a literal, as in `({}).n = count()`.
      return isMember(node.left) && /^(Object|Array)Expression$/.test(unwrap(node.left.object).type)
        ? [node.right]
        : [];
    case "ConditionalExpression":
      return [node.test, node.consequent, node.alternate];
    case "SequenceExpression":
    case "TemplateLiteral":
      return node.expressions;
    default:
      return [];
  }
}
