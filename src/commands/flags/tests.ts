import type * as t from "@babel/types";
import { CALL } from "../../options";
import { importedName, isMember, isTypeImport, propertyName, unwrap, walk, type Bindings } from "../../syntax";

/** One place that reads an import or a global, and the properties and calls that lead on from it. */
export interface Reading {
  /** Undefined for a global. */
  readonly specifier: string | undefined;
  readonly path: readonly string[];
  /** The bytes of source that run or not as its value decides. Undefined if it is not tested here. */
  readonly guards: number | undefined;
  /** The string that it is compared with. */
  readonly comparand: string | undefined;
}

const lengthOf = (node: t.Node | null | undefined) => (node ? node.end! - node.start! : 0);

/** `markup` is the text around a component's scripts, where each mention of an import counts as a test. */
export function readingsIn(bindings: Bindings, markup: string | undefined, hasImportMeta: boolean): Reading[] {
  const { program } = bindings;
  const readings: Reading[] = [];
  const follow = (node: t.Node, specifier: string | undefined, path: readonly string[], depth = 0): void => {
    const user = bindings.userOf(node);
    const key = isMember(user) && unwrap(user.object) === node ? propertyName(user) : undefined;
    // In `osName.startsWith("Mac")`, the flag ends before the method.
    if (key !== undefined && !callOf(user, bindings)?.arguments[0]) {
      return follow(user, specifier, [...path, key], depth);
    }
    if (callOf(node, bindings)?.arguments.length === 0) return follow(user, specifier, [...path, CALL], depth);
    const other = user.type === "BinaryExpression" && [user.left, user.right].find((it) => it.type === "StringLiteral");
    const isTag = user.type === "JSXOpeningElement" && !user.selfClosing && /(Only)?View$/.test(path.at(-1) ?? "");
    const guards = isTag ? lengthOf(bindings.parentOf(user)) : guardedBy(node, bindings);
    const before = readings.length;
    if (user.type === "VariableDeclarator" && depth < 3) {
      const properties = user.id.type === "ObjectPattern" ? user.id.properties : [];
      const named = properties.flatMap((each) =>
        each.type === "ObjectProperty" ? { id: each.value, steps: [propertyName(each) ?? ""] } : [],
      );
      for (const { id, steps } of [{ id: user.id, steps: [] }, ...named]) {
        const alias = bindings.of(id);
        for (const read of alias?.isConstant ? alias.reads : []) {
          follow(read, specifier, [...path, ...steps], depth + 1);
        }
      }
    }
    if (readings.length === before) {
      readings.push({ specifier, path, guards, comparand: other ? other.value : undefined });
    }
  };

  for (const statement of program.body) {
    if (statement.type !== "ImportDeclaration" || isTypeImport(statement)) continue;
    const specifier = statement.source.value;
    for (const each of statement.specifiers) {
      const path = importedName(each) === "*" ? [] : [importedName(each)];
      for (const read of bindings.in(program, each.local.name).reads) follow(read, specifier, path);
      const inMarkup = RegExp(
        `if[= ](?:"[^"]*?|[^"}]*?)(?<![\\w$.])${each.local.name.replaceAll("$", "\\$")}(?![\\w$.(])`,
        "g",
      );
      for (let left = markup?.match(inMarkup)?.length ?? 0; left > 0; left--) {
        readings.push({ specifier, path, guards: 0, comparand: undefined });
      }
    }
  }
  for (const { scope, name, reads } of bindings.all) {
    if (scope || !/^(process|window|__\w+__)$/.test(name)) continue;
    for (const read of reads) follow(read, undefined, [name]);
  }
  if (hasImportMeta) {
    walk(program, (node) => void (node.type === "MetaProperty" && follow(node, undefined, [node.meta.name, "meta"])));
  }
  return readings;
}

function callOf(callee: t.Node, bindings: Bindings) {
  const user = bindings.userOf(callee);
  const isCall = user.type === "CallExpression" || user.type === "OptionalCallExpression";
  return isCall && unwrap(user.callee) === callee ? user : undefined;
}

function guardedBy(node: t.Node, bindings: Bindings): number | undefined {
  const user = bindings.userOf(node);
  switch (user.type) {
    case "UnaryExpression":
      return user.operator === "!" ? guardedBy(user, bindings) : undefined;
    case "BinaryExpression":
      return /^[=!]==?$/.test(user.operator) ? guardedBy(user, bindings) : undefined;
    case "LogicalExpression": {
      if (user.operator === "??") return undefined;
      const outer = guardedBy(user, bindings);
      // `process.env.HOST || "localhost"` is a default, and no test.
      const isDefault = user.operator === "||" && outer === undefined;
      return unwrap(user.left) === node && !isDefault ? lengthOf(user.right) + (outer ?? 0) : outer;
    }
    case "SwitchStatement":
      return lengthOf(user);
    case "ConditionalExpression":
    case "IfStatement": {
      if (unwrap(user.test) !== node) return undefined;
      const { consequent, alternate } = user;
      const last = consequent.type === "BlockStatement" ? consequent.body.at(-1) : consequent;
      // An early return decides whether the rest of its block runs.
      const rest = !alternate && last?.type === "ReturnStatement" ? bindings.parentOf(user)!.end! - user.end! : 0;
      return lengthOf(consequent) + lengthOf(alternate) + rest;
    }
    default:
      return undefined;
  }
}
