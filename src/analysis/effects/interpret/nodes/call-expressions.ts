import type * as t from "@babel/types";
import type { Machine } from "../../machine";
import type { Key } from "../../model/objects";
import { UNKNOWN } from "../../model/outside";
import type { Scope } from "../../model/scopes";
import { agree, isNothing } from "../../model/truth";
import { isNullish, join, NEVER, UNDEFINED, type Value } from "../../model/values";
import { annotatedWithin, isMember, unwrap } from "../../../../syntax";
import { decide } from "../control";
import { callSuper } from "../functions/bodies";
import { callValue } from "../functions/calls";
import { readAny } from "../objects/read";
import { concatenate } from "../operations/iteration";
import { matchesSpelling } from "../outside/listed-callees";
import { noteBundlerFaults } from "./bundler-faults";
import { evaluate } from "./expressions";
import { evaluateList, templateStrings } from "./literals";
import { evaluateKey, evaluatePlace, readPlace } from "./references";

type CallNode = t.CallExpression | t.OptionalCallExpression | t.NewExpression | t.TaggedTemplateExpression;
type Chain = t.OptionalMemberExpression | t.OptionalCallExpression;

interface Callee {
  readonly value: Value;
  readonly self: Value;
}

const calleeOf = (node: CallNode) => (node.type === "TaggedTemplateExpression" ? node.tag : node.callee);

/** Remembers the call that an annotation before this node is for, until it is evaluated. */
export function noteAnnotation(m: Machine, node: t.Node): void {
  const annotated = annotatedWithin(node);
  if (annotated) m.annotated.add(annotated);
}

export function evaluateCall(m: Machine, node: CallNode, scope: Scope): Value {
  const isAnnotated = m.annotated.has(node);
  const callee = calleeOf(node);
  if (node.type === "CallExpression" && callee.type === "Super") {
    return callSuper(m, node, evaluateList(m, node.arguments, scope), scope);
  }
  if (node.type === "CallExpression" && callee.type === "Import") return evaluateImport(m, node, node.arguments, scope);

  const run = () => {
    // The annotation covers the whole callee, but not the arguments.
    const target = isAnnotated
      ? m.within({ isVouched: true }, () => evaluateCallee(m, callee, scope))
      : evaluateCallee(m, callee, scope);
    return finishCall(m, node, target, scope, isAnnotated);
  };
  return m.context.frame ? run() : judge(m, node, run);
}

/** Notes whether a call in the unit's own text could be dropped by itself. */
function judge(m: Machine, node: CallNode, run: () => Value): Value {
  const { log } = m;
  const { effectCount, guardCount, oldestWrite } = log;
  const wasHarmless = log.calls.get(node) ?? true;
  const start = m.timeline.mark().epoch;
  log.calls.set(node, false);
  log.oldestWrite = Infinity;

  const value = run();
  // In `try { new RegExp("", "v"); ok = true; } catch {}` the call is there to throw.
  const isHarmless = log.effectCount === effectCount && log.oldestWrite >= start && m.timeline.watchers === 0;
  const keepsItsGuards = log.guardCount === guardCount || node === log.initializer;
  log.calls.set(node, wasHarmless && isHarmless && keepsItsGuards);
  log.oldestWrite = Math.min(oldestWrite, log.oldestWrite);
  return value;
}

function evaluateCallee(m: Machine, wrapped: t.Node, scope: Scope): Callee {
  const node = unwrap(wrapped);
  if (!isMember(node)) return { value: evaluate(m, node, scope), self: UNDEFINED };
  m.log.callee = node;
  if (node.type === "MemberExpression") {
    m.descend();
    const place = evaluatePlace(m, node, scope);
    m.depth--;
    return { value: readPlace(m, place, node), self: place.receiver ?? withoutNullish(place.target) };
  }
  // `(a?.b)()` still calls a method of `a`.
  let self = NEVER;
  const readMethod = (target: Value, keys: readonly Key[]) =>
    readAny(m, ((self = join(self, target)), target), keys, node);
  const value = evaluateOptionalChain(m, node, scope, readMethod);
  return { value, self };
}

const withoutNullish = (value: Value) => (value.some(isNullish) ? value.filter((atom) => !isNullish(atom)) : value);

function finishCall(m: Machine, node: CallNode, { value, self }: Callee, scope: Scope, isAnnotated: boolean): Value {
  const { ownerWriteCount } = m.log;
  const args =
    node.type === "TaggedTemplateExpression"
      ? concatenate({ items: [templateStrings(m, node.quasi)] }, evaluateList(m, node.quasi.expressions, scope))
      : evaluateList(m, node.arguments, scope);
  // terser moves the argument of `(function* (a) { … })(b = 1)` into the body, which runs later or never.
  const written = unwrap(calleeOf(node));
  if (written.type === "FunctionExpression" && written.generator && m.log.ownerWriteCount > ownerWriteCount) {
    m.raise("unknown-syntax", node, { subject: "a write in the argument of a generator that is called at once" });
  }
  const { pure, keep } = m.settings;
  const isListed = (list: typeof pure) =>
    list.length > 0 && !scope.isBuiltIn && matchesSpelling(list, calleeOf(node), scope);
  const mustRun = isListed(keep);
  if (mustRun) m.raise("keep-option", node);
  const isListedPure = !mustRun && scope.module === m.module && isListed(pure);

  const call =
    node.type === "NewExpression"
      ? { node, self: UNDEFINED, args, newTarget: value, isListedPure }
      : { node, self, args, isListedPure };
  const run = () => callValue(m, value, call);
  const result = isAnnotated || isListedPure ? m.within({ isVouched: true }, run) : run();
  if (scope.module === m.module) noteBundlerFaults(m, node, value);
  return result;
}

export function evaluateImport(m: Machine, node: t.Node, args: readonly t.Node[], scope: Scope): Value {
  evaluateList(m, args, scope);
  m.raise("outside-call", node, { subject: "import", culprit: { source: "global", root: node } });
  return UNKNOWN;
}

/** `finish` replaces the read of the chain's last property. */
export function evaluateOptionalChain(
  m: Machine,
  chain: Chain,
  scope: Scope,
  finish?: (target: Value, keys: readonly Key[]) => Value,
): Value {
  const unlessNothing = (link: Chain, value: Value, then: (value: Value) => Value) =>
    link.optional
      ? decide(m, agree(value, isNothing), (stops) => (stops ? UNDEFINED : then(withoutNullish(value))))
      : then(value);

  const follow = (wrapped: t.Node, then: (callee: Callee) => Value): Value => {
    const link = wrapped.type === "TSNonNullExpression" ? wrapped.expression : wrapped;
    const isInChain = link === chain || !link.extra?.parenthesized;
    m.descend();
    let result: Value;
    if (isInChain && link.type === "OptionalMemberExpression") {
      const readLink = (self: Value) => {
        const keys = evaluateKey(m, link.property, link.computed, scope);
        return link === chain && finish
          ? finish(self, keys)
          : then({ value: readAny(m, self, keys, link), self: withoutNullish(self) });
      };
      result = follow(link.object, ({ value }) => unlessNothing(link, value, readLink));
    } else if (isInChain && link.type === "OptionalCallExpression") {
      const callLink = (callee: Callee) =>
        then({ value: finishCall(m, link, callee, scope, m.annotated.has(link)), self: UNDEFINED });
      result = follow(link.callee, ({ value, self }) =>
        unlessNothing(link, value, (present) => callLink({ value: present, self })),
      );
    } else {
      result = then(evaluateCallee(m, link, scope));
    }
    m.depth--;
    return result;
  };
  return follow(chain, ({ value }) => value);
}
