import type * as t from "@babel/types";
import {
  contains,
  dottedName,
  forEachChild,
  isAnnotation,
  isFunction,
  isMember,
  keyName,
  unwrap,
  walk,
  type Bindings,
} from "../../syntax";
import type { FlagValue } from "../../options";
import { alwaysJumps, blockOf, breaksOut, remainsOf, varsOf } from "./dead-code";
import { goesOn, type KnownValues } from "./known-values";

const sequence = (...expressions: t.Expression[]): t.SequenceExpression => ({
  type: "SequenceExpression",
  expressions,
});
const zero = (): t.NumericLiteral => ({ type: "NumericLiteral", value: 0 });

/** Replaces tests of the platform by their answers, and takes out the code that then cannot run. */
export class Folder {
  /** The code that went. */
  readonly removed: t.Node[] = [];
  /** The statements that stand for a folded `if` or `switch`. */
  readonly #chosen = new Set<t.Node>();

  constructor(
    private readonly values: KnownValues,
    /** The calls of `Platform.select`, each with the platform. */
    private readonly selections: ReadonlyMap<t.Node, FlagValue>,
    private readonly bindings: Bindings,
  ) {}

  /** Works from the leaves up, with no recursion: generated code can nest very deeply. */
  run(program: t.Program): void {
    const nodes: t.Node[] = [];
    walk(program, (node) => void nodes.push(node));
    for (const parent of nodes.toReversed()) {
      forEachChild(parent, (child, key) => {
        const folded = this.#fold(child);
        if (folded) replaceChild(parent, key, child, this.#asValue(folded, child));
      });
      if (parent.type === "BlockStatement") parent.body = this.#cutAfterJump(parent.body);
      // The cases of a `switch` share one scope.
      if (parent.type === "SwitchStatement") {
        for (const clause of parent.cases) clause.consequent = this.#cutAfterJump(clause.consequent, parent);
      }
    }
    program.body = program.body.filter((node) => !this.#isEmptied(node));
  }

  #fold(node: t.Node): t.Node | undefined {
    switch (node.type) {
      case "Identifier":
      case "MemberExpression":
      case "OptionalMemberExpression":
      case "UnaryExpression":
      case "BinaryExpression":
        return this.#literal(node);
      case "CallExpression":
      case "OptionalCallExpression":
        return this.selections.has(node) ? this.#foldSelect(node) : this.#literal(node);
      case "LogicalExpression":
        return this.#foldLogical(node);
      case "ConditionalExpression":
        return this.#foldConditional(node);
      case "IfStatement":
        return this.#foldIf(node);
      case "SwitchStatement":
        return this.#foldSwitch(node);
      default:
        return undefined;
    }
  }

  /** `(isWeb ? a.f : b.f)()` passes no `this`, and `a.f()` would. `delete` and `eval` tell a value from a place too. */
  #asValue(folded: t.Node, original: t.Node): t.Node {
    const inner = unwrap(folded);
    if (!isMember(inner) && inner.type !== "Identifier") return folded;
    const user = this.bindings.userOf(original);
    const head = "callee" in user ? user.callee : "tag" in user ? user.tag : undefined;
    const isCalled = head && unwrap(head) === original && (isMember(inner) || inner.name === "eval");
    const isDeleted = user.type === "UnaryExpression" && user.operator === "delete";
    return isCalled || isDeleted ? sequence(zero(), folded as t.Expression) : folded;
  }

  #literal(node: t.Node): t.Expression | undefined {
    const known = this.values.valueOf(node);
    return known?.isFromPlatform ? this.values.literalFor(known.value) : undefined;
  }

  #drop(...nodes: (t.Node | null | undefined)[]): void {
    for (const node of nodes) if (node) this.removed.push(node);
  }

  #foldLogical(node: t.LogicalExpression): t.Expression | undefined {
    const { operator, left, right } = node;
    const known = this.values.valueOf(left);
    if (known?.isFromPlatform && goesOn(operator, known.value)) return this.#literal(node) ?? right;
    if (!known?.isFromPlatform && (operator === "??" || this.values.truthOf(left) !== (operator === "||"))) {
      return undefined;
    }
    this.#drop(right);
    return this.#literal(left) ?? left;
  }

  #foldConditional({ test, consequent, alternate }: t.ConditionalExpression): t.Expression | undefined {
    const truth = this.values.truthOf(test);
    if (truth === undefined) return undefined;
    const [live, dead] = truth ? [consequent, alternate] : [alternate, consequent];
    this.#drop(dead);
    this.values.adopt(live);
    return this.values.valueOf(test) ? live : sequence(test, live);
  }

  #foldIf({ test, consequent, alternate }: t.IfStatement): t.Statement | undefined {
    const truth = this.values.truthOf(test);
    if (truth === undefined) return undefined;
    const [live, dead] = truth ? [consequent, alternate] : [alternate, consequent];
    this.#drop(dead);
    const effects: t.Statement[] = this.values.valueOf(test) ? [] : [{ type: "ExpressionStatement", expression: test }];
    return this.#choose([...effects, ...varsOf(dead ? [dead] : []), ...(live ? [live] : [])]);
  }

  #foldSwitch(node: t.SwitchStatement): t.Statement | undefined {
    const { discriminant, cases } = node;
    const subject = this.values.valueOf(discriminant);
    const tests = cases.map(({ test }) => test && this.values.valueOf(test));
    const isDecided =
      subject && !tests.includes(undefined) && [subject, ...tests].some((known) => known?.isFromPlatform);
    if (!isDecided) return undefined;

    const match = tests.findIndex((test) => test && test.value === subject.value);
    const first = match >= 0 ? match : cases.findIndex(({ test }) => !test);
    const last = cases.findIndex(({ consequent }, at) => at >= first && consequent.some(alwaysJumps));
    const running = first < 0 ? [] : cases.slice(first, last < 0 ? undefined : last + 1);
    const skipped = cases.filter((clause) => !running.includes(clause));
    this.#drop(...skipped);

    const live = running.flatMap(({ consequent }) => consequent);
    const end = live.at(-1);
    if (end?.type === "BreakStatement" && !end.label) live.pop();
    const body = [
      ...live,
      ...remainsOf(
        skipped.flatMap(({ consequent }) => consequent),
        live,
      ),
    ];
    if (!breaksOut(live)) return this.#choose([blockOf(body)]);
    return { ...node, discriminant: zero(), cases: [{ type: "SwitchCase", test: null, consequent: body }] };
  }

  #choose(statements: t.Statement[]): t.Statement {
    const chosen = statements.length === 1 ? statements[0]! : blockOf(statements);
    this.#chosen.add(chosen);
    return chosen;
  }

  #isEmptied(node: t.Statement): boolean {
    return this.#chosen.has(node) && node.type === "BlockStatement" && node.body.length === 0;
  }

  /** After `if (Platform.OS === "web") return;` the rest of the block is dead on the web. */
  #cutAfterJump(all: t.Statement[], around?: t.SwitchStatement): t.Statement[] {
    const statements = all.filter((node) => !this.#isEmptied(node));
    const end = statements.findIndex((node) => this.#chosen.has(node) && alwaysJumps(node)) + 1;
    if (end === 0) return statements;
    const [live, dead] = [statements.slice(0, end), statements.slice(end)];
    const others = around?.cases.flatMap(({ consequent }) => (consequent === all ? [] : consequent)) ?? [];
    const remains = remainsOf(dead, [...live, ...others]);
    this.#drop(...dead.filter((node) => !remains.includes(node)));
    return [...live, ...remains];
  }

  /** React Native takes the platform's own key, then `native` anywhere but on the web, then `default`. */
  #foldSelect(call: t.CallExpression | t.OptionalCallExpression): t.Expression | undefined {
    const [argument, ...others] = call.arguments;
    const choices = argument && others.length === 0 ? unwrap(argument) : undefined;
    if (choices?.type !== "ObjectExpression") return undefined;
    const byKey = new Map<string, t.ObjectMember>();
    for (const property of choices.properties) {
      if (property.type === "SpreadElement" || (property.type === "ObjectMethod" && property.kind !== "method")) {
        return undefined;
      }
      const key = keyName(property.key, property.computed);
      if (key === undefined || key === "__proto__") return undefined;
      byKey.set(key, property);
    }

    const target = this.selections.get(call) as string;
    const chosen = byKey.get(target) ?? (target === "web" ? undefined : byKey.get("native")) ?? byKey.get("default");
    const rest = choices.properties.filter((property) => property !== chosen);
    const usesSuper = chosen?.type === "ObjectMethod" && contains(chosen, ({ type }) => type === "Super");
    if (usesSuper || rest.some(mayAct)) return undefined;
    this.#drop(...rest);
    if (!chosen) return { type: "UnaryExpression", operator: "void", prefix: true, argument: zero() };
    if (chosen.type === "ObjectMethod") {
      const { params, body, async, generator, loc } = chosen;
      return { type: "FunctionExpression", id: null, params, body, async, generator, loc };
    }
    this.values.adopt(chosen.value);
    return chosen.value as t.Expression;
  }
}

/** `select` works out all of its choices, so one that does something must stay. A `require` goes as an import does. */
function mayAct(choice: t.Node): boolean {
  let acts = false;
  walk(choice, (node) => {
    const isRequire = node.type === "CallExpression" && dottedName(node.callee) === "require";
    acts ||=
      /^((Optional)?Call|New|TaggedTemplate|Assignment|Update|Await|Yield|Import)Expression$/.test(node.type) &&
      !isRequire;
    acts ||= node.type === "UnaryExpression" && node.operator === "delete";
    return !isFunction(node);
  });
  return acts;
}

function replaceChild(parent: t.Node, key: string, child: t.Node, replacement: t.Node): void {
  replacement.loc ??= child.loc;
  // An annotation on `Platform.select(…)` says nothing of the call that is chosen.
  const comments = child.leadingComments?.filter(({ value }) => !isAnnotation(value));
  if (comments?.length) replacement.leadingComments = [...comments, ...(replacement.leadingComments ?? [])];
  if (parent.type === "ObjectProperty") parent.shorthand = false;
  const fields = parent as unknown as Record<string, t.Node | t.Node[]>;
  const field = fields[key];
  if (Array.isArray(field)) field[field.indexOf(child)] = replacement;
  else fields[key] = replacement;
}
