import type * as t from "@babel/types";
import { isMember, propertyName, walk, type Unit } from "../../../../syntax";
import { mentionsOf, traceNeeds } from "../../../needs";
import type { Machine } from "../../machine";
import { isImport, type Import } from "../../model/outside";
import type { Definition } from "../../reader";
import { isKnownPackage } from "../outside/known-callees";
import { isUnread, loadModule } from "./linking";

/** The imports that hide work, among those that would lose a user if these units went. */
export function findHidingImports(m: Machine, units: readonly Unit[]): string[] {
  if (!m.isReading || m.outline.imported.size === 0) return [];
  const hiding = [...importsReached(m, units)].filter((name) => !isKnownPackage(name) && hidesWork(m, name));
  return hiding.map(({ root }) => root.name);
}

function importsReached({ outline, topLevel }: Machine, units: readonly Unit[]): Set<Import> {
  const imports = new Set<Import>();
  const neededBy = (unit: Unit) => [...mentionsOf(unit, outline)].flatMap((name) => outline.unitDeclaring(name) ?? []);
  for (const unit of traceNeeds(units, neededBy).keys()) {
    for (const name of mentionsOf(unit, outline)) {
      const value = outline.imported.has(name) ? topLevel.variables.get(name)!.value[0] : undefined;
      if (!isImport(value)) continue;
      if (value.root.imported !== "*") imports.add(value);
      else for (const key of keysRead(name, unit.node)) imports.add(value.member(key) as Import);
    }
  }
  return imports;
}

function keysRead(name: string, user: t.Node): string[] {
  const keys: (string | undefined)[] = [];
  walk(user, (node) => {
    if (isMember(node) && node.object.type === "Identifier" && node.object.name === name) keys.push(propertyName(node));
  });
  return keys.filter((key) => key !== undefined);
}

function hidesWork(m: Machine, { root, path: [member] }: Import): boolean {
  const reader = m.settings.reader!;
  const definitions = new Map<string, Definition>();
  const follow = (specifier: string, name: string, importer?: string) => {
    const found = reader.find(specifier, name, importer);
    for (const each of isUnread(found) ? [] : found) definitions.set(`${each.name} ${each.path}`, each);
  };
  follow(root.module, member ?? root.imported);
  for (const { path, name, specifier } of definitions.values()) {
    if (specifier !== undefined) follow(specifier, name, path);
    // To load every module that is merely mentioned would double a build's parsing.
    else if (reader.mayHaveDrain(path)) {
      const module = loadModule(m, path);
      if (typeof module !== "string" && module.hidingExports.has(name)) return true;
    }
  }
  return false;
}
