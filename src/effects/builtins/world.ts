import { parse } from "@babel/parser";
import { declare, PLAIN_OBJECT } from "../interpret/allocation";
import { executeAll, hoist } from "../interpret/statements";
import { Machine } from "../machine";
import { Module } from "../model/modules";
import { Obj, PLAIN, PROTOTYPES } from "../model/objects";
import { UNKNOWN } from "../model/outside";
import { Scope } from "../model/scopes";
import { WELL_KNOWN_SYMBOLS } from "../model/truth";
import { BOOLEAN, isObj, NUMBER, PRIMITIVE, STRING, type Value } from "../model/values";
import { blockLayout } from "../syntax/layouts";
import { Outline } from "../syntax/outline";
import { NATIVES } from "./intrinsics";
import { ARRAYS, RECENT_ARRAYS } from "./prelude/arrays";
import { COLLECTIONS } from "./prelude/collections";
import { HELPERS } from "./prelude/helpers";
import { OBJECTS, RECENT_OBJECTS } from "./prelude/objects";
import { PRIMITIVES, RECENT_PRIMITIVES } from "./prelude/primitives";

/** What every engine has: ECMAScript 5. */
const ALWAYS_THERE = [OBJECTS, ARRAYS, PRIMITIVES];
/** What an older engine may lack, so that a test for it has no known answer. */
const RECENT = [RECENT_OBJECTS, RECENT_ARRAYS, RECENT_PRIMITIVES, COLLECTIONS, HELPERS];

let world: Scope | undefined;

/** The built-ins. They are made once a process, and no file can change them. */
export const builtIns = (): Scope => (world ??= buildWorld());

function buildWorld(): Scope {
  const [old, recent] = [ALWAYS_THERE, RECENT].map(
    (parts) => parse(parts.join("\n"), { sourceType: "module", attachComment: false }).program,
  );
  const prelude = new Module("prelude", new Outline(old!));
  const scope = prelude.topLevel;
  const m = new Machine(prelude, { trust: "nothing", pure: [], keep: [] }, scope);
  declareIntrinsics(m, scope);

  executeAll(m, old!.body, hoist(m, blockLayout(old!.body), scope));
  const firstRecent = m.timeline.mark().epoch;
  executeAll(m, recent!.body, hoist(m, blockLayout(recent!.body), scope));
  markRecent(scope, firstRecent);

  const [fault] = m.ledger.causes;
  if (fault) throw new Error(`The prelude failed: ${fault.code} at line ${fault.node.loc?.start.line}`);
  return scope;
}

function declareIntrinsics(m: Machine, scope: Scope): void {
  const symbols = new Obj(m.birth, PLAIN_OBJECT);
  for (const [name, symbol] of WELL_KNOWN_SYMBOLS) symbols.install(name, [symbol], PLAIN);
  // It stands between `Object.prototype` and the prototypes whose instances have a tag of their own.
  const exotic = new Obj(m.birth, PLAIN_OBJECT);
  PROTOTYPES.regexp.prototype.value = [exotic];

  const constants: Record<string, Value> = {
    $boolean: BOOLEAN,
    $number: NUMBER,
    $string: STRING,
    $anyPrimitive: PRIMITIVE,
    $unknown: UNKNOWN,
    $symbols: [symbols],
    $exotic: [exotic],
  };
  for (const [name, value] of Object.entries(constants)) declare(m, scope, name, "const", value);
  for (const [name, prototype] of Object.entries(PROTOTYPES)) {
    declare(m, scope, `$${name}Prototype`, "const", [prototype]);
  }
  for (const [name, native] of NATIVES) {
    declare(m, scope, name, "const", [new Obj(m.birth, [PROTOTYPES.function], "plain", native)]);
  }
}

function markRecent(scope: Scope, firstRecent: number): void {
  const objects = new Set([...scope.variables.values()].flatMap(({ value }) => value.filter(isObj)));
  for (const object of objects) {
    object.isRecent = object.born >= firstRecent;
    for (const { value } of object.properties.values()) {
      for (const member of value) if (isObj(member)) objects.add(member);
    }
  }
}
