import type * as t from "@babel/types";
import type { Machine } from "../../machine";
import { DEPENDENCY_STATE, isImport, Outside, SOME_KEY, type Import } from "../../model/outside";
import { Variable } from "../../model/scopes";
import { isAccessor, isAtom, isNullish, isObj, join, joinAll, NEVER, type Atom, type Value } from "../../model/values";
import type { Definition, Unread } from "../../reader";
import { lookUp } from "../objects/lookup";
import { read } from "../objects/read";
import { readVariable } from "../operations/variables";
import { knownCallee } from "../outside/known-callees";

// An import stays a mere name, such as `kit.units.px`, until it is linked: replaced by the value in its source.

export const isUnread = (result: object): result is Unread => "reason" in result;

const MOST_REEXPORTS = 32;

/** What an import may be, in any of the files that its specifier may mean. */
export function link(m: Machine, name: Import, node: t.Node): Value | Unread {
  let linked = m.links.get(name);
  if (!linked) {
    m.links.set(name, (linked = findValue(m, name, node, 0)));
    m.linkedRoots.add(name.root);
  }
  return linked;
}

/**
 * Links the imports that another module's code has come upon. Those of the module at hand are linked only once
 * they have been called, so that a file which calls nothing reads nothing.
 */
export function linkUsed(m: Machine, value: Value, node: t.Node): Value {
  const isDue = (atom: Atom): atom is Import =>
    isImport(atom) && (atom.root.importer !== m.module.path || m.linkedRoots.has(atom.root)) && !isSpokenFor(m, atom);
  if (!m.isReading || !value.some(isDue)) return value;
  return joinAll(value, (atom) => {
    const linked = isDue(atom) ? link(m, atom, node) : undefined;
    return !linked || isUnread(linked) ? [atom] : linked;
  });
}

/** `pure`, `keep` and the known callees match an import by name. Linking replaces the name with a value, so these stay unlinked. */
export function isSpokenFor(m: Machine, name: Import): boolean {
  const isKept = m.settings.keep.some((entry) => "module" in entry && entry.module === name.root.module);
  return isKept || knownCallee(m, name, true) !== undefined;
}

function findValue(m: Machine, name: Import, node: t.Node, hops: number): Value | Unread {
  const found = findExport(m, name, hops);
  if (isUnread(found)) return found;
  let value = NEVER;
  for (const start of found.starts) {
    const atoms = start instanceof Variable ? readVariable(m, start, node) : [start];
    for (const atom of readPath(m, atoms, found.keys, node)) {
      const isPassedOn = isImport(atom) && atom !== name && !isSpokenFor(m, atom);
      const next = isPassedOn ? findValue(m, atom, node, hops + 1) : [atom];
      if (isUnread(next)) return next;
      value = join(value, next);
    }
  }
  return value;
}

/** What an import was when its module had loaded, whoever has changed it since. It runs no code, and links nothing. */
export function valueAtLoad(m: Machine, name: Import, hops = 0): Value {
  const found = findExport(m, name, hops);
  if (isUnread(found)) return DEPENDENCY_STATE;
  let value = joinAll(found.starts, (start) => (start instanceof Variable ? start.value : [start]));
  for (const key of found.keys) value = joinAll(value, (atom) => propertyAtLoad(atom, key));
  return joinAll(value, (atom) => (isImport(atom) && atom !== name ? valueAtLoad(m, atom, hops + 1) : [atom]));
}

/** Why the module that defines an import was not read, if it was not. */
export function whyUnread(m: Machine, name: Import, hops = 0): Unread | undefined {
  if (!m.isReading) return { reason: "not-allowed", specifier: name.root.module };
  const found = findExport(m, name, hops);
  if (isUnread(found)) return found;
  const passedOn = found.starts.flatMap((start): Value => (start instanceof Variable ? start.value : [start]));
  return passedOn.filter(isImport).flatMap((next) => (next !== name && whyUnread(m, next, hops + 1)) || [])[0];
}

function propertyAtLoad(holder: Atom, key: string): Value {
  if (isImport(holder) && key !== SOME_KEY) return [holder.member(key)];
  const slots = isObj(holder) ? holder.properties.get(key)?.value : undefined;
  return slots?.every(isAtom) ? slots : DEPENDENCY_STATE;
}

/** The export that an import starts from in each candidate file, and the keys that lead on from there. */
interface Export {
  readonly starts: readonly (Variable | Outside)[];
  readonly keys: readonly string[];
}

function findExport(m: Machine, name: Import, hops: number): Export | Unread {
  const { root } = name;
  const [exported, ...keys] = root.imported === "*" ? name.path : [root.imported, ...name.path];
  if (exported === undefined) return { starts: [name], keys };
  if (exported === SOME_KEY || hops > MOST_REEXPORTS) return { reason: "no-export", specifier: root.module };
  const definitions = m.settings.reader!.find(root.module, exported, root.importer);
  if (isUnread(definitions)) return definitions;
  const starts = definitions.map((definition) => startOf(m, definition, name));
  return starts.find(isUnread) ?? { starts: starts as Export["starts"], keys };
}

export const loadModule = (m: Machine, path: string) =>
  m.settings.reader!.load(path, (program, reader) => m.loadDependency!(path, program, reader));

function startOf(m: Machine, { path, name, specifier }: Definition, { root }: Import): Variable | Outside | Unread {
  if (specifier !== undefined) return new Outside({ ...root, importer: path, module: specifier, imported: name });
  const module = loadModule(m, path);
  if (typeof module === "string") return { reason: module, specifier: root.module };
  const variable = module.topLevel.variables.get(module.outline.localNames.get(name) ?? "");
  return variable ?? { reason: "no-export", specifier: root.module };
}

function readPath(m: Machine, start: Value, keys: readonly string[], node: t.Node): Value {
  let value = start;
  for (const key of keys) {
    if (key === SOME_KEY) return DEPENDENCY_STATE;
    // The program ran this getter earlier, perhaps on another receiver. A second run may give another object.
    const hasGetter = value.some((atom) => isObj(atom) && lookUp(m, atom, key, "chain").slots.some(isAccessor));
    if (value.some(isNullish) || (hasGetter && keys.includes("prototype"))) return DEPENDENCY_STATE;
    value = read(m, value, key, node);
    if (value.some((atom) => isObj(atom) && m.owns(atom))) return DEPENDENCY_STATE;
  }
  return value;
}
