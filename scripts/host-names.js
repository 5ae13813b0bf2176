// Writes src/analysis/liveness/host-names.json from TypeScript's lib files and the W3C's IDL.
// Run `node scripts/host-names.js` after updating TypeScript. A test fails if the file is out of date.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import ts from "typescript";
import { parse as parseIdl } from "webidl2";

const IDL = dirname(createRequire(import.meta.url).resolve("@webref/idl"));
const LIB = dirname(createRequire(import.meta.url).resolve("typescript"));

function declarationsIn(pattern) {
  const parse = (name) => ts.createSourceFile(name, readFileSync(join(LIB, name), "utf8"), ts.ScriptTarget.Latest);
  return readdirSync(LIB)
    .filter((name) => pattern.test(name))
    .flatMap((name) => [...parse(name).statements]);
}

function globalsOf(declarations) {
  return declarations.flatMap((node) => {
    if (ts.isVariableStatement(node)) return node.declarationList.declarations.map(({ name }) => name.text);
    if (ts.isModuleDeclaration(node) && node.name.text === "global") return globalsOf([...node.body.statements]);
    return ts.isFunctionDeclaration(node) || ts.isModuleDeclaration(node) ? node.name.text : [];
  });
}

/** TypeScript lists an interface only once two browsers have it, which leaves out `XRWebGLLayer` and `EditContext`. */
function specifiedGlobals() {
  return readdirSync(IDL)
    .filter((name) => name.endsWith(".idl"))
    .flatMap((name) => parseIdl(readFileSync(join(IDL, name), "utf8")))
    .filter(
      ({ type, extAttrs }) =>
        type === "interface" && !extAttrs.some(({ name }) => /^Legacy(Namespace|NoInterfaceObject)$/.test(name)),
    )
    .map(({ name }) => name);
}

function descendants(node, found = []) {
  found.push(node);
  ts.forEachChild(node, (child) => void descendants(child, found));
  return found;
}

const typeNamesIn = (node) =>
  descendants(node).flatMap((each) =>
    ts.isTypeReferenceNode(each)
      ? each.typeName.text
      : ts.isExpressionWithTypeArguments(each)
        ? each.expression.text
        : [],
  );

export function findHostNames() {
  const language = declarationsIn(/^lib\.es(5|\d{4}\..*|next\..*)\.d\.ts$/);
  const platform = declarationsIn(/^lib\.(dom|webworker)\.d\.ts$/);
  const all = [...language, ...platform].flatMap((node) => descendants(node));
  const types = new Map();
  for (const node of all.filter((each) => ts.isInterfaceDeclaration(each) || ts.isTypeAliasDeclaration(each))) {
    types.set(node.name.text, [...(types.get(node.name.text) ?? []), node]);
  }

  // A program implements the types that the host takes as arguments and does not make itself.
  const made = new Set(all.filter(ts.isVariableDeclaration).map(({ name }) => name.text));
  made.delete("Iterator");
  const isImplemented = (name) =>
    types.has(name) &&
    !made.has(name) &&
    !/Array$|Constructor$|^Readonly(Map|Set)$|^[A-Z]+_|^Template|Iterator.|.Iterator|Generator|Context$|EventHandlers$|EventTarget$|Buffer$|Canvas|Event\w*Map$|TagNameMap$|^(Node|Parent|Child)/.test(
      name,
    );
  const taken = new Set(
    all.filter(ts.isParameter).flatMap(typeNamesIn).filter(isImplemented).concat("AsyncIterator", "NodeFilter"),
  );
  for (const name of taken)
    for (const inner of types.get(name).flatMap(typeNamesIn).filter(isImplemented)) taken.add(inner);

  const isCallable = (node) => ts.isFunctionTypeNode(node) || ts.isCallSignatureDeclaration(node);
  const isCallback = (member) =>
    ts.isMethodSignature(member) ||
    descendants(member).some(isCallable) ||
    typeNamesIn(member).some((name) => types.get(name)?.some((type) => type.members?.some(isCallable)));
  const members = [...taken]
    .flatMap((name) => types.get(name).flatMap((type) => descendants(type)))
    .filter((node) => (ts.isMethodSignature(node) || ts.isPropertySignature(node)) && ts.isIdentifier(node.name));
  const sorted = (names) => [...new Set(names)].sort().join(" ");
  return {
    source: `TypeScript ${ts.versionMajorMinor}'s lib files, by Microsoft, under the Apache License 2.0, and @webref/idl, by the W3C, under the MIT licence`,
    callbacks: sorted(members.filter(isCallback).map(({ name }) => name.text)),
    fields: sorted(members.filter((member) => !isCallback(member)).map(({ name }) => name.text)),
    languageGlobals: sorted(globalsOf(language)),
    platformGlobals: sorted([...globalsOf(platform), ...specifiedGlobals()]),
  };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  writeFileSync(
    new URL("../src/analysis/liveness/host-names.json", import.meta.url),
    `${JSON.stringify(findHostNames(), null, 2)}\n`,
  );
}
