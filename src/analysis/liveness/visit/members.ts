import type * as t from "@babel/types";
import { dottedName, isFunction } from "../../../syntax";
import { bindThis, bindThisOfResults, copy, write } from "../access";
import { NOTHING, only, SETTER, UNKNOWN, Untracked, type PointsToSet } from "../points-to";
import { siteOf, type Graph } from "../graph";
import { isExternal } from "../escapes";
import { isCalledByHost } from "../names";
import type { Member } from "../regions";
import type { Scope } from "../scopes";
import { AllocationSite } from "../allocations";
import { visitDefineProperty } from "./descriptors";
import { evaluate, evaluateNamed } from "./expressions";
import { visitFunction } from "./functions";
import { evaluateKey, fixedName } from "./keys";

/** A function that is written out, or a name that is declared as one. */
function isFunctionValue(node: t.Node | null | undefined, scope: Scope): node is t.Node {
  const value = node?.type === "Identifier" ? scope.find(node.name)?.initial : node;
  return Boolean(value && isFunction(value));
}

/** Registers a member of whatever `holders` may be, or visits it at once if members are not removed. */
export function offer(g: Graph, holders: PointsToSet, details: Omit<Member, "isLive">): Member | undefined {
  if (!g.settings.removesMembers) return void details.visit();
  const member: Member = { ...details, isLive: false };
  g.addMember(member);
  // Reflection, such as `Object.keys` or `a[key]`, cannot reach a `#private` member.
  if (member.name.startsWith("#")) return member;
  g.heap.watch(holders, (item) => {
    if (item instanceof Untracked) g.keep(member, { code: isExternal(item) ? "handed-out" : "lost", site: member });
    else g.heap.attach(member, item);
  });
  return member;
}

interface Holder {
  readonly allocation: AllocationSite;
  /** The objects that get the definition, if not the allocation site alone. */
  readonly objects?: PointsToSet | undefined;
  readonly owner: string | undefined;
  readonly isEnumerable: boolean;
  readonly keyScope: Scope;
  readonly valueScope: Scope;
}

type DefinitionNode =
  t.ObjectMember | Exclude<t.ClassBody["body"][number], t.StaticBlock | t.TSDeclareMethod | t.TSIndexSignature>;

/** A method, an accessor, a field or a property, in a class or an object literal. */
export function visitDefinition(
  g: Graph,
  node: DefinitionNode,
  { allocation, objects = only(allocation), owner, isEnumerable, keyScope, valueScope: scope }: Holder,
): void {
  const { heap } = g;
  const isComputed = "computed" in node && node.computed;
  const name = fixedName(node.key, isComputed);
  const site = siteOf(node, scope);
  const value = "value" in node ? node.value : "body" in node ? node : undefined;
  const isAccessor = "kind" in node && (node.kind === "get" || node.kind === "set");
  const isMember = name !== undefined && name !== "__proto__" && isFunctionValue(value, scope);
  const key = isMember ? name : evaluateKey(g, node.key, isComputed, keyScope);

  const visit = () => {
    const pointsTo = !value
      ? NOTHING
      : value === node
        ? visitFunction(g, node, scope, allocation)
        : evaluateNamed(g, value, scope, name);
    if (value && isFunction(value)) bindThis(heap, pointsTo, objects);
    // The language and the host call these with values that we do not see.
    if (
      isAccessor
        ? name === undefined
        : isFunctionValue(value, scope) && (name === undefined || isCalledByHost(name, false))
    ) {
      heap.escape(pointsTo, site);
    }
    if (!isAccessor) return write(heap, objects, key, pointsTo, site);
    const { callable } = pointsTo.items[0] as AllocationSite;
    const property = typeof key === "string" ? heap.property(allocation, key) : heap.items(allocation);
    heap.add(callable!.self, UNKNOWN);
    for (const parameter of callable!.parameters) heap.add(parameter, UNKNOWN);
    if (node.kind === "set") return heap.add(property, SETTER);
    heap.connect(callable!.result, property);
    if (name === undefined || isCalledByHost(name, false)) bindThisOfResults(heap, pointsTo, objects);
  };
  if (isMember) offer(g, objects, { ...site, name, owner, values: [value], isAccessor, isEnumerable, visit });
  else visit();
}

export function visitObject(g: Graph, node: t.ObjectExpression, scope: Scope, owner: string | undefined): PointsToSet {
  const allocation = new AllocationSite(owner?.endsWith(".prototype") ? "prototype" : "object");
  for (const property of node.properties) {
    if (property.type === "SpreadElement") {
      copy(g.heap, only(allocation), evaluate(g, property.argument, scope), siteOf(property, scope));
    } else visitDefinition(g, property, { allocation, owner, isEnumerable: true, keyScope: scope, valueScope: scope });
  }
  return only(allocation);
}

/** `a`, `this` or `a.b.c`: reads that are taken to have no side effect, and so can be removed. */
export function isPath(node: t.Node): boolean {
  while (node.type === "MemberExpression" && !node.computed) node = node.object;
  return node.type === "Identifier" || node.type === "ThisExpression";
}

/** An expression whose value nobody uses. As `a.b = function () {}` it is a member, and can go as a whole. */
export function visitDiscarded(g: Graph, node: t.Node, scope: Scope): void {
  if (node.type === "SequenceExpression") {
    return node.expressions.forEach((operand) => visitDiscarded(g, operand, scope));
  }
  if (node.type === "LogicalExpression") return (evaluate(g, node.left, scope), visitDiscarded(g, node.right, scope));
  if (node.type === "CallExpression" && visitDefineProperty(g, node, scope)) return;
  const target =
    node.type === "AssignmentExpression" && node.operator === "=" && isFunctionValue(node.right, scope)
      ? node.left
      : undefined;
  const name =
    target?.type === "MemberExpression" && isPath(target.object)
      ? fixedName(target.property, target.computed)
      : undefined;
  if (name === undefined || /^(#|__proto__$|prototype$)/.test(name)) return void evaluate(g, node, scope);

  const { object } = target as t.MemberExpression;
  const { right } = node as t.AssignmentExpression;
  const [holders, site] = [evaluate(g, object, scope), siteOf(node, scope)];
  const visit = () => {
    const pointsTo = evaluate(g, right, scope);
    bindThis(g.heap, pointsTo, holders);
    if (isCalledByHost(name, false)) g.heap.escape(pointsTo, site);
    write(g.heap, holders, name, pointsTo, site);
  };
  const owner = dottedName(object);
  const member = offer(g, holders, {
    ...site,
    name,
    owner,
    values: [right],
    isAccessor: false,
    isEnumerable: true,
    visit,
  });
  if (member) keepIfSetterRuns(g, member, holders);
}

/** The assignment may run a setter whose name is not written out, or a proxy's trap. */
function keepIfSetterRuns(g: Graph, member: Member, holders: PointsToSet): void {
  g.heap.watch(holders, (holder) => {
    if (holder instanceof Untracked) return;
    g.heap.watch(g.heap.property(holder, member.name), (item) => item === SETTER && g.keep(member, { code: "setter" }));
  });
}
