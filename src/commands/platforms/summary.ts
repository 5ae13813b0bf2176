import type * as t from "@babel/types";
import { linksOf, requestsIn, type Links } from "../../project";
import { locate, type Location } from "../../report";
import {
  Bindings,
  declarationOf,
  declaredNames,
  forEachMention,
  importedName,
  isMember,
  isTypeImport,
  isTypeOnly,
  nameOf,
  propertyName,
  unwrap,
  Use,
  walk,
} from "../../syntax";
import type { Variant } from "../../transform/platforms";
import { globbedBy } from "./globs";

export interface Link {
  /** It ends in `*` if it is only the start of a path. */
  readonly specifier: string;
  readonly location: Location;
  /** It may fail, as a `require` in a `try` does, or means no file, as a `new URL()` may. */
  readonly isOptional: boolean;
  /** It is an `import` with no names. */
  readonly isBare?: boolean;
  /** It is a statement, and so runs before the module does. */
  readonly isStatic?: boolean;
  /** It is an `export *`. */
  readonly isStar?: boolean;
  /** It is a glob or a `new URL()`, which esbuild does not follow. */
  readonly isHidden?: boolean;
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

export function summarise({ programs, ...rest }: Variant, path: string): Summary {
  const isTypeScript = /\.[cm]?tsx?$/.test(path);
  const summary = {
    ...rest,
    requests: [] as Link[],
    uses: [] as Summary["uses"][number][],
    exports: new Map<string, Location>(),
    defined: new Set<string>(),
  };
  for (const program of programs) {
    // Few files need to know where a node stands, and to work that out is the larger part of the cost.
    let known: Bindings | undefined;
    const bindings = () => (known ??= new Bindings(program));
    const reads = new Map<t.Node, string>();
    forEachMention([program], (node, name, use, declarer) => {
      if (use & Use.Read && declarer?.node === program) reads.set(node, name);
    });
    const read = new Set(reads.values());
    const namespaces = new Map<string | undefined, string>();
    // TypeScript drops the import of a name that is only used as a type.
    const valuesOf = (node: t.ImportDeclaration) =>
      node.specifiers.filter((each) => !isTypeImport(each) && (!isTypeScript || read.has(each.local.name)));
    for (const { node, specifier, isPrefix } of requestsIn(program)) {
      const use = (name: string | undefined, at: t.Node) =>
        name !== undefined && summary.uses.push({ specifier, name, location: locate(at) });
      if (node.type === "ImportDeclaration" && node.specifiers.length > 0 && valuesOf(node).length === 0) continue;
      const isStatic = node.type.endsWith("Declaration");
      const isOptional =
        node.type === "NewExpression" ||
        (!isStatic && [...bindings().ancestorsOf(node)].some(({ type }) => type === "TryStatement"));
      summary.requests.push({
        specifier: isPrefix ? `${specifier}*` : specifier,
        isOptional,
        isStatic,
        isStar: node.type === "ExportAllDeclaration",
        isBare: node.type === "ImportDeclaration" && node.specifiers.length === 0,
        isHidden: node.type === "NewExpression",
        location: locate(node),
      });
      for (const each of node.type === "ImportDeclaration" ? valuesOf(node) : []) {
        if (each.type !== "ImportNamespaceSpecifier") use(importedName(each), each);
        else namespaces.set(each.local.name, specifier);
      }
      for (const each of node.type === "ExportNamedDeclaration" ? node.specifiers : []) {
        if (each.type === "ExportSpecifier" && each.exportKind !== "type") use(nameOf(each.local), each);
      }
    }
    for (const statement of program.body) {
      for (const name of exportsOf(statement)) summary.exports.set(name, locate(statement));
    }
    const inPatterns = new Set<t.Node>();
    walk(program, (node) => {
      const object = isMember(node) || node.type === "JSXMemberExpression" ? unwrap(node.object) : undefined;
      const [from, key] = object ? [namespaces.get(reads.get(object)), propertyName(node)] : [];
      if (from && key !== undefined) summary.uses.push({ specifier: from, name: key, location: locate(object!) });
      if (node.type === "ObjectPattern") for (const each of node.properties) inPatterns.add(each);
      for (const specifier of globbedBy(node, path)) {
        summary.requests.push({ specifier, isOptional: false, isHidden: true, location: locate(node) });
      }
      const isDefinition = "key" in node && !inPatterns.has(node);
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
