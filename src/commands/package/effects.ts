import type * as t from "@babel/types";
import type { Cause, CauseCode } from "../../analysis/effects";
import { traceNeeds } from "../../analysis/needs";
import { dottedName, walk } from "../../syntax";
import type { EntryFile } from "./open";
import type { PackageUnit, PackageUnits } from "./units";

// The analysis keeps a statement if it may have an effect. An author is told of an effect only if it is seen to have one.

const ALWAYS_SEEN = new Set<CauseCode>(["debugger", "keep-comment", "keep-option"]);

/** Globals that are called for what they do, whatever becomes of their result. */
const ACTS =
  /(^|\.)(console\.\w+|customElements\.define|addEventListener|setTimeout|setInterval|fetch|alert|appendChild|setItem)$/;

function isSeen({ code, culprit, subject = "" }: Cause, { unit, fact, file }: PackageUnit): boolean {
  if (code === "outside-write") return culprit?.source === "global" || culprit?.source === "import";
  if (code !== "outside-call" || culprit?.source !== "global") return ALWAYS_SEEN.has(code);
  // A built-in that the analysis cannot follow is blamed by its whole text, or by a name that the module gave it.
  const { root } = culprit;
  if (root?.type !== "Identifier" || file.needs.producersOf(root.name).length > 0) return false;
  // A stored `new Intl.Collator()` proves nothing, but nobody calls a global and ignores its result for no reason.
  return ACTS.test(subject) || unit.names.length + fact.assigned.size + fact.mutated.size === 0;
}

/** The first reason for keeping a statement that is an effect, and no mere doubt. */
export const seenEffectOf = (statement: PackageUnit): Cause | undefined =>
  statement.fact.causes.find((cause) => isSeen(cause, statement));

/** `if (process.env.NODE_ENV !== "production") …`, which holds nothing that the program relies on. */
function isForDevelopment(node: t.Node): boolean {
  const test =
    node.type === "IfStatement" && !node.alternate ? node.test : node.type === "LogicalExpression" && node.left;
  if (!test || (node.type === "LogicalExpression" && node.operator !== "&&")) return false;
  let isFound = false;
  walk(test, (each) => {
    if (each.type !== "BinaryExpression") return;
    const sides = [each.left, each.right].map((side) =>
      side.type === "StringLiteral" ? side.value : dottedName(side),
    );
    isFound ||=
      sides.includes("process.env.NODE_ENV") && sides.includes(each.operator[0] === "!" ? "production" : "development");
  });
  return isFound;
}

/** Finds the effects that a consumer would miss if a bundler skipped their file, as it may when none of its exports is used. */
export class MissedEffects {
  #needers: Map<PackageUnit, PackageUnit[]> | undefined;
  #exported: (readonly PackageUnit[])[] | undefined;

  constructor(
    private readonly units: PackageUnits,
    private readonly entries: readonly Pick<EntryFile, "file">[],
  ) {}

  of(statement: PackageUnit): Cause | undefined {
    if (isForDevelopment(statement.unit.node)) return undefined;
    return statement.fact.causes.find(
      (cause) =>
        isSeen(cause, statement) && (cause.culprit?.source !== "import" || this.#isWriteMissed(cause, statement)),
    );
  }

  /** `Object.assign(Root, { Item })` is missed only by a consumer who can get `Root` and nothing of the file that says so. */
  #isWriteMissed(cause: Cause, statement: PackageUnit): boolean {
    const { file } = statement;
    const writer = cause.file === undefined ? file : this.units.of(cause.file);
    const name = /^[^.[]+/.exec(cause.subject ?? "")?.[0] ?? "";
    const named = writer ? this.units.ofName(writer, name) : [];
    // A dependency's own code may keep caches and counters. A write into it from here is a patch.
    if (named.length === 0) return cause.file === undefined && file.outline.imported.has(name);
    // All that a search leaves in a pattern is its `lastIndex`.
    const targets = named.filter(({ unit }) => unit.kind !== "declarator" || unit.node.init?.type !== "RegExpLiteral");
    const [getTarget, getWriter] = [this.#neededFor(targets), this.#neededFor(file.statements)];
    return this.#exports().some(
      (own) => own.some((each) => getTarget.has(each)) && !own.some((each) => getWriter.has(each)),
    );
  }

  /** For each export of each entry, the statements that give it its value. */
  #exports(): readonly (readonly PackageUnit[])[] {
    const { graph } = this.units.opened.files;
    return (this.#exported ??= this.entries.flatMap(({ file }) =>
      graph.exportsOf(file).map((name) => this.units.ofExport(file, name)),
    ));
  }

  /** These statements, and all those of the exports that bring one of them into a bundle. */
  #neededFor(statements: readonly PackageUnit[]): ReadonlyMap<PackageUnit, unknown> {
    if (!this.#needers) {
      const needers = (this.#needers = new Map<PackageUnit, PackageUnit[]>());
      for (const needer of traceNeeds(this.#exports().flat(), this.units.neededBy).keys()) {
        for (const needed of this.units.neededBy(needer)) {
          if (!needers.has(needed)) needers.set(needed, []);
          needers.get(needed)!.push(needer);
        }
      }
    }
    return traceNeeds(statements, (each) => this.#needers!.get(each) ?? []);
  }
}
