import type * as t from "@babel/types";
import { freeNames } from "../mentions";
import { contains, dottedName, isFunction, propertyName, walk } from "../walk";

// The helpers that Babel, tsc, swc and esbuild add to a program. What each does is for the analyses to say.
// A helper is known by the property names in its code, which tell it from a namesake: CoffeeScript's `__extends` also sets
// `child.__super__`. Where its shape leaves no doubt it needs no name, and so is known after minifying too.

export type HelperKind =
  "commonJs" | "toEsm" | "inherits" | "createClass" | "defineField" | "getPrototypeOf" | "get" | "superPropGet";

/** The value that a name around the helper is declared with. Undefined for a global, and null if it is not known. */
export type Lookup = (name: string) => t.Node | null | undefined;

interface Helper {
  readonly kind: HelperKind;
  readonly name: RegExp;
  /** The property names that every version of it uses, and those that some do. */
  readonly always: string;
  readonly perhaps: string;
  /** Tests the function that is called, given the names of its parameters. */
  readonly hasShape?: (code: t.Function, parameters: readonly string[]) => boolean;
  /** Names that the helper, or a function that it calls, must use for it to be recognized under any name. */
  readonly telltales?: string;
}

/** A bundler adds a suffix to tell copies apart. */
const named = (names: string) => new RegExp(`^(${names})(\\$\\w+|[$\\d]*)$`);

const DESCRIPTOR = "defineProperty value writable configurable enumerable";

const assignedIn = (code: t.Node): string[] => {
  const targets: string[] = [];
  walk(code, (node) => void (node.type === "AssignmentExpression" && targets.push(dottedName(node.left) ?? "")));
  return targets;
};

const passes = (code: t.Node, ...names: string[]) =>
  contains(code, (node) => node.type === "CallExpression" && node.arguments.map(dottedName).join() === names.join());

const HELPERS: readonly Helper[] = [
  { kind: "commonJs", name: named("__commonJS(Min)?"), always: "exports", perhaps: "" },
  { kind: "toEsm", name: named("__toESM"), always: "__esModule value enumerable", perhaps: "call" },
  {
    kind: "inherits",
    name: named("__extends|_inherits(Loose)?"),
    always: "prototype constructor",
    perhaps: `create setPrototypeOf __proto__ hasOwnProperty call bind __extends ${DESCRIPTOR}`,
    // A function with no `__proto__` is a hand-written `inherit`, which does not pass on static members.
    telltales: "__proto__",
    hasShape: (code, [child, parent, other]) =>
      parent !== undefined &&
      other === undefined &&
      assignedIn(code).includes(`${child}.prototype`) &&
      !assignedIn(code).some((target) => target.startsWith(`${parent}.`)) &&
      contains(code, (node) => dottedName(node) === `${parent}.prototype`) &&
      passes(code, child!, parent),
  },
  {
    kind: "createClass",
    name: named("_create(Class|_class)"),
    always: "prototype",
    perhaps: `length key toPrimitive call ${DESCRIPTOR}`,
    telltales: "key defineProperty enumerable configurable writable",
    hasShape: (code, [type, methods, statics, other]) =>
      statics !== undefined &&
      other === undefined &&
      passes(code, `${type}.prototype`, methods!) &&
      passes(code, type!, statics),
  },
  { kind: "defineField", name: named("_define(Property|_property)"), always: DESCRIPTOR, perhaps: "" },
  { kind: "defineField", name: named("__publicField"), always: "", perhaps: "" },
  {
    kind: "getPrototypeOf",
    name: named("_get(PrototypeOf|_prototype_of)"),
    always: "getPrototypeOf __proto__",
    perhaps: "setPrototypeOf bind",
  },
  { kind: "get", name: named("_get"), always: "get getOwnPropertyDescriptor value call", perhaps: "bind apply length" },
  { kind: "superPropGet", name: named("_superPropGet"), always: "prototype apply", perhaps: "" },
];

function keepsTo(code: readonly t.Node[], always: string, perhaps: string): boolean {
  const used = new Set<string | undefined>();
  const allowed = new Set([...`${always} ${perhaps}`.split(" "), undefined]);
  for (const root of code) walk(root, (node) => void used.add(propertyName(node)));
  return always.split(" ").every((name) => !name || used.has(name)) && [...used].every((name) => allowed.has(name));
}

const HELPERS_GLOBALS = /^(Object|Array|String|Number|Symbol|TypeError|this|undefined)$/;
const MOST_PARTS = 6;

/** A definition and the functions that it calls. Undefined if it uses anything else, such as a registry. */
function partsOf(definition: t.Node, lookup: Lookup): t.Node[] | undefined {
  const parts = new Set([definition]);
  for (const part of parts) {
    for (const name of freeNames(part).keys()) {
      const value = lookup(name);
      if (value === undefined ? !HELPERS_GLOBALS.test(name) : !value || !(isFunction(value) || value === definition)) {
        return undefined;
      }
      if (value && parts.add(value).size > MOST_PARTS) return undefined;
    }
  }
  return [...parts];
}

const parametersOf = ({ params }: t.Function) => params.map((parameter) => dottedName(parameter) ?? "");

/** No compiler's helper is longer than this, so longer functions are skipped. */
const LONGEST_HELPER = 2000;

/** Knows a helper by its shape alone. `code` is the function that is called, which tsc wraps in a larger `definition`. */
export function helperByShape(code: t.Function, definition: t.Node, lookup: Lookup): HelperKind | undefined {
  if ((definition.end ?? 0) - (definition.start ?? 0) > LONGEST_HELPER) return undefined;
  const helper = HELPERS.find(({ hasShape }) => hasShape?.(code, parametersOf(code)));
  const parts = helper && partsOf(definition, lookup);
  return parts && keepsTo(parts, `${helper.always} ${helper.telltales}`, helper.perhaps) ? helper.kind : undefined;
}

/** The helper that a name is declared as, if it is one. */
export function helperNamed(name: string, definition: t.Node, lookup: Lookup): HelperKind | undefined {
  const helper = name.startsWith("_") ? HELPERS.find((each) => each.name.test(name)) : undefined;
  if (helper && keepsTo([definition], helper.always, helper.perhaps)) return helper.kind;
  return isFunction(definition) ? helperByShape(definition, definition, lookup) : undefined;
}
