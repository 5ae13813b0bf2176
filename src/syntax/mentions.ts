import type * as t from "@babel/types";
import { isTypeOnly, patternIdentifiers } from "./declarations";
import { declarerOf, functionCalledAtOnce, LexicalScope, namesDeclaredBy } from "./scopes";
import { forEachChild, isFunction } from "./walk";

/** The ways in which code uses a name, as bits. */
export const Use = {
  Read: 1,
  Assigned: 2,
  Declared: 8,
  /** Set beside the others when the use is inside a function. */
  Captured: 16,
  /** Set beside `Assigned` when that is inside a function which is not called at once. */
  AssignedLater: 32,
  /** Set beside the others when the use is outside all functions. */
  Immediate: 64,
  /** In a type, in place of `Read`. */
  Type: 128,
} as const;

export type Mentions = ReadonlyMap<string, number>;

export const isReassigned = (uses = 0): boolean => (uses & Use.Assigned) !== 0;

/** Is there a use that is still there once types are erased? */
export const isValueUse = (uses: number): boolean => isReassigned(uses) || (uses & (Use.Read | Use.Declared)) !== 0;

/** The names that a subtree takes from around it. `this` and `arguments` count as names. */
export const freeNames = (node: t.Node): Mentions => collect([node]);

/** The names used in a function, block or program, those that it declares itself included. */
export function namesWithin(node: t.Node): Mentions {
  const body = isFunction(node) ? node.body : undefined;
  const roots: t.Node[] = [];
  forEachChild(node, (child) => (child === body ? addBody(child, roots) : roots.push(child)));
  return collect(roots);
}

function addBody(body: t.Node, roots: t.Node[]): void {
  if (body.type === "BlockStatement") for (const statement of body.body) roots.push(statement);
  else roots.push(body);
}

function collect(roots: t.Node[]): Mentions {
  const mentions = new Map<string, number>();
  forEachMention(roots, (_, name, use, declarer) => {
    if (!declarer) mentions.set(name, (mentions.get(name) ?? 0) | use);
  });
  return mentions;
}

type MentionVisitor = (node: t.Node, name: string, use: number, declarer: LexicalScope | undefined) => void;

/** Resolves each name in the subtrees to the scope inside them that declares it, if there is one. It empties `nodes`. */
export function forEachMention(nodes: t.Node[], visit: MentionVisitor): void {
  const targets = new Map<t.Node, number>();
  const calledAtOnce = new Set<t.Node>();
  const types = new Set<t.Node>();
  const scopes = nodes.map((): LexicalScope | undefined => undefined);
  let node: t.Node | undefined;
  let outer: LexicalScope | undefined;
  let inner: LexicalScope | undefined;
  let isType = false;

  const note = (name: string, use: number) => {
    if (outer?.isLater && isReassigned(use)) use |= Use.AssignedLater;
    const place = outer?.isInFunction ? Use.Captured : Use.Immediate;
    visit(node!, name, (isType ? Use.Type : use) | place, declarerOf(name, outer));
  };
  const push = (child: t.Node, key: string) => {
    if (!isReference(node!, key, child)) return;
    if (isType || TYPE_KEYS.has(key)) types.add(child);
    nodes.push(child);
    scopes.push(standsOutside(node!, key) ? outer : inner);
  };

  while ((node = nodes.pop())) {
    outer = scopes.pop();
    isType = types.size > 0 && types.delete(node);
    switch (node.type) {
      case "Identifier":
        note(node.name, targets.get(node) ?? Use.Read);
        if (!node.typeAnnotation && !node.decorators) continue;
        break;
      case "JSXIdentifier":
        note(node.name, Use.Read);
        continue;
      case "ThisExpression":
      case "Super":
        note("this", Use.Read);
        continue;
      case "StringLiteral":
      case "NumericLiteral":
        continue;
      case "MemberExpression":
        break;
      case "CallExpression": {
        const callee = functionCalledAtOnce(node);
        if (callee) calledAtOnce.add(callee);
        break;
      }
      default:
        isType ||= isTypeOnly(node) || (node.type === "ExportSpecifier" && node.exportKind === "type");
        markTargets(node, targets);
    }
    const names = namesDeclaredBy(node, outer);
    inner = names ? new LexicalScope(node, names, outer, calledAtOnce.has(node)) : outer;
    forEachChild(node, push);
  }
}

export const TYPE_KEYS: ReadonlySet<string> = new Set([
  "typeAnnotation",
  "returnType",
  "typeParameters",
  "typeArguments",
  "superTypeParameters",
  "superTypeArguments",
  "implements",
]);

function markTargets(node: t.Node, targets: Map<t.Node, number>): void {
  const mark = (pattern: t.Node, use: number) => patternIdentifiers(pattern).forEach((id) => targets.set(id, use));
  switch (node.type) {
    case "VariableDeclarator":
      return mark(node.id, Use.Declared);
    case "AssignmentExpression":
    case "UpdateExpression": {
      const target = node.type === "UpdateExpression" ? node.argument : node.left;
      return mark(target, Use.Assigned | Use.Read);
    }
    case "ForInStatement":
    case "ForOfStatement":
      return mark(node.left, Use.Assigned);
  }
}

function isReference(parent: t.Node, key: string, child: t.Node): boolean {
  switch (key) {
    case "property":
    case "key":
      return (parent as { computed?: boolean }).computed === true;
    case "id":
      return parent.type === "VariableDeclarator";
    case "label":
    case "meta":
    case "imported":
    case "exported":
    case "closingElement":
      return false;
    case "specifiers":
      return parent.type === "ExportNamedDeclaration" && !parent.source;
    case "right":
      return parent.type !== "TSQualifiedName";
    case "name":
      // `<div>` is a string, but `<kit.Tray>` and `<Tray>` are variables.
      if (parent.type !== "JSXOpeningElement") return false;
      return child.type === "JSXMemberExpression" || (child.type === "JSXIdentifier" && !/^[a-z]/.test(child.name));
    default:
      return true;
  }
}

// In `{ [k](k) {} }` the key is the outer `k`.
const standsOutside = (parent: t.Node, key: string) =>
  key === "key" || key === "decorators" || (key === "discriminant" && parent.type === "SwitchStatement");

/** For each name, the items that have it. */
export function indexBy<Item>(items: readonly Item[], namesOf: (item: Item) => Iterable<string>): Map<string, Item[]> {
  const index = new Map<string, Item[]>();
  for (const item of items) {
    for (const name of namesOf(item)) {
      if (!index.has(name)) index.set(name, []);
      index.get(name)!.push(item);
    }
  }
  return index;
}

/** Yields the items under these names and deletes them from the index, so that a search visits each name once. */
export function* takeFrom<Item>(index: Map<string, Item[]>, names: Iterable<string>): Generator<Item> {
  for (const name of names) {
    yield* index.get(name) ?? [];
    index.delete(name);
  }
}
