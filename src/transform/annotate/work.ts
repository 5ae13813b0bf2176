import { hoistedVars, indexBy, Use, type Outline, type Unit } from "../../syntax";
import type { Fact } from "../../analysis/effects";

/** A fact, with the names through which it can be seen. */
export interface Work {
  readonly fact: Fact;
  readonly unit: Unit;
  /** The names that it changes. */
  readonly owners: readonly string[];
  /** Those, and the names that it declares. */
  readonly outputs: readonly string[];
}

export function listWork(facts: readonly Fact[], scratch: ReadonlySet<string>): Work[] {
  return facts.map((fact) => {
    const { unit, assigned, mutated } = fact;
    if (assigned.size + mutated.size === 0) return { fact, unit, owners: [], outputs: unit.names };
    const owners = [...new Set([...assigned, ...mutated])].filter((name) => !scratch.has(name));
    return { fact, unit, owners, outputs: [...new Set([...unit.names, ...owners])] };
  });
}

const nestedVars = (unit: Unit): string[] => (unit.kind === "statement" ? hoistedVars([unit.node]) : []);

/**
 * The `var`s that carry no value from one unit to another, and so can stay inside a wrapper. In
 * `for (var i = 0; …) a[i] = 0; for (var i = 0; …) b[i] = 0;` an owner `i` would tie `a` to `b`.
 */
export function findScratchVariables(outline: Outline): Set<string> {
  const candidates = new Set(outline.units.flatMap(nestedVars));
  if (candidates.size === 0) return candidates;
  for (const unit of outline.units) for (const name of unit.names) candidates.delete(name);
  const users = indexBy(
    outline.units,
    (unit) =>
      // In `catch (e) { var e; }` the parameter hides the mention, but the `var` is declared all the same.
      new Set([...outline.freeNames(unit.node).keys(), ...nestedVars(unit)].filter((name) => candidates.has(name))),
  );
  const startsAfresh = ({ node }: Unit, name: string) => {
    if (node.type !== "ForStatement" || node.init?.type !== "VariableDeclaration" || node.init.kind !== "var") {
      return false;
    }
    const isSet = node.init.declarations.some(({ id, init }) => id.type === "Identifier" && id.name === name && init);
    return (
      isSet &&
      outline.freeNames(node.init).get(name) === (Use.Declared | Use.Immediate) &&
      !(outline.freeNames(node).get(name)! & Use.Captured)
    );
  };
  const isScratch = (name: string, units = users.get(name) ?? []) =>
    units.length === 1 || units.every((unit) => startsAfresh(unit, name));
  return new Set([...candidates].filter((name) => isScratch(name)));
}
