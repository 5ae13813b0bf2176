import type * as t from "@babel/types";
import type { Key } from "../access";
import { A_NAME, ANYTHING, Flow, LINK_KEYS, NAMED, only, UNKNOWN } from "../flow";
import { siteOf, type Graph } from "../graph";
import type { Site } from "../regions";
import type { Scope } from "../scopes";
import { evaluate } from "./expressions";

/** The name that a key spells out, if it does. */
export function fixedName(key: t.Node, isComputed: boolean | null | undefined): string | undefined {
  if (key.type === "PrivateName") return `#${key.id.name}`;
  if (key.type === "StringLiteral") return /^\d+$/.test(key.value) ? undefined : key.value;
  return key.type === "Identifier" && !isComputed ? key.name : undefined;
}

/** Mentions the key, and gives it. */
export function evaluateKey(g: Graph, key: t.Node, isComputed: boolean | null | undefined, scope: Scope): Key {
  const name = fixedName(key, isComputed);
  if (name !== undefined) return (g.mention(name, key, scope), name);
  return isConcatenation(key) ? evaluateConcatenation(g, key, scope, true) : evaluate(g, key, scope);
}

export function textOf(node: t.Node): string | undefined {
  if (node.type === "StringLiteral") return node.value;
  return node.type === "TemplateElement" ? (node.value.cooked ?? node.value.raw) : undefined;
}

export function evaluateText(g: Graph, text: string, site: Site): Flow {
  g.names.mentionWords(text, site);
  const link = LINK_KEYS.find(({ name }) => name === text);
  return link ? only(link) : A_NAME;
}

export const isConcatenation = (node: t.Node): boolean =>
  node.type === "TemplateLiteral" || (node.type === "BinaryExpression" && node.operator === "+");

/** The operands of `a + b + c`, or the parts of a template, in order. */
export function partsOf(root: t.Node): t.Node[] {
  const parts: t.Node[] = [];
  const pending = [root];
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (node.type === "TemplateLiteral") {
      const { quasis, expressions } = node;
      pending.push(
        ...quasis.flatMap((quasi, at) => [quasi.value.raw === "" ? [] : quasi, expressions[at] ?? []].flat()).reverse(),
      );
    } else if (node.type === "BinaryExpression" && node.operator === "+") pending.push(node.right, node.left);
    else parts.push(node);
  }
  return parts;
}

/** Each text that a part may be, as far as it is written out: `"set"`, `SET`, `on ? "add" : "remove"`. */
function textsOf(node: t.Node, scope: Scope): string[] {
  const text = textOf(node);
  if (text !== undefined) return [text];
  if (node.type === "ConditionalExpression") {
    return [node.consequent, node.alternate].flatMap((side) => textsOf(side, scope));
  }
  const initial = node.type === "Identifier" ? scope.find(node.name)?.initial : undefined;
  return initial?.type === "StringLiteral" ? [initial.value] : [];
}

/** Away from a key, `"M" + x` and `n + "px"` are far more often text than names. */
const LOOKS_LIKE = { start: /^([\w$]{2,}|[_$])$/, end: /^[A-Z_$][\w$]*$/ };

/** A string that is built may be used as a key anywhere, so its fixed start or end names members. */
export function evaluateConcatenation(g: Graph, node: t.Node, scope: Scope, isKey = false): Flow {
  const parts = partsOf(node);
  const texts = parts.map(textOf);
  if (texts.every((text) => text !== undefined)) return evaluateText(g, texts.join(""), siteOf(node, scope));
  parts.forEach((part, at) =>
    texts[at] === undefined ? evaluate(g, part, scope) : evaluateText(g, texts[at], siteOf(part, scope)),
  );

  for (const end of ["start", "end"] as const) {
    const part = parts.at(end === "start" ? 0 : -1)!;
    const affixes = textsOf(part, scope).filter((text) => (isKey ? text !== "" : LOOKS_LIKE[end].test(text)));
    for (const affix of affixes) g.names.mentionAffix(end, affix, siteOf(node, scope));
    if (affixes.length === 0 || part.type === "ConditionalExpression") continue;
    if (part.type !== "Identifier") return A_NAME;
    const built = new Flow([NAMED]);
    g.heap.when(scope.find(part.name)!.reassigned, () => g.heap.add(built, UNKNOWN));
    return built;
  }
  // `i + 1` is nearly always a number. If not, it ends like one.
  const last = parts.at(-1)!;
  if (last.type !== "NumericLiteral") return ANYTHING;
  g.names.mentionAffix("end", String(last.value), siteOf(node, scope));
  return A_NAME;
}
