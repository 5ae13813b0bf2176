import type * as t from "@babel/types";
import { hasWhenCalledComment, Outline, type Unit } from "../../syntax";
import { analyze, type Callee, type Cause } from "../../analysis/effects";

/** Every reason why loading the module has an effect, and why calling a value that is marked as harmless would. */
export function findCauses(program: t.Program, pure: readonly Callee[]): Cause[] {
  const outline = new Outline(program);
  const analysis = analyze(outline, { trust: "nothing", cycles: false, pure, keep: [] });
  const unmarked = analysis.facts.filter(({ causes }) => causes[0]?.code !== "keep-comment");
  const whenCalled = outline.units
    .flatMap(promisedHarmless)
    .flatMap(([name, node]) => analysis.causesOfCalling(name, node));
  return [...unmarked.flatMap(({ causes }) => causes), ...whenCalled];
}

/** The names before which the author wrote `tree-shaking no-side-effects-when-called`. */
function promisedHarmless(unit: Unit): [name: string, node: t.Node][] {
  const { node, names } = unit;
  if (node.type === "ExportNamedDeclaration" && !node.source) {
    return node.specifiers.flatMap((specifier) =>
      specifier.type === "ExportSpecifier" && hasWhenCalledComment(specifier)
        ? [[specifier.local.name, specifier]]
        : [],
    );
  }
  const id = "id" in node ? node.id : undefined;
  const marksNode = unit.kind === "declarator" || unit.statement.type === "ExportDefaultDeclaration";
  const isMarked = hasWhenCalledComment(id) || (marksNode && hasWhenCalledComment(node));
  return isMarked ? names.map((name) => [name, id ?? node]) : [];
}
