import type * as t from "@babel/types";
import { linksOf, requestsIn, type Links } from "../../project";
import { locate, type Location } from "../../report";
import {
  Bindings,
  declarationOf,
  declaredNames,
  importedName,
  isTypeImport,
  isTypeOnly,
  nameOf,
  propertyName,
  walk,
} from "../../syntax";
import type { Variant } from "../../transform/platforms";

export interface Link {
  /** It ends in `*` if it is only the start of a path. */
  readonly specifier: string;
  readonly location: Location;
  /** It may fail, as a `require` in a `try` does, or means no file, as a `new URL()` may. */
  readonly isOptional: boolean;
}

/** What the other files need to know of a module, once its tree is gone. */
export interface Summary extends Omit<Variant, "programs"> {
  readonly requests: readonly Link[];
  /** Its specifiers are those of all its requests, `import()` and `require` too. */
  readonly links: Links;
  /** The names that it takes from other modules. */
  readonly uses: readonly { readonly specifier: string; readonly name: string; readonly location: Location }[];
  readonly exports: ReadonlyMap<string, Location>;
  /** The names of the members and properties that it defines. */
  readonly defined: ReadonlySet<string>;
}

export function summarise({ programs, ...rest }: Variant, isTypeScript: boolean): Summary {
  const summary = {
    ...rest,
    requests: [] as Link[],
    uses: [] as Summary["uses"][number][],
    exports: new Map<string, Location>(),
    defined: new Set<string>(),
  };
  for (const program of programs) {
    const bindings = new Bindings(program);
    const readsOf = ({ local }: { local: t.Identifier }) => bindings.in(program, local.name).reads;
    // TypeScript drops the import of a name that is only used as a type.
    const valuesOf = (node: t.ImportDeclaration) =>
      node.specifiers.filter((each) => !isTypeImport(each) && (!isTypeScript || readsOf(each).length > 0));
    for (const { node, specifier, isPrefix } of requestsIn(program)) {
      const use = (name: string | undefined, at: t.Node) =>
        name !== undefined && summary.uses.push({ specifier, name, location: locate(at) });
      if (node.type === "ImportDeclaration" && node.specifiers.length > 0 && valuesOf(node).length === 0) continue;
      const isOptional =
        node.type === "NewExpression" || [...bindings.ancestorsOf(node)].some(({ type }) => type === "TryStatement");
      summary.requests.push({ specifier: isPrefix ? `${specifier}*` : specifier, isOptional, location: locate(node) });
      for (const each of node.type === "ImportDeclaration" ? valuesOf(node) : []) {
        if (each.type !== "ImportNamespaceSpecifier") use(importedName(each), each);
        else for (const read of readsOf(each)) use(propertyName(bindings.userOf(read)), read);
      }
      for (const each of node.type === "ExportNamedDeclaration" ? node.specifiers : []) {
        if (each.type === "ExportSpecifier" && each.exportKind !== "type") use(nameOf(each.local), each);
      }
    }
    for (const statement of program.body) {
      for (const name of exportsOf(statement)) summary.exports.set(name, locate(statement));
    }
    walk(program, (node) => {
      const isDefinition = "key" in node && bindings.parentOf(node)!.type !== "ObjectPattern";
      const name =
        node.type === "AssignmentExpression" ? propertyName(node.left) : isDefinition ? propertyName(node) : undefined;
      if (name !== undefined) summary.defined.add(name);
    });
  }
  const specifiers = [...new Set(summary.requests.map(({ specifier }) => specifier))];
  return {
    ...summary,
    links: { ...linksOf({ sourceType: "module", body: programs.flatMap(({ body }) => body) }), specifiers },
  };
}

function exportsOf(statement: t.Statement): string[] {
  if (statement.type === "ExportDefaultDeclaration") return ["default"];
  if (statement.type !== "ExportNamedDeclaration" || isTypeOnly(statement)) return [];
  return [...declaredNames(declarationOf(statement)), ...statement.specifiers.map(({ exported }) => nameOf(exported))];
}
