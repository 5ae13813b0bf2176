import type * as t from "@babel/types";
import { dottedName, forEachChild, isFunction, isMember, walk } from "./walk";

const LEGACY_PROPERTY = /^(\$\w|input|lastMatch|lastParen|leftContext|rightContext)$/;
const MATCHING_METHOD = /^(exec|test|match|search|replace|replaceAll)$/;

const hasProperty = (node: t.Node, pattern: RegExp) =>
  isMember(node) && (node.computed || (node.property.type === "Identifier" && pattern.test(node.property.name)));

/**
 * May the module read a match that its load-time code made, through `RegExp.$1` or its kin?
 * A function that first makes a match of its own reads that one.
 */
export function readsLastMatch(program: t.Program): boolean {
  const bodies: t.Node[] = [program];
  for (const body of bodies) {
    let [firstRead, firstMatch] = [Infinity, Infinity];
    const visit = (node: t.Node) => {
      if (isFunction(node)) return (bodies.push(node), false);
      if (isMember(node) && hasProperty(node, LEGACY_PROPERTY) && /(^|\.)RegExp$/.test(dottedName(node.object) ?? "")) {
        firstRead = Math.min(firstRead, node.start ?? 0);
      } else if (isMember(node) && !node.computed && hasProperty(node, MATCHING_METHOD)) {
        firstMatch = Math.min(firstMatch, node.start ?? Infinity);
      }
      return true;
    };
    forEachChild(body, (child) => walk(child, visit));
    if (firstRead < (body === program ? Infinity : firstMatch)) return true;
  }
  return false;
}
