import type * as t from "@babel/types";
import { keyName } from "../../../syntax";
import type { Key } from "../access";
import { A_NAME, ANYTHING, PointsToSet, LINK_KEYS, NAMED, only, UNKNOWN } from "../points-to";
import { siteOf, type Graph } from "../graph";
import type { Site } from "../regions";
import type { Scope } from "../scopes";
import { evaluate } from "./expressions";

/** The name that a key spells out, unless that is an index. */
export function fixedName(key: t.Node, isComputed: boolean | null | undefined): string | undefined {
  const name = keyName(key, isComputed);
  return key.type === "StringLiteral" && /^\d+$/.test(name!) ? undefined : name;
}

/** Evaluates a property key, and notes that live code mentions its name. */
export function evaluateKey(g: Graph, key: t.Node, isComputed: boolean | null | undefined, scope: Scope): Key {
  const name = fixedName(key, isComputed);
  if (name !== undefined) return (g.mention(name, key, scope), name);
  return isConcatenation(key) ? evaluateConcatenation(g, key, scope, true) : evaluate(g, key, scope);
}

export function textOf(node: t.Node): string | undefined {
  if (node.type === "StringLiteral") return node.value;
  return node.type === "TemplateElement" ? (node.value.cooked ?? node.value.raw) : undefined;
}

export function evaluateText(g: Graph, text: string, site: Site): PointsToSet {
  g.names.mentionWords(text, site);
  const link = LINK_KEYS.find(({ name }) => name === text);
  return link ? only(link) : A_NAME;
}

const isPlain = (node: t.Node | null): node is t.Node => node !== null && node.type !== "SpreadElement";

/** The receiver of `a.name(…)`, unless the call has a spread. */
function receiverOf(node: t.Node, name: string): t.Node | undefined {
  if (node.type !== "CallExpression" || node.callee.type !== "MemberExpression") return undefined;
  const { object, property, computed } = node.callee;
  return fixedName(property, computed) === name && node.arguments.every(isPlain) ? object : undefined;
}

/** What an expression joins into a string, in order. Compilers turn a template into `"".concat(a, "b").concat(c)`. */
function operandsOf(node: t.Node): readonly t.Node[] | undefined {
  if (node.type === "BinaryExpression") return node.operator === "+" ? [node.left, node.right] : undefined;
  if (node.type === "TemplateLiteral") {
    return node.quasis.flatMap((quasi, at) => [quasi, node.expressions[at] ?? []].flat());
  }
  if (node.type !== "CallExpression") return undefined;

  const list = receiverOf(node, "join");
  if (list?.type === "ArrayExpression") {
    const hasNoSeparator = node.arguments.length === 1 && textOf(node.arguments[0]!) === "";
    return hasNoSeparator && list.elements.every(isPlain) ? (list.elements as t.Node[]) : undefined;
  }
  const operands: t.Node[] = [];
  let head: t.Node = node;
  for (let inner; (inner = receiverOf(head, "concat")); head = inner) {
    operands.unshift(...(head as t.CallExpression).arguments);
  }
  return head.type === "StringLiteral" ? [head, ...operands] : undefined;
}

export const isConcatenation = (node: t.Node): boolean => operandsOf(node) !== undefined;

/** The operands of a concatenation, and of those inside it, without the empty ones. */
export function partsOf(root: t.Node): t.Node[] {
  const parts: t.Node[] = [];
  const pending = [root];
  for (let node = pending.pop(); node; node = pending.pop()) {
    const operands = operandsOf(node);
    if (operands) pending.push(...operands.toReversed());
    else if (textOf(node) !== "") parts.push(node);
  }
  return parts;
}

/** Each text that an expression may be, as far as it is written out: `"set"`, `on ? ADD : "remove"`, `a || "get"`. */
function textsOf(node: t.Node, scope: Scope): string[] {
  const ofEach = (...sides: t.Node[]) => sides.flatMap((side) => textsOf(side, scope));
  if (node.type === "ConditionalExpression") return ofEach(node.consequent, node.alternate);
  if (node.type === "LogicalExpression") return ofEach(node.left, node.right);
  const text = textOf((node.type === "Identifier" ? scope.find(node.name)?.initial : undefined) ?? node);
  return text === undefined ? [] : [text];
}

/** The prefixes and suffixes that may be part of a member's name. Outside a key, `"M" + x` and `n + "px"` are only text. */
const LOOKS_LIKE = { start: /^([\w$]{2,}|[_$])$/, end: /^[A-Z_$][\w$]*$/ };

/** A string that is built may be used as a key anywhere, so its fixed start or end names members. */
export function evaluateConcatenation(g: Graph, node: t.Node, scope: Scope, isKey = false): PointsToSet {
  const parts = partsOf(node);
  const texts = parts.map(textOf);
  const isWrittenOut = texts.every((text) => text !== undefined);
  const whole = isWrittenOut ? evaluateText(g, texts.join(""), siteOf(node, scope)) : undefined;
  // With more parts the search goes on, since `"on" + "Key"` may in turn start a key.
  if (whole && parts.length <= 1) return whole;
  parts.forEach((part, at) =>
    texts[at] === undefined ? evaluate(g, part, scope) : evaluateText(g, texts[at], siteOf(part, scope)),
  );

  for (const end of ["start", "end"] as const) {
    const part = parts.at(end === "start" ? 0 : -1)!;
    const variable = part.type === "Identifier" ? scope.find(part.name) : undefined;
    const written = variable?.initial ?? part;
    const affixes = textsOf(written, scope).filter((text) => (isKey ? text !== "" : LOOKS_LIKE[end].test(text)));
    for (const affix of affixes) g.names.mentionAffix(end, affix, siteOf(node, scope));
    if (affixes.length === 0 || textOf(written) === undefined) continue;
    if (!variable) return whole ?? A_NAME;
    const built = new PointsToSet([NAMED]);
    g.heap.when(variable.reassigned, () => g.heap.add(built, UNKNOWN));
    return built;
  }
  if (whole) return whole;
  // `i + 1` is nearly always a number. If `i` is a string, the key ends in "1", so members with that suffix stay.
  const last = parts.at(-1)!;
  if (last.type !== "NumericLiteral") return ANYTHING;
  g.names.mentionAffix("end", String(last.value), siteOf(node, scope));
  return A_NAME;
}
