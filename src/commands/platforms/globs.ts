import type * as t from "@babel/types";
import { dirname, join } from "node:path";
import { globSync } from "tinyglobby";
import { isRelative } from "../../project";
import { dottedName, isMember, propertyName, unwrap } from "../../syntax";

const textOf = (node: t.Node | null | undefined) => (node?.type === "StringLiteral" ? node.value : undefined);

/**
 * The specifiers of the files that `require.context()` or `import.meta.glob()` loads, and none for any other node.
 * If they cannot be told, the one specifier is the call's name, which resolves to nothing and so counts as not followed.
 */
export function globbedBy(node: t.Node, path: string): string[] {
  if (node.type !== "CallExpression" || !isMember(node.callee)) return [];
  const name = propertyName(node.callee);
  if (name === "context" && dottedName(node.callee.object) === "require") {
    return inContext(node.arguments, dirname(path)) ?? ["require.context()"];
  }
  const isGlob = name === "glob" && unwrap(node.callee.object).type === "MetaProperty";
  return isGlob ? (inGlob(node.arguments, dirname(path)) ?? ["import.meta.glob()"]) : [];
}

function inContext([first, isDeep, filter]: readonly t.Node[], from: string): string[] | undefined {
  const folder = textOf(first);
  if (folder === undefined || !isRelative(folder) || (filter && filter.type !== "RegExpLiteral")) return undefined;
  const pattern = filter ? RegExp(filter.pattern, filter.flags) : /^/;
  return globSync(isDeep?.type === "BooleanLiteral" && !isDeep.value ? "*" : "**", { cwd: join(from, folder) })
    .filter((file) => `./${file}`.search(pattern) >= 0 && !file.endsWith(".d.ts"))
    .map((file) => `${folder.replace(/\/$/, "")}/${file}`);
}

function inGlob([first, options]: readonly t.Node[], cwd: string): string[] | undefined {
  const patterns = (first?.type === "ArrayExpression" ? first.elements : [first]).map((each) => textOf(each) ?? "");
  if (!patterns.every((pattern) => pattern.startsWith("!") || isRelative(pattern))) return undefined;
  const [query] = (options?.type === "ObjectExpression" ? options.properties : []).flatMap((each) =>
    each.type === "ObjectProperty" && /^(query|as)$/.test(propertyName(each) ?? "") ? (textOf(each.value) ?? []) : [],
  );
  return globSync(patterns, { cwd, expandDirectories: false, ignore: ["**/node_modules/**"] }).map(
    (file) => `./${file}${query ? query.replace(/^\??/, "?") : ""}`,
  );
}
