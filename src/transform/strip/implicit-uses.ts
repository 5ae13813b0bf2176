import type * as t from "@babel/types";
import { walk } from "../../syntax";

/** The usual names of JSX factories. */
const FACTORIES = ["h", "m", "jsx", "createElement", "Fragment"];

/** The names that a JSX compiler may use though the code seems not to. `configured` are those that its options name. */
export function namesUsedByJsx({ program, comments }: t.File, configured: () => readonly string[]): Set<string> {
  const names = new Set(["React"]);
  let hasJsx = false;
  walk(program, (node) => {
    hasJsx ||= node.type === "JSXElement" || node.type === "JSXFragment";
    // Solid's `use:ripple`, and Vue's `v-focus` for `vFocus`.
    if (node.type === "JSXNamespacedName") names.add(node.name.name);
    if (node.type === "JSXAttribute" && node.name.type === "JSXIdentifier" && node.name.name.startsWith("v-")) {
      names.add(node.name.name.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase()));
    }
  });
  if (!hasJsx) return names;
  const pragmas = (comments ?? []).flatMap(({ value }) => [...value.matchAll(/@jsx(?:Frag)?\s+(\S+)/g)]);
  for (const factory of [...FACTORIES, ...configured(), ...pragmas.map(([, name]) => name!)]) {
    names.add(/[\w$]*/.exec(factory)![0]);
  }
  return names;
}
