import { traceNeeds } from "../../analysis/needs";
import type { PackageUnit, PackageUnits } from "../package/units";

/**
 * Of the statements that a bundle holds, those that are there for their own sake, each with the bytes that it keeps.
 * Harmless code that a real effect needs is no root: `fix` could not free it.
 */
export function findRoots(
  left: ReadonlyMap<PackageUnit, number>,
  statements: PackageUnits,
  isSuppressed: (statement: PackageUnit) => boolean,
): Map<PackageUnit, number> {
  const neededBy = (statement: PackageUnit) => statements.neededBy(statement).filter((next) => left.has(next));
  const reach = (roots: readonly PackageUnit[], reached?: Map<PackageUnit, PackageUnit | undefined>) =>
    traceNeeds(roots, neededBy, reached);

  const all = [...left.keys()];
  const hasWork = all.filter(({ file, fact }) => fact.causes.length > 0 || !file.droppability.isDroppable(fact.unit));
  const suppressed = new Set(hasWork.filter(isSuppressed));
  const effects = hasWork.filter((statement) => statement.fact.causes.length > 0 && !suppressed.has(statement));
  const explained = reach([...effects, ...suppressed]);
  const harmless = hasWork.filter((statement) => !explained.has(statement));
  reach(harmless, explained);

  // The bundler kept these although nothing needs them. Later statements need earlier ones, so start from the end.
  const stubborn: PackageUnit[] = [];
  for (const statement of all.toReversed()) {
    if (statement.fact.unit.kind === "function" || explained.has(statement)) continue;
    reach([statement], explained);
    if (!isSuppressed(statement)) stubborn.push(statement);
  }
  const bytesOf = (root: PackageUnit) =>
    [...reach([root]).keys()].reduce((sum, statement) => sum + left.get(statement)!, 0);
  return new Map([...effects, ...harmless, ...stubborn].map((root) => [root, bytesOf(root)]));
}
