import type { Machine } from "../../machine";
import { ANY_KEY, isIndex, PROTOTYPES, type Call } from "../../model/objects";
import type { Outside } from "../../model/outside";
import { isKnown, isObj, isSingleKnown, type Value } from "../../model/values";
import { listKeys } from "../objects/keys";
import { lookUp, mayInheritPatch } from "../objects/lookup";

const CONSTRUCTOR =
  /^Intl\.(Collator|DateTimeFormat|DisplayNames|ListFormat|NumberFormat|PluralRules|RelativeTimeFormat|Segmenter)$/;

const NOT_CONSTANT = Symbol();

/** Is this `new Intl.NumberFormat(locales, options)` or its kin, with constant arguments that our own engine accepts? */
export function makesFormatter(m: Machine, callee: Outside, { args, newTarget }: Call): boolean {
  const name = callee.root.source === "global" && CONSTRUCTOR.exec(callee.spelling!)?.[1];
  if (!name || newTarget?.length !== 1 || newTarget[0] !== callee || args.rest) return false;
  // Inside a `try`, the call asks whether the application's engine has the feature.
  if (m.context.isCaught || m.patchedGlobals.has("Intl")) return false;
  const constants = args.items.map((item, at) => constantOf(m, item, at === 0 ? "array" : "object"));
  if (constants.includes(NOT_CONSTANT)) return false;
  try {
    Reflect.construct(Reflect.get(Intl, name) as new () => unknown, constants);
    return true;
  } catch {
    return false;
  }
}

/** A known primitive, or a copy of an array or an object that holds only those and inherits nothing of its own. */
function constantOf(m: Machine, value: Value, kind: "array" | "object"): unknown {
  if (isSingleKnown(value)) return value[0];
  const [object] = value;
  if (value.length > 1 || !isObj(object) || mayInheritPatch(m, object, ANY_KEY)) return NOT_CONSTANT;
  const isArray = kind === "array";
  const isOrdinary =
    object.shape === (isArray ? "array" : "plain") && object.prototype.value.every((each) => each === PROTOTYPES[kind]);
  const keys = listKeys(m, value, { strings: true, symbols: false, hidden: true });
  if (!isOrdinary || m.isBuiltIn(object) || keys.rest) return NOT_CONSTANT;

  const entries: [string, unknown][] = [];
  for (const key of keys.items.flat() as string[]) {
    const { slots } = lookUp(m, object, key, "own");
    if (slots.length !== 1 || !isKnown(slots[0])) return NOT_CONSTANT;
    entries.push([key, slots[0]]);
  }
  return isArray ? entries.filter(([key]) => isIndex(key)).map(([, item]) => item) : Object.fromEntries(entries);
}
