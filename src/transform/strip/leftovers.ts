import type * as t from "@babel/types";
import {
  contains,
  declarationOf,
  declaredNames,
  hoistedVars,
  isMember,
  isValueUse,
  perNode,
  propertyName,
  unwrap,
  walk,
  type Bindings,
} from "../../syntax";
import { locate, SourceError, type Warning } from "../../report";
import type { Cut } from "./marked-code";
import { memberName, type Markers } from "./markers";

export const stillUsed = (name: string): string =>
  `\`${name}\` is stripped from this build, but is still used here. Mark this code for the same platform, or add a version for this one.`;

export function bindingsOf(statement: t.Node): string[] {
  return statement.type === "ImportDeclaration"
    ? statement.specifiers.map(({ local }) => local.name)
    : declaredNames(declarationOf(statement as t.Statement));
}

/** A use of a stripped binding would throw, or worse, find an outer one of the same name. */
export function refuseStrippedBindings(cuts: readonly Cut[], before: Bindings, after: Bindings): void {
  const statements = cuts.flatMap(({ kind, node }) =>
    node.type === "SwitchCase" ? node.consequent : kind === "statement" ? node : [],
  );
  const lost = new Set([...statements.flatMap(bindingsOf), ...hoistedVars(statements)]);
  for (const { name, scope, references } of after.all.filter((binding) => lost.has(binding.name))) {
    const meantAnother = (node: t.Node) => {
      const meant = before.of(node)?.scope;
      return meant && meant !== scope && (!scope || [...before.ancestorsOf(meant)].includes(scope));
    };
    // The walk goes from the end of the file to its start.
    const use = references.findLast(({ node, use }) => isValueUse(use) && meantAnother(node));
    if (use) throw new SourceError(use.node, stillUsed(name));
  }
}

/** The same for a component's template, where a name is in braces, in an attribute's value or in a tag. */
export function refuseStrippedInMarkup(cuts: readonly Cut[], program: t.Program, markup: string): void {
  const used = new Set(markup.match(/\{[^}]*|=\s*"[^"]*|<[\w$]+/g)?.flatMap((code) => code.match(/[\w$]+/g) ?? []));
  const declared = new Set(program.body.flatMap(bindingsOf));
  for (const { node, parent } of cuts) {
    const name = parent === program && bindingsOf(node).find((each) => used.has(each) && !declared.has(each));
    if (!name) continue;
    throw new SourceError(
      node,
      `\`${name}\` is stripped from this build, but the template uses it. Take the marker off, and test a flag in the template.`,
    );
  }
}

/** For each class, the members of which it has no version left. */
export function lostMembersByClass(cuts: readonly Cut[]): Map<t.ClassBody, Set<string>> {
  const gone = new Set(cuts.map(({ node }) => node));
  const lost = new Map<t.ClassBody, Set<string>>();
  const survivorsOf = perNode(
    ({ body }: t.ClassBody) => new Set(body.filter((member) => !gone.has(member)).map(memberName)),
  );
  for (const { node, parent } of cuts) {
    const name = memberName(node);
    if (name === undefined || parent.type !== "ClassBody") continue;
    if (survivorsOf(parent).has(name)) continue;
    lost.set(parent, (lost.get(parent) ?? new Set<string>()).add(name));
  }
  return lost;
}

const ownMember = (wrapped: t.Node, node = unwrap(wrapped)) =>
  isMember(node) && unwrap(node.object).type === "ThisExpression" ? propertyName(node) : undefined;

/** Walks a class, but not the classes inside it that have such a member themselves. */
function walkClass(body: t.ClassBody, names: ReadonlySet<string>, visit: (node: t.Node) => void): void {
  const hides = (node: t.Node) =>
    node.type === "ClassBody" && node !== body && node.body.some((member) => names.has(memberName(member) ?? ""));
  walk(body, (node) => !hides(node) && (visit(node), true));
}

/** `this.hover = this.hover.bind(this)` goes with its method. */
export function findBindingLines(cuts: readonly Cut[], bindings: Bindings): Cut[] {
  const lines: Cut[] = [];
  const gone = new Set(cuts.map(({ node }) => node));
  for (const [body, names] of lostMembersByClass(cuts)) {
    walkClass(body, names, (node) => {
      if (node.type !== "ExpressionStatement" || node.expression.type !== "AssignmentExpression") return;
      const [name, call] = [ownMember(node.expression.left), unwrap(node.expression.right)];
      if (!name || !names.has(name) || call.type !== "CallExpression" || !isMember(call.callee)) return;
      const binds = propertyName(call.callee) === "bind" && ownMember(call.callee.object) === name;
      const isPlain = call.arguments.length === 1 && call.arguments[0]!.type === "ThisExpression";
      const parent = bindings.parentOf(node)!;
      const isLive = ![...bindings.ancestorsOf(node)].some((outer) => gone.has(outer));
      if (binds && isPlain && isLive && parent.type === "BlockStatement") {
        lines.push({ kind: "statement", node, parent, key: "body" });
      }
    });
  }
  return lines;
}

/** Refuses a use of a stripped private member, which would not parse. A public one is a warning. */
export function checkStrippedMembers(cuts: readonly Cut[], markers: Markers, bindings: Bindings): Warning[] {
  const lost = lostMembersByClass(cuts);
  const uses = new Set<t.Node>();
  for (const [body, names] of lost) {
    // The whole class was in a branch that is gone.
    if (!bindings.parentOf(body)) continue;
    walkClass(body, names, (node) => {
      const name = node.type === "PrivateName" ? `#${node.id.name}` : ownMember(node);
      if (name === undefined || !names.has(name) || unwrap(node) !== node) return;
      if (node.type === "PrivateName") throw new SourceError(node, stillUsed(name));
      uses.add(node);
    });
    const owner = bindings.parentOf(body);
    if (owner?.type !== "ClassDeclaration" || !owner.id) continue;
    for (const node of bindings.in(bindings.program, owner.id.name).reads) {
      const user = bindings.userOf(node);
      if (names.has(propertyName(user) ?? "") && "object" in user) uses.add(user);
    }
  }
  // `hover_desktop` means the stripped member on any object, while `hover` does so only on its own class.
  const marked = new Set(
    [...lost.values()].flatMap((names) => [...names].filter((name) => markers.isMarkedName(name))),
  );
  if (marked.size > 0) for (const node of findMemberUses(bindings, (name) => marked.has(name))) uses.add(node);
  return [...uses]
    .filter((node) => !isGuarded(node, bindings))
    .map((node) => ({ location: locate(node), code: "stripped-member-used", message: stillUsed(propertyName(node)!) }));
}

/** The places that read one of these properties from any object. */
export function findMemberUses(bindings: Bindings, isWanted: (name: string) => boolean): t.Node[] {
  const uses: t.Node[] = [];
  walk(bindings.program, (node) => {
    const isUse = "object" in node || bindings.parentOf(node)?.type === "ObjectPattern";
    if (isUse && isWanted(propertyName(node) ?? "")) uses.push(node);
  });
  return uses;
}

/** `a.m?.()`, `if (a.m) a.m()` and `a.m = …` do no harm where there is no `m`. */
export function isGuarded(use: t.Node, bindings: Bindings): boolean {
  const user = bindings.userOf(use);
  if (
    "optional" in user &&
    user.optional &&
    unwrap("callee" in user ? user.callee : (user as t.MemberExpression).object) === use
  ) {
    return true;
  }
  if (user.type === "UnaryExpression") return true;
  if (user.type === "AssignmentExpression" && unwrap(user.left) === use) return true;
  const name = propertyName(use);
  const asks = (test: t.Node) =>
    contains(test, (node) => {
      const isNamed = propertyName(node) === name || (node.type === "StringLiteral" && node.value === name);
      const asker = isNamed ? bindings.userOf(node) : undefined;
      return asker !== undefined && !("callee" in asker) && !isMember(asker);
    });
  return [...bindings.ancestorsOf(use)].some((outer) => {
    if (outer.type === "LogicalExpression") return asks(outer.left);
    return (outer.type === "IfStatement" || outer.type === "ConditionalExpression") && asks(outer.test);
  });
}

/** In `isWide ? <Side data-desktop /> : <Tabs />` the test still runs, and a phone that passes it shows nothing. */
export function checkMarkedBranches(standIns: ReadonlyMap<t.Node, Cut>, bindings: Bindings): Warning[] {
  return [...standIns].flatMap(([standIn, { node }]): Warning[] => {
    const user = bindings.parentOf(standIn) && bindings.userOf(standIn);
    if (user?.type !== "ConditionalExpression") return [];
    if ([user.consequent, user.alternate].every((arm) => unwrap(arm).type === "NullLiteral")) return [];
    const message =
      "This element is stripped, but its test still runs, and may now choose `null`. If the test asks for the platform, list it in `strip.flags`.";
    return [{ location: locate(node), code: "marked-branch", message }];
  });
}
