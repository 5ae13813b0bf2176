import type * as t from "@babel/types";
import { importOf, isClass, isFunction, isMember, propertyName, unwrap, type Bindings } from "../../syntax";
import { CALL, type Flag } from "../../options";
import { SourceError } from "../../report";
import { constantOf } from "./nodes";

// The user gives their word for a flag's value. Where the code shows that it takes the flag for something else, such as
// a Vue ref, to put the constant there would change the program. So the build stops, and names the spelling that was meant.

function refusal(node: t.Node, { spelling, isBoolean }: Flag, problem: string, step: string): SourceError {
  const orObject = isBoolean
    ? ` If it is there only on some platforms, and is undefined on the others, write "${spelling}?".`
    : "";
  return new SourceError(
    node,
    `The flag "${spelling}" is listed as a constant, but ${problem}. Did you mean "${spelling}${step}" in \`strip.flags\`?${orObject}`,
  );
}

const storeRefusal = (node: t.Node, { spelling }: Flag) =>
  new SourceError(
    node,
    `The flag "${spelling}" is a Svelte store. In \`strip.flags\`, list the constant that it is made from.`,
  );

/** A value for each platform may have a type of its own on each, and null is tested for before it is used. */
const hasMember = ({ value, isBoolean }: Flag, key: string) =>
  value === null || (isBoolean ? [true] : [true, 0, ""]).some((primitive) => key in Object(primitive));

/** Throws if the code around a use, or around a `const` that holds it, takes the flag for no such constant. */
export function refuseMisuse(use: t.Node, flag: Flag, bindings: Bindings): void {
  const uses = new Set([use]);
  for (const node of uses) {
    const user = bindings.userOf(node);
    if ("callee" in user && unwrap(user.callee) === node) throw refusal(node, flag, "is called here", CALL);
    if (user.type === "CallExpression" && importOf(user.callee, bindings)?.name === "store_get") {
      throw storeRefusal(node, flag);
    }
    const key = keysTaken(node, user).find((each) => !hasMember(flag, each));
    if (key !== undefined) throw refusal(node, flag, "is used as an object here", `.${key}`);
    if (flag.isBoolean && comparands(node, user).some((other) => isNoBoolean(other, flag))) {
      throw new SourceError(
        node,
        `The flag "${flag.spelling}" is listed as true or false, but is compared with something else here. ` +
          'In `strip.flags`, give it a value for each platform, as in { mobile: "true", desktop: "false" }.',
      );
    }
    const alias = user.type === "VariableDeclarator" ? bindings.of(user.id) : undefined;
    for (const read of alias?.isConstant ? alias.reads : []) uses.add(read);
  }
}

/** The properties that the code reads from a value. */
function keysTaken(node: t.Node, user: t.Node): string[] {
  if (isMember(user)) return unwrap(user.object) === node ? [propertyName(user) ?? []].flat() : [];
  const pattern = user.type === "VariableDeclarator" ? user.id : user.type === "AssignmentExpression" && user.left;
  if (pattern && pattern.type === "ArrayPattern") return ["0"];
  return pattern && pattern.type === "ObjectPattern"
    ? pattern.properties.flatMap((each) => propertyName(each) ?? [])
    : [];
}

function comparands(node: t.Node, user: t.Node): t.Node[] {
  if (user.type === "SwitchStatement") return user.cases.flatMap(({ test }) => test ?? []);
  if (user.type !== "BinaryExpression" || !/^[=!]==?$/.test(user.operator)) return [];
  return [user.left, user.right].map(unwrap).filter((side) => side !== node);
}

/** A hook may give `undefined` before it knows. But `process.env.SHELL !== undefined` asks whether the variable is set. */
function isNoBoolean(other: t.Node, { module }: Flag): boolean {
  const constant = other.type === "Identifier" && other.name === "undefined" ? { value: null } : constantOf(other);
  return constant !== undefined && (typeof constant.value === "string" || (constant.value == null && !module));
}

/** For each package, its functions that return a box around a value, and the step that opens the box. */
const BOXES: readonly (readonly [module: RegExp, maker: RegExp, step: string])[] = [
  [/^vue$/, /^(ref|shallowRef|customRef|toRef|computed)$/, ".value"],
  [/^@vueuse\//, /^use(MediaQuery|Supported|Preferred\w+)$/, ".value"],
  [/^@preact\/signals/, /^(signal|computed|useSignal|useComputed)$/, ".value"],
  [/^solid-js$/, /^createMemo$/, CALL],
];

/**
 * Throws if the flag's own file gives it a value that is no primitive. Its users may only pass it on, as in
 * `watch(isMobile, …)`, so that no use shows the mistake.
 */
export function refuseObject(definition: t.Node, flag: Flag, bindings: Bindings): void {
  const value = unwrap(definition);
  const variable = bindings.of(value);
  const { init } = (variable?.isConstant && bindings.declaratorOf(variable)) || {};
  if (init && unwrap(init).type !== "Identifier") refuseObject(init, flag, bindings);
  if (isFunction(value)) throw refusal(value, flag, "is a function", CALL);
  if (isClass(value) || /^(Object|Array|New)Expression$/.test(value.type)) {
    const [first] = value.type === "ObjectExpression" ? value.properties : [];
    throw refusal(value, flag, "is an object", `.${(first && propertyName(first)) ?? "<property>"}`);
  }
  const { module = "", name = "" } = (value.type === "CallExpression" && importOf(value.callee, bindings)) || {};
  if (module === "svelte/store" && name !== "get") throw storeRefusal(value, flag);
  const [, , step] = BOXES.find(([from, maker]) => from.test(module) && maker.test(name)) ?? [];
  if (step) throw refusal(value, flag, `is what \`${name}\` returns`, step);
}

/** A bundler compiles a module once, for the page and for a worker alike, and a worker has no `window`. */
export function refuseWorkers(bindings: Bindings, { spelling }: Flag): void {
  for (const name of ["Worker", "SharedWorker"].flatMap((each) => bindings.in(undefined, each).reads)) {
    const user = bindings.userOf(name);
    if (user.type !== "NewExpression" || user.arguments[0]?.type !== "NewExpression") continue;
    throw new SourceError(
      user,
      `The flag "${spelling}" is true of the page, but not of this worker, which the same build compiles. ` +
        "In `strip.flags`, give the flag no value for this platform.",
    );
  }
}
