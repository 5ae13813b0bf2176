import type * as t from "@babel/types";
import { calleeOf, forEachChild, isMember, unwrap, walk, type Bindings } from "../../syntax";
import type { Flag } from "../../options";
import { alwaysJumps, breaksOut, remainsOf, varsOf } from "./dead-code";
import type { FlagUses } from "./flag-uses";
import { constant, goesOn, KnownValues, type Known } from "./known-values";
import type { Loading } from "./loading";
import { blockOf, constantOf, literalOf, replaceChild, sequence, statementOf } from "./nodes";
import { select } from "./select";

/** Replaces tests of the platform by their answers, and takes out the code that then cannot run. */
export class FlagFolding {
  /** The code that went. */
  readonly removed: t.Node[] = [];
  readonly #values: KnownValues;
  /** The uses of flags that have a constant, each with the part of it that loads a module, if that must stay. */
  readonly #constants = new Map<t.Node, t.Expression | undefined>();
  readonly #selections: ReadonlyMap<t.Node, Flag>;
  /** The statements that stand for a folded `if` or `switch`. */
  readonly #chosen = new Set<t.Node>();

  constructor(
    uses: FlagUses,
    private readonly bindings: Bindings,
    private readonly loading: Loading,
    hasMarkup: boolean,
  ) {
    const known = new Map<t.Node, Known>();
    for (const [node, { form, value, isUniversal }] of uses.of("read", "typeof", "test", "exists")) {
      // React Native has loaded its own modules before any of the application's code runs.
      const loader = isUniversal ? undefined : this.#loaderIn(node);
      if (node.type === "ExportSpecifier" || (loader === node && this.#isDiscarded(node))) continue;
      const mayAct = loader !== undefined;
      if (form === "test" || (form === "exists" && value)) {
        known.set(node, { isTruthy: Boolean(value), mayAct });
      } else if (bindings.userOf(node).type !== "ExportSpecifier") {
        this.#constants.set(node, loader);
        known.set(node, constant(form === "exists" ? undefined : value, mayAct));
      }
    }
    this.#values = new KnownValues(known, bindings, hasMarkup);
    this.#selections = uses.of("select");
  }

  /** Works from the leaves up, with no recursion: generated code can nest very deeply. Returns whether there was a flag. */
  run(program: t.Program): boolean {
    const touched = new Set([...this.#values.nodes, ...this.#selections.keys()]);
    for (const node of touched) touched.add(this.bindings.parentOf(node) ?? program);
    const nodes: t.Node[] = [];
    walk(program, (node) => touched.has(node) && nodes.push(node) > 0);
    for (const parent of nodes.toReversed()) {
      const isLeaf = this.#constants.has(parent);
      forEachChild(parent, (child, key) => {
        const folded = touched.has(child) && !isLeaf ? this.#fold(child) : undefined;
        if (folded) replaceChild(parent, key, child, this.#asValue(folded, child));
      });
      if (parent.type === "BlockStatement") parent.body = this.#cutAfterJump(parent.body);
      // The cases of a `switch` share one scope.
      if (parent.type === "SwitchStatement") {
        for (const clause of parent.cases) clause.consequent = this.#cutAfterJump(clause.consequent, parent);
      }
    }
    program.body = program.body.filter((node) => !this.#isEmptied(node));
    return nodes.length > 0;
  }

  /** The `require("a")` or the name at the start of a flag's use, if that loads a module which must load. */
  #loaderIn(use: t.Node): t.Expression | undefined {
    for (let node: t.Node | undefined = use; node;) {
      if (this.loading.isLoadedBy(node)) return node as t.Expression;
      const inner: unknown =
        node.type === "CallExpression"
          ? calleeOf(node)
          : "object" in node
            ? node.object
            : "argument" in node && node.argument;
      node = inner ? unwrap(inner as t.Node) : undefined;
    }
    return undefined;
  }

  /** As `isMobile` is in `(isMobile, true)`, which an earlier run has written. */
  #isDiscarded(node: t.Node): boolean {
    const user = this.bindings.userOf(node);
    return user.type === "SequenceExpression" && unwrap(user.expressions.at(-1)!) !== node;
  }

  #fold(node: t.Node): t.Node | undefined {
    if (this.#constants.has(node)) {
      const [loader, literal] = [
        this.#constants.get(node),
        this.#values.literalFor(this.#values.of(node)!.constant!.value),
      ];
      return loader ? this.#values.adopt(sequence(loader, literal)) : literal;
    }
    const known = this.#values.update(node);
    switch (node.type) {
      case "Identifier":
        // A `const` that holds a string or a number stays one, or each of its uses would get a copy.
        return /string|number/.test(typeof known?.constant?.value) ? undefined : this.#literal(known);
      case "UnaryExpression":
        return this.#literal(known);
      case "OptionalMemberExpression":
        return this.#foldChain(node, known);
      case "BinaryExpression":
        return node.operator === "+" ? this.#foldText([node.left, node.right]) : this.#literal(known);
      case "TemplateLiteral":
        return this.#foldTemplate(node);
      case "CallExpression":
        return this.#selections.has(node) ? this.#foldSelect(node) : this.#literal(known);
      case "OptionalCallExpression":
        return this.#selections.has(node) ? this.#foldSelect(node) : this.#foldChain(node, known);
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
    return isCalled || isDeleted ? sequence(literalOf(0), folded as t.Expression) : folded;
  }

  #literal(known: Known | undefined): t.Expression | undefined {
    return known?.constant && !known.mayAct ? this.#values.literalFor(known.constant.value) : undefined;
  }

  #drop(...nodes: (t.Node | null | undefined)[]): void {
    for (const node of nodes) if (node) this.removed.push(node);
  }

  /** Bundlers follow `import("./a.js")`, and a pattern such as `./${name}.js`, but not `./${"a"}.js`, which is neither. */
  #foldText(parts: readonly t.Node[]): t.Expression | undefined {
    const values = parts.map((part) => constantOf(unwrap(part)));
    const isText = values.every(Boolean) && values.some((each) => typeof each!.value === "string");
    if (!isText || !parts.some((part) => this.#values.of(part))) return undefined;
    return this.#values.literalFor(values.map((each) => String(each!.value)).join(""));
  }

  #foldTemplate(node: t.TemplateLiteral): t.Expression | undefined {
    if (this.bindings.parentOf(node)!.type === "TaggedTemplateExpression") return undefined;
    return this.#foldText(
      node.quasis.flatMap(({ value }, at) => [literalOf(value.cooked), node.expressions[at] ?? []].flat()),
    );
  }

  /** Only a whole chain can be replaced: in `null?.a.b`, to read `b` of `undefined` would throw. */
  #foldChain(node: t.Node, known: Known | undefined): t.Expression | undefined {
    const user = this.bindings.userOf(node);
    const isWhole =
      !user.type.startsWith("Optional") && !(user.type === "UnaryExpression" && user.operator === "delete");
    const isArgument = "arguments" in user && user.arguments.some((each) => unwrap(each) === node);
    const literal = isWhole || isArgument ? this.#literal(known) : undefined;
    if (literal) this.#drop(node);
    return literal;
  }

  #foldLogical({ operator, left, right }: t.LogicalExpression): t.Expression | undefined {
    const known = this.#values.of(left);
    const isRightReached = known && goesOn(operator, known);
    if (isRightReached) return known.mayAct ? undefined : this.#values.adopt(right);
    if (isRightReached === undefined) return undefined;
    this.#drop(right);
    return left;
  }

  #foldConditional({ test, consequent, alternate }: t.ConditionalExpression): t.Expression | undefined {
    const known = this.#values.of(test);
    if (!known) return undefined;
    const [live, dead] = known.isTruthy ? [consequent, alternate] : [alternate, consequent];
    this.#drop(dead);
    this.#values.adopt(live);
    return known.mayAct ? this.#values.adopt(sequence(test, live)) : live;
  }

  #foldIf({ test, consequent, alternate }: t.IfStatement): t.Statement | undefined {
    const known = this.#values.of(test);
    if (!known) return undefined;
    const [live, dead] = known.isTruthy ? [consequent, alternate] : [alternate, consequent];
    this.#drop(dead);
    const effects = known.mayAct ? [statementOf(test)] : [];
    return this.#choose([...effects, ...varsOf(dead ? [dead] : []), ...(live ? [live] : [])]);
  }

  #foldSwitch(node: t.SwitchStatement): t.Statement | undefined {
    const { discriminant, cases } = node;
    const operands = [discriminant, ...cases.flatMap(({ test }) => test ?? [])];
    const valueOf = (operand: t.Node) => this.#values.ofOperand(operand)?.constant;
    const isDecided =
      operands.every((each) => valueOf(each) && (each === discriminant || !this.#values.of(each)?.mayAct)) &&
      operands.some((each) => this.#values.of(each));
    if (!isDecided) return undefined;

    const match = cases.findIndex(({ test }) => test && valueOf(test)!.value === valueOf(discriminant)!.value);
    const first = match >= 0 ? match : cases.findIndex(({ test }) => !test);
    const last = cases.findIndex(({ consequent }, at) => at >= first && consequent.some(alwaysJumps));
    const running = first < 0 ? [] : cases.slice(first, last < 0 ? undefined : last + 1);
    const skipped = cases.filter((clause) => !running.includes(clause));
    this.#drop(...skipped);

    const live = running.flatMap(({ consequent }) => consequent);
    const end = live.at(-1);
    if (end?.type === "BreakStatement" && !end.label) live.pop();
    const dead = skipped.flatMap(({ consequent }) => consequent);
    const body = [...live, ...remainsOf(dead, live)];
    const effects = this.#values.of(discriminant)?.mayAct ? [statementOf(discriminant)] : [];
    if (!breaksOut(live)) return this.#choose([...effects, blockOf(body)]);
    const only: t.SwitchCase = { type: "SwitchCase", test: null, consequent: body };
    return this.#choose([...effects, { ...node, discriminant: literalOf(0), cases: [only] }]);
  }

  #foldSelect(call: t.CallExpression | t.OptionalCallExpression): t.Expression | undefined {
    const selection = select(call, this.#selections.get(call)!.value as string, this.bindings, this.loading);
    this.#drop(...(selection?.losers ?? []));
    return selection && this.#values.adopt(selection.value);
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
}
