import type * as t from "@babel/types";
import { functionCalledAtOnce, runsLater } from "./scopes";
import { forEachChild, isMember, unwrap, walk, type MemberNode } from "./walk";

/** What a module's functions may do to its objects once it has loaded, judged by names alone. */
export interface LaterUses {
  /** `b` for `a.b = …` and `delete a.b`. */
  readonly assignedKeys: Set<string>;
  /** `b` for `this.b = …` outside a class's constructor, which changes an instance and never a prototype. */
  readonly keysAssignedOnThis: Set<string>;
  /** `a` and `b` for `a[key] = …` and `merge(x.b)`: any property of the object under such a name may change. */
  readonly looseNames: Set<string>;
}

type Timing = "at load" | "constructor" | "later";

export function findLaterUses(root: t.Node): LaterUses {
  const uses: LaterUses = { assignedKeys: new Set(), keysAssignedOnThis: new Set(), looseNames: new Set() };
  const pending: [t.Node, Timing][] = [[root, "at load"]];
  const calledAtOnce = new Set<t.Node | undefined>();
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [node, outer] = next;
    calledAtOnce.add(functionCalledAtOnce(node));
    const isConstructor = node.type === "ClassMethod" && node.kind === "constructor";
    const place = isConstructor ? "constructor" : runsLater(node) && !calledAtOnce.has(node) ? "later" : outer;
    if (place !== "at load") for (const member of membersWrittenBy(node)) noteWrite(uses, member, place);
    forEachChild(node, (child, key) => {
      if (place !== "at load") noteUse(uses, node, key, unwrap(child));
      pending.push([child, place]);
    });
  }
  return uses;
}

/** `b` for each write to `a.b`, whenever it runs. */
export function findAssignedKeys(root: t.Node): Set<string> {
  const keys = new Set<string>();
  walk(root, (node) => {
    for (const member of membersWrittenBy(node)) {
      const key = lastName(member);
      if (key !== undefined) keys.add(key);
    }
  });
  return keys;
}

/** The last name in `a`, `this` or `a.b`. */
function lastName(node: t.Node): string | undefined {
  if (node.type === "Identifier") return node.name;
  if (node.type === "ThisExpression") return "this";
  if (!isMember(node)) return undefined;
  const { property, computed } = node;
  if (property.type === "PrivateName") return `#${property.id.name}`;
  return property.type === "StringLiteral" ? property.value : computed ? undefined : lastName(property);
}

/** The places in which a value is only looked into, called or tested, and so gets no second name. */
const HARMLESS_PLACES = new Set([
  "object",
  "property",
  "key",
  "callee",
  "tag",
  "test",
  "id",
  "params",
  "left",
  "label",
]);

function noteUse(uses: LaterUses, parent: t.Node, key: string, node: t.Node): void {
  const name = lastName(node);
  const isHarmless = HARMLESS_PLACES.has(key) && !(parent.type === "LogicalExpression" && key === "left");
  if (name === undefined || isHarmless || unwrap(parent) !== parent) return;
  if (!isMember(node) || !membersWrittenBy(parent).includes(node)) uses.looseNames.add(name);
}

function noteWrite(uses: LaterUses, member: MemberNode, place: Timing): void {
  const [base, name] = [lastName(unwrap(member.object)), lastName(member)];
  if (name === undefined) uses.looseNames.add(base ?? "");
  else if (base !== "this") uses.assignedKeys.add(name);
  else if (place !== "constructor") uses.keysAssignedOnThis.add(name);
}

const NO_MEMBERS: readonly MemberNode[] = [];

const membersWrittenBy = (node: t.Node): readonly MemberNode[] =>
  targetsOf(node)?.map(unwrap).filter(isMember) ?? NO_MEMBERS;

function targetsOf(node: t.Node): t.Node[] | undefined {
  switch (node.type) {
    case "AssignmentExpression":
    case "AssignmentPattern":
    case "ForInStatement":
    case "ForOfStatement":
      return [node.left];
    case "UnaryExpression":
      return node.operator === "delete" ? [node.argument] : undefined;
    case "UpdateExpression":
    case "RestElement":
      return [node.argument];
    case "ArrayPattern":
      return node.elements.filter((element) => element !== null);
    case "ObjectPattern":
      return node.properties.flatMap((property) => (property.type === "ObjectProperty" ? property.value : []));
    default:
      return undefined;
  }
}
