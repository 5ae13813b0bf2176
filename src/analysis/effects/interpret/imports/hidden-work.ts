import { isMember, MAY_DRAIN, propertyName, walk, type Unit } from "../../../../syntax";
import type { Machine } from "../../machine";
import { isImport, type ImportRoot } from "../../model/outside";
import type { Definition } from "../../reader";
import { isKnownPackage } from "../outside/known-callees";
import { isUnread, loadModule } from "./linking";

/** The imports that hide work, among those that would lose a user if these units went. */
export function findHidingImports(m: Machine, units: readonly Unit[]): string[] {
  const { outline } = m;
  if (!m.isReading || outline.imported.size === 0) return [];
  const hiding = new Set<string>();
  const reached = new Set(units);
  for (const { node } of reached) {
    for (const name of outline.freeNames(node).keys()) {
      const declarer = outline.unitDeclaring(name);
      if (declarer) reached.add(declarer);
      const [value] = outline.imported.has(name) ? m.topLevel.variables.get(name)!.value : [];
      if (!isImport(value) || isKnownPackage(value)) continue;
      if (exportsUsed(value.root, node).some((exported) => exportHidesWork(m, value.root, exported))) hiding.add(name);
    }
  }
  return [...hiding];
}

function exportsUsed({ name, imported }: ImportRoot, user: Unit["node"]): string[] {
  if (imported !== "*") return [imported];
  const keys: (string | undefined)[] = [];
  walk(user, (node) => {
    if (isMember(node) && node.object.type === "Identifier" && node.object.name === name) keys.push(propertyName(node));
  });
  return keys.filter((key) => key !== undefined);
}

function exportHidesWork(m: Machine, root: ImportRoot, exported: string): boolean {
  const reader = m.settings.reader!;
  const definitions = new Map<string, Definition>();
  const follow = (specifier: string, name: string, importer?: string) => {
    const found = reader.find(specifier, name, importer);
    for (const each of isUnread(found) ? [] : found) definitions.set(`${each.name} ${each.path}`, each);
  };
  follow(root.module, exported);
  for (const { path, name, specifier } of definitions.values()) {
    if (specifier !== undefined) follow(specifier, name, path);
    // To load every module that is merely mentioned would double a build's parsing.
    else if (reader.matches(path, MAY_DRAIN)) {
      const module = loadModule(m, path);
      if (typeof module !== "string" && module.hidingExports.has(name)) return true;
    }
  }
  return false;
}
