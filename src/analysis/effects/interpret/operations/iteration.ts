import type * as t from "@babel/types";
import { giveUp, LIMITS } from "../../limits";
import type { Machine } from "../../machine";
import { ANY_INDEX, PROTOTYPES } from "../../model/objects";
import { memberOf } from "../../model/outside";
import { Variable } from "../../model/scopes";
import { truthOf, type Truth } from "../../model/truth";
import {
  isAccessor,
  isObj,
  isOpaque,
  isPrimitive,
  isSome,
  join,
  joinAll,
  NEVER,
  NO_ARGUMENTS,
  STRING,
  UNDEFINED,
  widen,
  type Atom,
  type List,
  type Value,
} from "../../model/values";
import { choose, decide, mayThrow, repeatAnyNumberOfTimes, throwError } from "../control";
import { callValue } from "../functions/calls";
import { isOfKind } from "../functions/signatures";
import { createArray } from "../objects/allocation";
import { lookUp } from "../objects/lookup";
import { read, readAny, requireObjectCoercible } from "../objects/read";
import { touch } from "../objects/write";
import { noteIteration } from "../outside/reads";
import { toKeys } from "./coercion";
import { binary, step } from "./operators";

/** Advances an iteration. The item is only read if there is one. */
export type Cursor = () => { readonly hasItem: Truth; readonly item: () => Value };

type Extent = "may stop early" | "runs to the end";

export function openCursor(m: Machine, iterable: Value, node: t.Node, extent: Extent): Cursor {
  const atoms = requireObjectCoercible(m, iterable, node);
  if (atoms.every((atom) => isPlainArray(m, atom))) return overArray(m, atoms, node);
  if (atoms.length === 1) return overOne(m, atoms[0], node, extent);

  const cursors: Cursor[] = [];
  choose(m, atoms, (atom) => void cursors.push(overOne(m, atom, node, extent)));
  return () => {
    let items = NEVER;
    const answers = choose(m, cursors, (cursor) => {
      const next = cursor();
      return decide(m, next.hasItem, (hasItem) => {
        const item = hasItem ? next.item() : NEVER;
        items = join(items, item);
        return [hasItem];
      });
    });
    return { hasItem: truthOf(answers), item: () => items };
  };
}

function isPlainArray(m: Machine, atom: Atom): boolean {
  if (!isObj(atom) || atom.shape !== "array" || m.patches.has(PROTOTYPES.array)) return false;
  const [prototype, other] = atom.prototype.value;
  return prototype === PROTOTYPES.array && other === undefined && !atom.properties.has(Symbol.iterator);
}

const ofUnknownLength =
  (item: Value): Cursor =>
  () => ({ hasItem: undefined, item: () => item });

function overOne(m: Machine, atom: Atom, node: t.Node, extent: Extent): Cursor {
  if (isOpaque(atom)) {
    noteIteration(m, atom, node);
    return ofUnknownLength(memberOf(atom, ANY_INDEX));
  }
  if (isSome(atom) && atom.type !== "string" && atom.type !== "primitive") throwError(m, node, "TypeError");
  if (isSome(atom)) return ofUnknownLength(STRING);
  if (isPlainArray(m, atom)) return overArray(m, [atom], node);
  if (typeof atom === "string") {
    return overArray(
      m,
      [createArray(m, m.context.site?.below(node), { items: Array.from(atom, (character) => [character]) })],
      node,
    );
  }

  const iterator = callValue(m, read(m, [atom], Symbol.iterator, node), { node, self: [atom], args: NO_ARGUMENTS });
  if (extent === "may stop early") allowForClosing(m, iterator, node);
  const next = read(m, iterator, "next", node);
  return () => {
    const result = callValue(m, next, { node, self: iterator, args: NO_ARGUMENTS });
    if (result.some((atom) => isPrimitive(atom) && !isSome(atom))) mayThrow(m, node);
    const isDone = truthOf(read(m, result, "done", node));
    return { hasItem: isDone === undefined ? undefined : !isDone, item: () => read(m, result, "value", node) };
  };
}

function allowForClosing(m: Machine, iterator: Value, node: t.Node): void {
  if (iterator.some((object) => hasOwnCleanUp(m, object))) {
    giveUp("unknown-syntax", "an iterator with a `return` method");
  }
  // `const [] = jobs` takes no step, and still ends a generator.
  const generators = iterator.filter((object) => isObj(object) && isOfKind(object, "Generator"));
  if (generators.length > 0) touch(m, generators, node);
}

function hasOwnCleanUp(m: Machine, iterator: Atom): boolean {
  return (
    isObj(iterator) &&
    lookUp(m, iterator, "return", "chain").slots.some(
      (method) => isAccessor(method) || (isObj(method) && !m.isBuiltIn(method)),
    )
  );
}

/** Reads the length afresh each time, since the loop may add to the array. */
function overArray(m: Machine, array: Value, node: t.Node): Cursor {
  const index = new Variable(m.birth, "index", "let", m.builtIns, [0]);
  return () => {
    const at = index.value;
    const hasItem = truthOf(binary(m, "<", at, read(m, array, "length", node), node));
    m.put(index, step(at, 1));
    return { hasItem, item: () => readAny(m, array, toKeys(m, at, node), node) };
  };
}

export function takeOne(m: Machine, cursor: Cursor): Value {
  const next = cursor();
  return decide(m, next.hasItem, (hasItem) => (hasItem ? next.item() : UNDEFINED));
}

/** All the items that are left. */
export function drain(m: Machine, cursor: Cursor): List {
  const items: Value[] = [];
  let next = cursor();
  for (; next.hasItem && items.length < LIMITS.loopTurns; next = cursor()) items.push(next.item());
  if (next.hasItem === false) return { items };

  let rest = NEVER;
  const take = ({ hasItem, item }: ReturnType<Cursor>) => {
    const taken = decide(m, hasItem && undefined, (isTaken) => (isTaken ? item() : NEVER));
    rest = widen(rest, taken);
  };
  take(next);
  repeatAnyNumberOfTimes(m, () => take(cursor()));
  return { items, rest: rest.length > 0 ? rest : undefined };
}

export const spread = (m: Machine, iterable: Value, node: t.Node): List =>
  m.implicitly(() => drain(m, openCursor(m, iterable, node, "runs to the end")));

export function concatenate(first: List, second: List): List {
  if (!first.rest) return { items: first.items.concat(second.items), rest: second.rest };
  const later = joinAll(second.items, (item) => (item.length > 0 ? item : UNDEFINED));
  return { items: first.items, rest: join(join(first.rest, later), second.rest ?? NEVER) };
}

/** The items of anything with a length, as `apply` reads them. */
export function listFromArrayLike(m: Machine, value: Value, node: t.Node): List {
  const lengths = read(m, value, "length", node);
  const [length] = lengths;
  if (lengths.length > 1 || typeof length !== "number" || length > LIMITS.loopTurns) {
    return { items: [], rest: read(m, value, ANY_INDEX, node) };
  }
  return { items: Array.from({ length }, (_, at) => read(m, value, String(at), node)) };
}
