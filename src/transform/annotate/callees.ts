import type * as t from "@babel/types";
import { dottedName, freeNames, isFunction, unwrap, walk, type Unit } from "../../syntax";
import { acts, type Analysis } from "../../analysis/effects";

/**
 * terser moves an assignment to where its target is next used, and drops an annotated call with all of its callee.
 * So `a = []; const b = PURE a.map(f)` becomes `PURE (a = []).map(f)`, and then nothing. It never moves code into a
 * function, which makes a wrapper safe where a comment is not.
 */
export class Callees {
  /** Names whose assignment must not be lost: there are several, or it does more than give a value. */
  readonly #unsettled = new Set<string>();
  /** Names under which a property may be assigned. */
  readonly #altered = new Set<string>();

  constructor(private readonly analysis: Analysis) {
    const declared = new Set<string>();
    for (const fact of analysis.facts) {
      const { unit, assigned, reads } = fact;
      // `const a = launch(), b = a.b` becomes `const b = launch().b`.
      const carriesWork = unit.kind !== "class" && (acts(fact) || this.#isAnyUnsettled(reads));
      for (const name of unit.names) {
        if (carriesWork || declared.has(name)) this.#unsettled.add(name);
        declared.add(name);
      }
      for (const name of assigned) this.#unsettled.add(name);
      if (acts(fact)) for (const name of reads) this.#altered.add(name);
    }
  }

  #isAnyUnsettled(names: Iterable<string>): boolean {
    for (const name of names) if (this.#unsettled.has(name)) return true;
    return false;
  }

  /** Could an assignment end up inside this call's callee? */
  isExposed(call: t.Node, unit: Unit, redeclared?: ReadonlySet<string>): boolean {
    if (!("callee" in call) || isFunction(unwrap(call.callee))) return false;
    const path = dottedName(call.callee)?.split(".");
    // `a.b = f` is not moved into `a.b()`, which would change `this`, but it is into `a.b.c()`.
    const isDeep = !path || path.length > 2;
    const isLocal = (name: string) =>
      unit.kind === "statement" && !this.analysis.outline.freeNames(unit.node).has(name);
    return (path?.slice(0, 1) ?? [...freeNames(call.callee).keys()]).some(
      (name) =>
        this.#unsettled.has(name) || redeclared?.has(name) || (isDeep && this.#altered.has(name)) || isLocal(name),
    );
  }

  /** The same for any call that the unit makes, once tethering has given these names further assignments. */
  isAnyExposed(unit: Unit, redeclared: ReadonlySet<string>): boolean {
    if (unit.names.length === 0) return false;
    let isFound = false;
    walk(unit.node, (node) => !(isFound ||= this.isExposed(node, unit, redeclared)) && !isFunction(node));
    return isFound;
  }
}
