import type * as t from "@babel/types";
import { commentBearers, hasKeepComment, Outline, walk, type Unit } from "../../syntax";

/** The units of a source file that have a keep comment. The body of a function may be a top level too. */
export function keptUnits(program: t.Program): Unit[] {
  const kept: Unit[] = [];
  walk(program, (node) => {
    if (node.type !== "Program" && node.type !== "BlockStatement") return;
    const { units } = new Outline({ ...program, body: node.body });
    kept.push(...units.filter((unit) => unit.kind !== "passive" && commentBearers(unit).some(hasKeepComment)));
  });
  return kept;
}
