import type * as t from "@babel/types";
import type * as Lexer from "es-module-lexer";
import { declarationOf, declaredNames, dottedName, isTypeOnly, nameOf, walk } from "../syntax";
import { lazyRequire } from "./lazy";

const lexer = lazyRequire<typeof Lexer>("es-module-lexer");

/** Where an exported name comes from: the module itself, or a name ("*" for all) of another module. */
export type ExportSource = "own" | { readonly specifier: string; readonly imported: string };

/** What a module imports and exports at run time. */
export interface Links {
  readonly hasModuleSyntax: boolean;
  readonly specifiers: readonly string[];
  readonly exports: ReadonlyMap<string, ExportSource>;
  /** The specifiers after `export * from`. */
  readonly stars: readonly string[];
}

/** Cheap and generous. The lexer can take the apostrophe in `<p>it's</p>` for a string, and miss what follows. */
export const mayHaveJsx = (source: string): boolean =>
  /<\/[\w$>]|\/>/.test(source) && /(?:^|[(=>,?:[{;|&/]|\b(?:return|default|yield))\s*<[\p{L}_$>]/mu.test(source);

/** Where an `import` or an `export` could open a statement. */
const LINK_START = /(?<=(?:^|[;}]|\*\/)[ \t]*)(?:import\b(?!\s*[(.])|export\b)/gm;

/**
 * Many times faster than a parse. Undefined if the lexer is lost. JSX can lead it astray unnoticed, so there it must
 * account for every `import` and `export` in the text.
 */
export function lexLinks(code: string, hasJsx = false): Links | undefined {
  let lexed;
  try {
    // It would take the slash of `</p>` or `<p />` for the start of a regular expression.
    lexed = lexer().parse(hasJsx ? code.replace(/(?<=<)\/(?=[\w$.:-]*>)|(?<=[\s\w"'}])\/(?=>)/g, " ") : code);
  } catch {
    return undefined;
  }
  const [imports, allExports, , hasModuleSyntax] = lexed;
  if (hasJsx) {
    const starts = new Set([...imports.map((item) => item.importStart), ...allExports.map((item) => item.exportStart)]);
    if ([...code.matchAll(LINK_START)].some(({ index }) => !starts.has(index))) return undefined;
  }
  const specifiers = imports.flatMap((item) =>
    (item.type === "static" || item.type === "reexport-star") && !item.typeOnly ? item.specifier : [],
  );
  const exports = new Map<string, ExportSource>();
  const stars: string[] = [];
  for (const item of allExports) {
    if (item.typeOnly) continue;
    if (item.type === "reexport-all") stars.push(item.from);
    else if (item.type === "direct") exports.set(item.name, "own");
    else exports.set(item.name, { specifier: item.from, imported: item.importName ?? "*" });
  }
  return { hasModuleSyntax, specifiers: [...new Set(specifiers)], exports, stars };
}

export function linksOf({ body, sourceType }: Pick<t.Program, "body" | "sourceType">): Links {
  const specifiers = new Set<string>();
  const exports = new Map<string, ExportSource>();
  const stars: string[] = [];
  for (const statement of body) {
    if (isTypeOnly(statement)) continue;
    const specifier = "source" in statement ? statement.source?.value : undefined;
    if (specifier !== undefined) specifiers.add(specifier);
    if (statement.type === "ExportAllDeclaration") stars.push(specifier!);
    if (statement.type === "ExportDefaultDeclaration") exports.set("default", "own");
    if (statement.type !== "ExportNamedDeclaration") continue;
    for (const name of declaredNames(declarationOf(statement))) exports.set(name, "own");
    for (const item of statement.specifiers) {
      const imported = "local" in item ? nameOf(item.local) : item.type === "ExportDefaultSpecifier" ? "default" : "*";
      exports.set(nameOf(item.exported), specifier === undefined ? "own" : { specifier, imported });
    }
  }
  return { hasModuleSyntax: sourceType === "module", specifiers: [...specifiers], exports, stars };
}

/** Does a module pass on what another exports? */
export const hasReexports = ({ exports, stars }: Links): boolean =>
  stars.length > 0 || [...exports.values()].some((source) => source !== "own");

/** A place that asks for a module. */
export interface Request {
  /** The statement or the call. */
  readonly node: t.Node;
  /** For `import(`./${name}.js`)` and `import("./" + name)`, only the start. */
  readonly specifier: string;
  readonly isPrefix: boolean;
}

function requestedBy(node: t.Node): t.Node | null | undefined {
  if (node.type === "TSExternalModuleReference") return node.expression;
  if (node.type === "CallExpression") {
    return node.callee.type === "Import" || dottedName(node.callee) === "require" ? node.arguments[0] : undefined;
  }
  // A worker, or an asset: `new URL("./a.js", import.meta.url)`.
  if (node.type === "NewExpression" && dottedName(node.callee) === "URL") {
    const [address, base] = node.arguments;
    return base?.type === "MemberExpression" && base.object.type === "MetaProperty" ? address : undefined;
  }
  return "source" in node ? node.source : undefined;
}

/** Every import, re-export, `import()`, `require()` and `new URL()` that is not for types alone. */
export function requestsIn(program: t.Program): Request[] {
  const requests: Request[] = [];
  walk(program, (node) => {
    if (isTypeOnly(node)) return false;
    const whole = requestedBy(node);
    let head = whole;
    while (head?.type === "BinaryExpression") head = head.left;
    if (head?.type === "StringLiteral") requests.push({ node, specifier: head.value, isPrefix: head !== whole });
    if (head?.type === "TemplateLiteral") {
      requests.push({ node, specifier: head.quasis[0]!.value.raw, isPrefix: head !== whole || head.quasis.length > 1 });
    }
    return true;
  });
  return requests.reverse();
}

export const specifiersIn = (program: t.Program): string[] => [
  ...new Set(requestsIn(program).flatMap(({ specifier, isPrefix }) => (isPrefix ? [] : specifier))),
];
