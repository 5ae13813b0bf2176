import type * as t from "@babel/types";
import { execute, hoist } from "../interpret/nodes/statements";
import { declare, PLAIN_OBJECT } from "../interpret/objects/allocation";
import { Machine } from "../machine";
import { Module } from "../model/modules";
import { Obj, PLAIN, PROTOTYPES } from "../model/objects";
import { UNKNOWN } from "../model/outside";
import { Scope } from "../model/scopes";
import { WELL_KNOWN_SYMBOLS } from "../model/truth";
import { BOOLEAN, isAccessor, isObj, NUMBER, PRIMITIVE, STRING, type Slots, type Value } from "../model/values";
import { blockLayout, Outline } from "../../../syntax";
import { NATIVES, type ConstantName } from "./intrinsics";
import { ES5, RECENT } from "./prelude";
import { listSignatures } from "./signatures";

// The whole machine is kept. With none alive, a full garbage collection between two files would make V8 forget
// the shapes of its parts, and throw away the interpreter's optimised code with them.
let builder: Machine | undefined;

/** The built-ins. They are made once a process, and no file can change them. */
export const builtIns = (): Scope => (builder ??= buildWorld()).topLevel;

/** `place` is the statement's file and line. */
type PreludeStatement = t.Statement & { readonly place: string };

function buildWorld(): Machine {
  const program: t.Program = { type: "Program", sourceType: "module", body: [], directives: [] };
  const prelude = new Module("prelude", new Outline(program));
  const scope = prelude.topLevel;
  const m = new Machine(prelude, { trust: "nothing", pure: [], keep: [] }, scope);
  declareIntrinsics(m, scope);

  runPrelude(m, ES5);
  const firstRecent = m.timeline.mark().epoch;
  runPrelude(m, RECENT);
  markRecent(m, scope, firstRecent);
  attachSignatures(m, scope);
  return m;
}

function runPrelude(m: Machine, files: readonly string[]): void {
  const statements = files.flatMap((json) => JSON.parse(json) as PreludeStatement[]);
  const scope = hoist(m, blockLayout(statements), m.topLevel);
  for (const statement of statements) {
    execute(m, statement, scope);
    const [fault] = m.log.causes;
    if (fault) throw new Error(`The prelude failed at ${statement.place}: ${fault.code}`);
  }
}

function declareIntrinsics(m: Machine, scope: Scope): void {
  const symbols = new Obj(m.birth, PLAIN_OBJECT);
  for (const [name, symbol] of WELL_KNOWN_SYMBOLS) m.install(symbols, name, [symbol], PLAIN);

  const constants: Record<Exclude<ConstantName, `${string}Prototype`>, Value> = {
    $boolean: BOOLEAN,
    $number: NUMBER,
    $string: STRING,
    $anyPrimitive: PRIMITIVE,
    $unknown: UNKNOWN,
    $symbols: [symbols],
  };
  for (const [name, value] of Object.entries(constants)) declare(m, scope, name, "const", value);
  for (const [name, prototype] of Object.entries(PROTOTYPES)) {
    declare(m, scope, `$${name}Prototype`, "const", [prototype]);
  }
  for (const [name, native] of NATIVES) {
    declare(m, scope, name, "const", [new Obj(m.birth, [PROTOTYPES.function], "plain", native)]);
  }
}

function attachSignatures(m: Machine, scope: Scope): void {
  const functionsIn = (slots: Slots) =>
    slots
      .flatMap((slot) => (isAccessor(slot) ? [...slot.getter, ...slot.setter] : [slot]))
      .filter(isObj)
      .filter(({ callable }) => callable);
  for (const { path, members, signature } of listSignatures()) {
    const [name, ...keys] = path.split(".");
    const start = scope.variables.get(name!)!.value[0] as Obj;
    const object = keys.reduce((outer, key) => outer.properties.get(key)!.value[0] as Obj, start);
    const slotsOf = (member: string): Slots => {
      if (member === "()") return [object];
      if (member === "*") {
        return [...object.properties].flatMap(([key, { value }]) => (key === "constructor" ? [] : value));
      }
      return object.properties.get(member.startsWith("@") ? WELL_KNOWN_SYMBOLS.get(member.slice(1))! : member)!.value;
    };
    for (const each of functionsIn(members.flatMap(slotsOf))) m.mark(each, "signature", signature);
  }

  // What a program can reach and the table leaves out admits nothing.
  const reached = new Set(
    [...scope.variables.values()].flatMap(({ name, value }) =>
      /^\$(?!\w+Prototype$)/.test(name) ? [] : value.filter(isObj),
    ),
  );
  for (const object of reached) {
    if (object.callable?.kind === "closure" && !object.signature) {
      m.mark(object, "signature", { self: [], parameters: [[]] });
    }
    for (const { value } of object.properties.values()) {
      for (const next of [...value.filter(isObj), ...functionsIn(value)]) reached.add(next);
    }
  }
}

function markRecent(m: Machine, scope: Scope, firstRecent: number): void {
  const objects = new Set([...scope.variables.values()].flatMap(({ value }) => value.filter(isObj)));
  for (const object of objects) {
    m.mark(object, "isRecent", object.born >= firstRecent);
    for (const { value } of object.properties.values()) {
      for (const member of value) if (isObj(member)) objects.add(member);
    }
  }
}
