import type * as t from "@babel/types";
import { isMember, walk } from "../../../../syntax";
import { fixedName } from "../keys";

/**
 * The property names in a helper's code, over all its versions, with spaces between them. They tell it from a namesake:
 * CoffeeScript's `__extends` also sets `child.__super__`, and a program's own may do anything.
 */
export interface Vocabulary {
  readonly always?: string;
  readonly perhaps?: string;
}

export function keepsTo({ always, perhaps }: Vocabulary, code: t.Node | null | undefined): boolean {
  if (!code) return false;
  const used = propertyNamesIn(code);
  const required = always?.split(" ") ?? [];
  const allowed = new Set([...required, ...(perhaps?.split(" ") ?? [])]);
  return required.every((name) => used.has(name)) && [...used].every((name) => allowed.has(name));
}

function propertyNamesIn(code: t.Node): Set<string> {
  const names = new Set<string>();
  walk(code, (node) => {
    const key = isMember(node) ? node.property : "key" in node ? node.key : undefined;
    const name = key && fixedName(key, "computed" in node && node.computed);
    if (name !== undefined) names.add(name);
  });
  return names;
}
