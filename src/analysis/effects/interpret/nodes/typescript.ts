import type * as t from "@babel/types";
import { giveUp } from "../../limits";
import type { Machine } from "../../machine";
import { UNKNOWN } from "../../model/outside";
import { Scope } from "../../model/scopes";
import { agree, isUndefined } from "../../model/truth";
import { isSome, UNDEFINED, type Value } from "../../model/values";
import {
  blockLayout,
  declarationOf,
  declaredNames,
  enumMembers,
  hoistedVars,
  isTypeOnly,
  nameOf,
  namespaceBody,
  namespacePath,
} from "../../../../syntax";
import { deadEnd, decide } from "../control";
import { createObject, declare, PLAIN_OBJECT } from "../objects/allocation";
import { read } from "../objects/read";
import { assign } from "../objects/write";
import { toKeys } from "../operations/coercion";
import { binary } from "../operations/operators";
import { readName, readVariable } from "../operations/variables";
import { escape } from "../outside/exposure";
import { evaluate } from "./expressions";
import { execute, hoist } from "./statements";

/** The TypeScript statements that compile to code, run as that code would. */
export function executeTypeScript(m: Machine, node: t.Statement, scope: Scope): void {
  if (m.context.site) giveUp("unknown-syntax", node.type);
  switch (node.type) {
    case "TSEnumDeclaration":
      return executeEnum(m, node, scope);
    case "TSModuleDeclaration":
      return executeNamespace(m, node, scope);
    case "TSImportEqualsDeclaration":
      return m.store(scope.find(node.id.name)!, evaluateModuleReference(m, node.moduleReference, scope), node);
    case "TSExportAssignment":
      m.raise("outside-write", node, { subject: "module.exports", culprit: { source: "havoc" } });
      return escape(m, evaluate(m, node.expression, scope));
    default:
      giveUp("unknown-syntax", node.type);
  }
}

/** `A || (A = {})`, which is how two declarations of one name merge. */
function reopen(m: Machine, existing: Value, node: t.Node, store: (fresh: Value) => void): Value {
  return decide(m, agree(existing, isUndefined), (isNew) => {
    if (!isNew) return existing.filter((atom) => atom !== undefined);
    const fresh = [createObject(m, node, PLAIN_OBJECT)];
    store(fresh);
    return fresh;
  });
}

function reopenVariable(m: Machine, name: string, node: t.Node, scope: Scope): Value {
  const variable = scope.find(name)!;
  return reopen(m, readVariable(m, variable, node), node, (fresh) => m.store(variable, fresh, node));
}

function executeEnum(m: Machine, node: t.TSEnumDeclaration, outer: Scope): void {
  const table = reopenVariable(m, node.id.name, node, outer);
  const scope = new Scope(outer, node);
  let value: Value = [-1];
  for (const member of enumMembers(node)) {
    const name = nameOf(member.id);
    value = member.initializer ? evaluate(m, member.initializer, scope) : binary(m, "+", value, [1], member);
    declare(m, scope, name, "const", value);
    assign(m, table, [name], value, member);
    const isText = value.every((atom) => typeof atom === "string" || (isSome(atom) && atom.type === "string"));
    if (!isText) assign(m, table, toKeys(m, value, member), [name], member);
  }
}

function executeNamespace(m: Machine, node: t.TSModuleDeclaration, outer: Scope): void {
  const [name, ...innerNames] = namespacePath(node);
  let namespace = reopenVariable(m, name!, node, outer);
  const scope = new Scope(outer, node);
  for (const inner of innerNames) {
    const parent = namespace;
    namespace = reopen(m, read(m, parent, inner, node), node, (fresh) => assign(m, parent, [inner], fresh, node));
    declare(m, scope, inner, "const", namespace);
  }

  const body = namespaceBody(node).filter((statement) => !isTypeOnly(declarationOf(statement)));
  for (const variable of hoistedVars(body)) declare(m, scope, variable, "var", UNDEFINED);
  hoist(m, blockLayout(body), scope);
  for (const statement of body) {
    const declaration = declarationOf(statement) as t.Statement;
    const isExported = declaration !== statement;
    // An exported `let` is the property itself, under a second name.
    if (isExported && declaration.type === "VariableDeclaration" && declaration.kind !== "const") {
      giveUp("unknown-syntax", "a namespace that exports a variable");
    }
    const exported = isExported ? declaredNames(declaration) : [];
    const merges = declaration.type === "TSModuleDeclaration" || declaration.type === "TSEnumDeclaration";
    for (const key of merges ? exported : []) {
      const variable = scope.variables.get(key)!;
      if (variable.value === UNDEFINED) m.put(variable, read(m, namespace, key, statement));
    }
    if (execute(m, declaration, scope)) deadEnd();
    for (const key of exported) assign(m, namespace, [key], scope.variables.get(key)!.value, statement);
  }
}

function evaluateModuleReference(m: Machine, node: t.Node, scope: Scope): Value {
  if (node.type === "Identifier") return readName(m, node, scope);
  if (node.type === "TSQualifiedName") {
    return read(m, evaluateModuleReference(m, node.left, scope), node.right.name, node);
  }
  // It is an import in all but spelling, but compiles to a call.
  m.raise("outside-call", node, { subject: "require", culprit: { source: "havoc" } });
  return UNKNOWN;
}
