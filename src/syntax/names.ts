import type * as t from "@babel/types";
import { walk } from "./walk";

function underscoredNames(program: t.Program): Set<string> {
  const names = new Set<string>();
  walk(program, (node) => {
    if ((node.type === "Identifier" || node.type === "JSXIdentifier") && node.name.startsWith("_")) {
      names.add(node.name);
    }
  });
  return names;
}

/** Makes names that the program does not have in any scope. Babel's `generateUid` counts up from 1 each time, which is quadratic. */
export function nameMakerFor(program: t.Program, isReserved?: (name: string) => boolean): (hint: string) => string {
  const counts = new Map<string, number>();
  let taken: Set<string> | undefined;
  return (hint) => {
    taken ??= underscoredNames(program);
    for (let count = counts.get(hint) ?? 1; ; count++) {
      const name = `_${hint}${count > 1 ? count : ""}`;
      if (taken.has(name) || isReserved?.(name)) continue;
      counts.set(hint, count + 1);
      taken.add(name);
      return name;
    }
  };
}

/** Everything in a text that could be a name, in strings and comments too. */
export const wordsOf = (text: string): string[] => text.match(/[\p{ID_Continue}$]+/gu) ?? [];
