import type * as t from "@babel/types";
import { idleFact, type Analysis, type Fact } from "../../analysis/effects";
import {
  commentBearers,
  hoistedVars,
  importedName,
  isFunction,
  isLocalSpecifier,
  isNode,
  TYPE_KEYS,
  unwrap,
  Use,
  type Mentions,
  type Outline,
  type Unit,
} from "../../syntax";

/**
 * All that an analysis took from the tree. Other plugins run between the analysis and the rewrite, but most only erase
 * types and compile the bodies of functions that do not run at load. The analysis then still holds.
 */
export class Premises {
  readonly #code: readonly unknown[];
  readonly #links: ReadonlyMap<string, string>;
  readonly #facts: readonly Fact[];
  readonly #mentions: readonly Mentions[];
  readonly #names: ReadonlySet<string>;

  constructor(private readonly analysis: Analysis) {
    const { outline, facts, calledFunctions } = analysis;
    this.#facts = facts.filter(({ unit }) => unit.kind !== "passive");
    const units = this.#facts.map(({ unit }) => unit);
    this.#code = traceLoadTimeCode(units, calledFunctions);
    this.#links = describeLinks(outline);
    this.#mentions = units.map(({ node }) => outline.freeNames(node));
    this.#names = new Set(
      units.flatMap(({ kind, node, names }) => (kind === "statement" ? [...names, ...hoistedVars([node])] : names)),
    );
  }

  /** The analysis as one of the tree's new outline. Undefined if it may no longer hold. */
  carryOverTo(outline: Outline): Analysis | undefined {
    const units = outline.units.filter((unit) => unit.kind !== "passive" && !this.#isNewHelper(unit, outline));
    const code = traceLoadTimeCode(units, this.analysis.calledFunctions);
    const holds =
      code.length === this.#code.length &&
      code.every((item, at) => Object.is(item, this.#code[at])) &&
      !this.#hasNewLink(outline) &&
      units.every(({ node }, at) => !this.#hasNewMention(outline.freeNames(node), this.#mentions[at]));
    if (!holds) return undefined;

    const facts = new Map(units.map((unit, at) => [unit, { ...this.#facts[at]!, unit }]));
    return { ...this.analysis, outline, facts: outline.units.map((unit) => facts.get(unit) ?? idleFact(unit)) };
  }

  /** Has a plugin such as babel-plugin-module-resolver made an import mean something else? */
  hasRedirectedImport(outline: Outline): boolean {
    const links = describeLinks(outline);
    return [...outline.imported].some((name) => this.#links.has(name) && this.#links.get(name) !== links.get(name));
  }

  /** A compiler may add an import such as `{ jsx as _jsx }` of a package, which no earlier code uses. */
  #hasNewLink(outline: Outline): boolean {
    const isNewImport = (key: string) => outline.imported.has(key) && !this.#links.has(key);
    return [...describeLinks(outline)].some(([key, link]) => this.#links.get(key) !== link && !isNewImport(key));
  }

  /** A function such as Babel's `_extends`, which has nothing to do with the code that was there. */
  #isNewHelper({ kind, node, names: [name] }: Unit, outline: Outline): boolean {
    if (kind !== "function" || this.#names.has(name!)) return false;
    return !this.#mentions.some((mentions) => mentions.has(name!)) && !this.#hasNewMention(outline.freeNames(node));
  }

  /** A function that is handed to unseen code exposes each of the module's variables that it mentions. */
  #hasNewMention(now: Mentions, before?: Mentions): boolean {
    for (const [name, uses] of now) {
      if (this.#names.has(name) && uses & VALUE_USES & ~(before?.get(name) ?? 0)) return true;
    }
    return false;
  }
}

const VALUE_USES = Use.Read | Use.Assigned | Use.AssignedLater | Use.Declared;

/** What each imported name and each export stands for, and which modules could import this one back. */
function describeLinks({ program, localNames }: Outline): Map<string, string> {
  const links = new Map([...localNames].map(([exported, local]) => [`export ${exported}`, local]));
  for (const statement of program.body) {
    const specifier = "source" in statement ? statement.source?.value : undefined;
    if (specifier === undefined) continue;
    // A plugin that spells `./a` or `./a.ts` as `./a.mjs` means the same module, once it has been built.
    const module = isLocalSpecifier(specifier) ? specifier.replace(/(\/index)?(\.[cm]?[jt]sx?)?$/, "") : specifier;
    if (isLocalSpecifier(specifier)) links.set(`load ${module}`, module);
    for (const each of statement.type === "ImportDeclaration" ? statement.specifiers : []) {
      links.set(each.local.name, `${importedName(each)} ${module}`);
    }
  }
  return links;
}

/** Fields that do not change what a node does. */
const INERT_KEYS = new Set([
  ...TYPE_KEYS,
  ...["start", "end", "loc", "range", "extra", "trailingComments", "innerComments"],
  ...["accessibility", "definite", "override", "readonly", "abstract"],
]);

/** Each node that runs at load with what it holds, so that a change shows even if it was made in place. */
function traceLoadTimeCode(units: readonly Unit[], calledFunctions: ReadonlySet<t.Node>): unknown[] {
  const trace: unknown[] = [];
  // A function inside a block or a called function may capture variables that are not top-level, so it counts whole.
  const pending: [value: unknown, opensFunctions: boolean][] = [];
  for (const unit of units) {
    trace.push(unit.kind, unit.kind === "declarator" && unit.declaration.kind);
    pending.push([unit.node, unit.kind === "statement"]);
    for (const { leadingComments } of commentBearers(unit)) {
      if (leadingComments?.length) pending.push([leadingComments, false]);
    }
  }
  for (const [value, isInside] of pending) {
    if (Array.isArray(value)) {
      trace.push(value.length);
      for (const item of value) pending.push([item, isInside]);
    } else if (isNode(value)) {
      const node = unwrap(value);
      const opensFunctions = isInside || calledFunctions.has(node);
      trace.push(node);
      if (node.type === "TemplateElement") trace.push(node.value.raw, node.value.cooked);
      for (const key of Object.keys(node)) {
        const field: unknown = node[key as keyof t.Node];
        const isEmpty = field === null || field === undefined || field === false || (field as unknown[]).length === 0;
        if (isEmpty || INERT_KEYS.has(key) || (key === "optional" && node.type === "Identifier")) continue;
        if (key === "body" && !opensFunctions && isFunction(node)) continue;
        trace.push(key);
        if (typeof field === "object") pending.push([field, opensFunctions]);
        else trace.push(field);
      }
    } else trace.push(value);
  }
  return trace;
}
