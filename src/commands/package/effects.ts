import type * as t from "@babel/types";
import type { Cause, CauseCode } from "../../analysis/effects";
import { traceNeeds } from "../../analysis/needs";
import { dottedName, isMember, walk } from "../../syntax";
import type { EntryFile } from "./open";
import type { PackageUnit, PackageUnits } from "./units";

// The analysis keeps a statement if it may have an effect. An author is told of an effect only if it is seen to have one.

const ALWAYS_SEEN = new Set<CauseCode>(["debugger", "keep-comment", "keep-option"]);

/** Globals that are called for what they do, whatever becomes of their result. */
const ACTS =
  /(^|\.)(console\.\w+|customElements\.define|addEventListener|setTimeout|setInterval|fetch|alert|appendChild|setItem)$/;

/** Methods whose names say that they only look something up, or make it. */
const READS = /\.((get|query|create|is|has)([A-Z]\w*)?|includes|indexOf|match|slice|split|startsWith|test)$/;

function isSeen({ code, culprit, subject = "" }: Cause, { unit, fact, file }: PackageUnit): boolean {
  if (code === "outside-write") return culprit?.source === "global" || culprit?.source === "import";
  if (code !== "outside-call" || culprit?.source !== "global") return ALWAYS_SEEN.has(code);
  // A built-in that the analysis cannot follow is blamed by its whole text, or by a name that the module gave it.
  const { root } = culprit;
  if (root?.type !== "Identifier" || file.needs.producersOf(root.name).length > 0) return false;
  // A stored `new Intl.Collator()` proves nothing, but nobody calls a global and ignores its result for no reason.
  const isBare = unit.names.length + fact.assigned.size + fact.mutated.size === 0;
  return ACTS.test(subject) || (isBare && !READS.test(subject));
}

/** The first reason for keeping a statement that is an effect, and no mere doubt. */
export const seenEffectOf = (statement: PackageUnit): Cause | undefined =>
  statement.fact.causes.find((cause) => isSeen(cause, statement));

const valueOf = ({ unit }: PackageUnit) => (unit.kind === "declarator" ? unit.node.init : unit.node);

function asksForDevelopment(node: t.Node): boolean {
  if (node.type === "LogicalExpression") {
    return node.operator === "&&" && [node.left, node.right].some(asksForDevelopment);
  }
  if (node.type !== "BinaryExpression") return false;
  const sides = [node.left, node.right].map((side) => (side.type === "StringLiteral" ? side.value : dottedName(side)));
  return (
    sides.includes("process.env.NODE_ENV") && sides.includes(node.operator[0] === "!" ? "production" : "development")
  );
}

/** Code that has such a value may look at any of its properties, as `registry[name]` does. */
const CONTAINERS = new Set(["ObjectExpression", "ArrayExpression", "NewExpression"]);

/** The names whose property of this key some code may read: `Root.Item`, `Root[name]` or `const { Item } = Root`. */
function namesReadAt(key: string, code: t.Node): string[] {
  const objects: (t.Node | null | undefined)[] = [];
  walk(code, (node) => {
    if (isMember(node) && (node.computed || dottedName(node.property) === key)) objects.push(node.object);
    if (node.type === "VariableDeclarator" && node.id.type === "ObjectPattern") objects.push(node.init);
  });
  return objects.flatMap((node) => (node?.type === "Identifier" ? node.name : []));
}

/** Finds the effects that a consumer would miss if a bundler skipped their file, as it may when none of its exports is used. */
export class MissedEffects {
  readonly #exported = new Map<string, (readonly PackageUnit[])[]>();
  readonly #needers = new Map<PackageUnit, PackageUnit[]>();
  readonly #traced = new Map<PackageUnit, PackageUnit | undefined>();

  constructor(
    private readonly units: PackageUnits,
    private readonly entries: readonly Pick<EntryFile, "file">[],
  ) {}

  of(statement: PackageUnit): Cause | undefined {
    if (this.#isForDevelopment(statement)) return undefined;
    return statement.fact.causes.find(
      (cause) =>
        isSeen(cause, statement) && (cause.culprit?.source !== "import" || this.#isWriteMissed(cause, statement)),
    );
  }

  /** `if (process.env.NODE_ENV !== "production") …` holds nothing that the program relies on. A constant may hold that test. */
  #isForDevelopment({ file, unit: { node } }: PackageUnit): boolean {
    const holds = (test: t.Node): boolean => {
      if (test.type === "LogicalExpression") return test.operator === "&&" && (holds(test.left) || holds(test.right));
      const values = test.type === "Identifier" ? this.units.ofName(file, test.name).map(valueOf) : [test];
      return values.some((value) => value && asksForDevelopment(value));
    };
    return node.type === "IfStatement"
      ? !node.alternate && holds(node.test)
      : node.type === "LogicalExpression" && holds(node);
  }

  /** `Root.Item = Item` is missed only by a consumer who can see it, and who gets nothing of the file that says so. */
  #isWriteMissed(cause: Cause, { file }: PackageUnit): boolean {
    const writer = cause.file === undefined ? file : this.units.of(cause.file);
    const [, name = "", key] = /^([^.[]+)(?:\.([\w$]+)$)?/.exec(cause.subject ?? "") ?? [];
    const targets = this.#withAliased(writer ? this.units.ofName(writer, name) : []);
    // A dependency's own code may keep caches and counters. A write into it from here is a patch.
    if (targets.length === 0) return cause.file === undefined && file.outline.imported.has(name);
    // All that a search leaves in a pattern is its `lastIndex`.
    if (targets.some((target) => valueOf(target)?.type === "RegExpLiteral")) return false;

    const exports = this.entries.flatMap((entry) => this.#exportsIfLoads(entry.file, file.module.path));
    const isOpen = key === undefined || targets.some((target) => CONTAINERS.has(valueOf(target)?.type ?? ""));
    const isTarget = (user: PackageUnit, name: string) =>
      this.#withAliased(this.units.ofName(user.file, name)).some((each) => targets.includes(each));
    const readers = targets
      .flatMap(this.#needersOf)
      .filter((user) => !targets.includes(user))
      .filter((user) => isOpen || namesReadAt(key, user.unit.node).some((name) => isTarget(user, name)));
    const [getReader, getWriter] = [traceNeeds(readers, this.#needersOf), traceNeeds(file.statements, this.#needersOf)];
    return exports.some(
      (own) =>
        own.some((each) => targets.includes(each) || getReader.has(each)) && !own.some((each) => getWriter.has(each)),
    );
  }

  /** Adds the statements that `export default Root` and `const Menu = Root` name. */
  #withAliased(statements: readonly PackageUnit[]): PackageUnit[] {
    const aliased = (each: PackageUnit) => (valueOf(each)?.type === "Identifier" ? this.units.neededBy(each) : []);
    return [...traceNeeds(statements, aliased).keys()];
  }

  /** For each export of an entry, the statements that give it its value. Whoever never loads a file cannot miss it. */
  #exportsIfLoads(entry: string, path: string): readonly (readonly PackageUnit[])[] {
    const { files } = this.units.opened;
    if (!files.loadedBy(entry).has(path)) return [];
    if (!this.#exported.has(entry)) {
      const exported = files.graph.exportsOf(entry).map((name) => this.#withAliased(this.units.ofExport(entry, name)));
      this.#exported.set(entry, exported);
      traceNeeds(exported.flat(), (needer) => this.#noteNeeds(needer), this.#traced);
    }
    return this.#exported.get(entry)!;
  }

  #noteNeeds(needer: PackageUnit): readonly PackageUnit[] {
    for (const needed of this.units.neededBy(needer)) {
      if (!this.#needers.has(needed)) this.#needers.set(needed, []);
      this.#needers.get(needed)!.push(needer);
    }
    return this.units.neededBy(needer);
  }

  readonly #needersOf = (statement: PackageUnit): readonly PackageUnit[] => this.#needers.get(statement) ?? [];
}
