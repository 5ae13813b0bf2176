import type * as t from "@babel/types";
import { contains, isFunction, keyName, unwrap, walk, type Bindings } from "../../syntax";
import { requiredBy, type Loading } from "./loading";
import { literalOf } from "./nodes";

export interface Selection {
  readonly value: t.Expression;
  readonly losers: readonly t.Node[];
}

/**
 * What `Platform.select({ … })` gives, or undefined if the call must stay.
 * React Native takes the platform's own key, then `native` anywhere but on the web, then `default`.
 */
export function select(
  call: t.CallExpression | t.OptionalCallExpression,
  target: string,
  bindings: Bindings,
  loading: Loading,
): Selection | undefined {
  const [argument, ...others] = call.arguments;
  const choices = argument && others.length === 0 ? unwrap(argument) : undefined;
  if (choices?.type !== "ObjectExpression") return undefined;
  const byKey = new Map<string, t.ObjectMember>();
  for (const property of choices.properties) {
    if (property.type === "SpreadElement" || (property.type === "ObjectMethod" && property.kind !== "method")) {
      return undefined;
    }
    const key = keyName(property.key, property.computed);
    if (key === undefined || key === "__proto__") return undefined;
    byKey.set(key, property);
  }

  const chosen = byKey.get(target) ?? (target === "web" ? undefined : byKey.get("native")) ?? byKey.get("default");
  const losers = choices.properties.filter((property) => property !== chosen);
  // The call works out all of its choices, so one that does something or loads a module must stay.
  if (losers.some((loser) => mayAct(loser, bindings) || loading.isLoadedWithin(loser))) return undefined;
  if (chosen?.type !== "ObjectMethod") {
    return { value: (chosen?.value as t.Expression) ?? literalOf(undefined), losers };
  }
  if (contains(chosen, ({ type }) => type === "Super")) return undefined;
  const { params, body, async, generator, loc } = chosen;
  return { value: { type: "FunctionExpression", id: null, params, body, async, generator, loc }, losers };
}

const ACTS = /^((Optional)?Call|New|TaggedTemplate|Assignment|Update|Await|Yield|Import)Expression$/;

function mayAct(choice: t.Node, bindings: Bindings): boolean {
  let acts = false;
  walk(choice, (node) => {
    acts ||= ACTS.test(node.type) && requiredBy(node, bindings) === undefined;
    acts ||= node.type === "UnaryExpression" && node.operator === "delete";
    return !isFunction(node);
  });
  return acts;
}
