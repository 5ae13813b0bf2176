import type * as t from "@babel/types";
import type { Callee } from "../../facts";
import type { Outside } from "../../model/outside";
import type { Scope } from "../../model/scopes";
import { dottedName } from "../../../../syntax";

/** Does the `pure` or `keep` list name this callee as it is written? A plain name is any binding; a dotted one, a global. */
export function matchesSpelling(list: readonly Callee[], callee: t.Node, scope: Scope): boolean {
  const name = dottedName(callee);
  if (name === undefined || !list.some((entry) => "function" in entry && entry.function === name)) return false;
  return !name.includes(".") || !scope.find(name.slice(0, name.indexOf(".")));
}

/** Does the list name this import or global, under whatever alias it is called? */
export function matchesOutside(list: readonly Callee[], { root, path, spelling }: Outside): boolean {
  return list.some((entry) => {
    if ("function" in entry) return root.source === "global" && entry.function === spelling;
    if (root.source !== "import") return false;
    if (entry.module !== root.module && !(entry.module === "#local" && root.module.startsWith("."))) return false;
    const names = path.length > 0 ? path.slice(-1) : [root.name, root.imported];
    return entry.functions === "*" || names.some((name) => entry.functions.includes(name));
  });
}
