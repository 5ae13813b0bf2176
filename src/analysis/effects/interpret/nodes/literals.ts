import type * as t from "@babel/types";
import { giveUp } from "../../limits";
import type { Machine } from "../../machine";
import { BRAND, CONSTANT, internalKey, PLAIN, PROTOTYPES, Trait } from "../../model/objects";
import type { Scope } from "../../model/scopes";
import { isPrimitive, join, NEVER, type List, type Value } from "../../model/values";
import { nameOf } from "../../../../syntax";
import {
  createArray,
  createFunction,
  createObject,
  createResult,
  initialize,
  PLAIN_OBJECT,
} from "../objects/allocation";
import { copyProperties } from "../objects/keys";
import { read } from "../objects/read";
import { toText } from "../operations/coercion";
import { concatenate, spread } from "../operations/iteration";
import { binary } from "../operations/operators";
import { readName, readThis } from "../operations/variables";
import { addToLiteral, defineMethod } from "./classes";
import { evaluate } from "./expressions";
import { evaluateKey } from "./references";

/** The elements of an array literal, or the arguments of a call. */
export function evaluateList(m: Machine, nodes: readonly (t.Node | null)[], scope: Scope): List {
  let list: List | undefined;
  let items: Value[] = [];
  for (const node of nodes) {
    if (node?.type !== "SpreadElement") {
      items.push(node ? evaluate(m, node, scope) : NEVER);
      continue;
    }
    const before = list ? concatenate(list, { items }) : { items };
    list = concatenate(before, spread(m, evaluate(m, node.argument, scope), node.argument));
    items = [];
  }
  return list ? concatenate(list, { items }) : { items };
}

export function evaluateObject(m: Machine, node: t.ObjectExpression, scope: Scope): Value {
  const object = createObject(m, node, PLAIN_OBJECT);
  for (const property of node.properties) {
    if (property.type === "SpreadElement") {
      copyProperties(m, [object], evaluate(m, property.argument, scope), "define", property.argument);
    } else if (setsPrototype(property)) {
      const value = evaluate(m, property.value, scope);
      const prototypes = value.filter((atom) => atom === null || !isPrimitive(atom));
      m.put(object.prototype, prototypes.length < value.length ? join(prototypes, PLAIN_OBJECT) : prototypes);
    } else {
      const keys = evaluateKey(m, property.key, property.computed, scope);
      if (property.type === "ObjectMethod") {
        defineMethod(m, object, keys, property, createFunction(m, property, scope, object), PLAIN);
        continue;
      }
      const value = evaluate(m, property.value, scope);
      for (const key of keys) addToLiteral(m, object, keys, key, value, PLAIN, property);
    }
  }
  return [object];
}

function setsPrototype(property: t.ObjectMember): property is t.ObjectProperty & { computed: false; shorthand: false } {
  if (property.type !== "ObjectProperty" || property.computed || property.shorthand) return false;
  const { key } = property;
  return (key.type === "Identifier" || key.type === "StringLiteral") && nameOf(key) === "__proto__";
}

export function evaluateRegExp(m: Machine, node: t.RegExpLiteral): Value {
  const pattern = createObject(m, node, [PROTOTYPES.regexp]);
  initialize(m, pattern, "lastIndex", [0], Trait.Hidden | Trait.Writable | Trait.Fixed);
  initialize(m, pattern, BRAND, ["RegExp"], CONSTANT);
  initialize(m, pattern, internalKey("flags"), [[...node.flags].sort().join("")], CONSTANT);
  return [pattern];
}

export function evaluateTemplate(m: Machine, { quasis, expressions }: t.TemplateLiteral, scope: Scope): Value {
  let text: Value = [quasis[0]!.value.cooked];
  expressions.forEach((expression, at) => {
    text = binary(m, "+", text, toText(m, evaluate(m, expression, scope), expression), expression);
    text = binary(m, "+", text, [quasis[at + 1]!.value.cooked], expression);
  });
  return text;
}

/** The first argument of a tag. The engine hands out the same array each time that this place runs. */
export function templateStrings(m: Machine, node: t.TemplateLiteral): Value {
  const freeze = (items: Value[]) => {
    const list = m.within({ site: undefined }, () => createArray(m, node, { items }));
    m.mark(list, "isLocked", true);
    m.mark(list, "isFrozen", true);
    return list;
  };
  if (!m.templates.has(node)) {
    const strings = freeze(node.quasis.map(({ value }) => [value.cooked ?? undefined]));
    m.install(strings, "raw", [freeze(node.quasis.map(({ value }) => [value.raw]))], CONSTANT);
    m.templates.set(node, [strings]);
  }
  return m.templates.get(node)!;
}

/** An element only describes what to render: its component is not called yet. */
export function evaluateJsx(m: Machine, node: t.JSXElement | t.JSXFragment, scope: Scope): Value {
  const parts: Value[] = [];
  const add = (part: t.Node | null | undefined) => {
    if (part?.type === "JSXExpressionContainer" || part?.type === "JSXSpreadChild") add(part.expression);
    else if (part && part.type !== "JSXText" && part.type !== "JSXEmptyExpression") {
      parts.push(evaluate(m, part, scope));
    }
  };
  if (node.type === "JSXElement") {
    parts.push(evaluateTagName(m, node.openingElement.name, scope, true));
    for (const attribute of node.openingElement.attributes) {
      if (attribute.type === "JSXAttribute") {
        add(attribute.value);
        continue;
      }
      parts.push([createObject(m, attribute, PLAIN_OBJECT)]);
      copyProperties(m, parts.at(-1)!, evaluate(m, attribute.argument, scope), "define", attribute);
    }
  }
  node.children.forEach(add);
  return [createResult(m, node, "fresh", undefined, parts.flat())];
}

function evaluateTagName(m: Machine, node: t.Node, scope: Scope, isWholeName: boolean): Value {
  if (node.type === "JSXMemberExpression") {
    return read(m, evaluateTagName(m, node.object, scope, false), node.property.name, node);
  }
  if (node.type === "JSXNamespacedName") return NEVER;
  if (node.type !== "JSXIdentifier") return giveUp("unknown-syntax", node.type);
  if (node.name === "this") return readThis(m, node, scope);
  return isWholeName && /^[a-z]|-/.test(node.name) ? NEVER : readName(m, node, scope);
}
