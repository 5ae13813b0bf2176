import type * as t from "@babel/types";
import type { Machine } from "../../machine";
import type { Key } from "../../model/objects";
import type { Scope } from "../../model/scopes";
import { agree, isUndefined } from "../../model/truth";
import type { Value } from "../../model/values";
import { isReassigned } from "../../../../syntax";
import { decide } from "../control";
import { createArray, createObject, PLAIN_OBJECT } from "../objects/allocation";
import { copyProperties } from "../objects/keys";
import { readAny, requireObjectCoercible } from "../objects/read";
import { drain, openCursor, takeOne } from "../operations/iteration";
import { writeName } from "../operations/variables";
import { evaluate } from "./expressions";
import { evaluateKey, evaluateReference } from "./references";

/**
 * Assigns to a name, a property or a pattern. The value comes from a function since
 * in `a.b = f()` and `[a.b] = list`, `a` is evaluated first.
 */
export function bind(m: Machine, pattern: t.Node, produce: () => Value, scope: Scope, isDeclaring: boolean): Value {
  m.descend();
  let value: Value;
  switch (pattern.type) {
    case "Identifier":
      writeName(m, pattern, (value = produce()), scope, isDeclaring);
      break;
    case "AssignmentPattern":
      value = bind(m, pattern.left, () => withDefault(m, produce(), pattern.right, scope), scope, isDeclaring);
      break;
    case "TSParameterProperty":
      value = bind(m, pattern.parameter, produce, scope, isDeclaring);
      break;
    case "ObjectPattern":
      bindObject(m, pattern, (value = sourceOfPattern(m, produce, isDeclaring)), scope, isDeclaring);
      break;
    case "ArrayPattern":
      bindArray(m, pattern, (value = sourceOfPattern(m, produce, isDeclaring)), scope, isDeclaring);
      break;
    default: {
      const reference = evaluateReference(m, pattern, scope, isDeclaring);
      reference.write((value = produce()));
    }
  }
  m.depth--;
  return value;
}

function sourceOfPattern({ log, context }: Machine, produce: () => Value, isDeclaring: boolean): Value {
  // A declaration inside a function never becomes an assignment, and only those mislead terser.
  if (isDeclaring && context.frame) return produce();
  const { ownerWriteCount } = log;
  const value = produce();
  log.writesBeforePattern ||= log.ownerWriteCount > ownerWriteCount;
  return value;
}

function withDefault(m: Machine, value: Value, fallback: t.Expression, scope: Scope): Value {
  return decide(m, agree(value, isUndefined), (isMissing) => {
    if (!isMissing) return value.filter((atom) => atom !== undefined);
    // In `let n = 0; const { a = (n++, 1) } = b;` terser drops `n` and leaves `n++`, unless other code reads `n`.
    m.log.hasHiddenWork ||= scope.module === m.module && [...m.outline.freeNames(fallback).values()].some(isReassigned);
    return evaluate(m, fallback, scope);
  });
}

function bindObject(m: Machine, pattern: t.ObjectPattern, value: Value, scope: Scope, isDeclaring: boolean): void {
  const source = requireObjectCoercible(m, value, pattern);
  const taken: (readonly Key[])[] = [];
  for (const property of pattern.properties) {
    if (property.type === "ObjectProperty") {
      const keys = evaluateKey(m, property.key, property.computed, scope);
      taken.push(keys);
      bind(m, property.value, () => readAny(m, source, keys, property.key), scope, isDeclaring);
      continue;
    }
    const collectRest = () => {
      const rest = [createObject(m, property, PLAIN_OBJECT)];
      copyProperties(m, rest, source, "define", property, taken);
      return rest;
    };
    bind(m, property.argument, collectRest, scope, isDeclaring);
  }
}

function bindArray(m: Machine, pattern: t.ArrayPattern, value: Value, scope: Scope, isDeclaring: boolean): void {
  const cursor = openCursor(m, value, pattern, "may stop early");
  for (const element of pattern.elements) {
    if (!element) takeOne(m, cursor);
    else if (element.type !== "RestElement") bind(m, element, () => takeOne(m, cursor), scope, isDeclaring);
    else bind(m, element.argument, () => [createArray(m, element, drain(m, cursor))], scope, isDeclaring);
  }
}
