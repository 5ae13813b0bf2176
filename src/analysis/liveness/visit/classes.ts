import type * as t from "@babel/types";
import { read } from "../access";
import { invokeParent } from "../calls";
import { PointsToSet, only, PLATFORM } from "../points-to";
import { siteOf, type Graph } from "../graph";
import { Scope } from "../scopes";
import { evaluate } from "./expressions";
import { addPrototype, createFunction, visitCode } from "./functions";
import { visitDefinition } from "./members";
import { hoist, UnknownSyntax, visit } from "./statements";

export function visitClass(g: Graph, node: t.Class, outer: Scope, name?: string): PointsToSet {
  const { heap } = g;
  const code = node.body.body.find(
    (member): member is t.ClassMethod => member.type === "ClassMethod" && member.kind === "constructor",
  );
  const constructor = createFunction(code);
  const prototype = addPrototype(g, constructor);
  const callable = constructor.callable!;
  const site = siteOf(node, outer);
  const scope = outer.inner();
  scope.isStrict = true;
  if (node.id) heap.add(scope.declare(node.id.name).pointsTo, constructor);
  if (node.decorators?.length) throw new UnknownSyntax("Decorator");
  heap.add(callable.self, heap.instanceOf(prototype));

  const parent = node.superClass ? evaluate(g, node.superClass, scope) : undefined;
  if (parent) {
    heap.connect(parent, heap.parents(constructor, "prototypes"));
    heap.connect(read(heap, parent, "prototype", site), heap.parents(prototype, "prototypes"));
    // An override of `add` or `set` is called by the language's own collections.
    if (
      node.superClass!.type === "Identifier" &&
      /^(Weak)?(Map|Set)$|Array$|^(Promise|RegExp|Date)$/.test(node.superClass.name) &&
      !outer.find(node.superClass.name)
    ) {
      heap.add(heap.parents(prototype, "prototypes"), PLATFORM);
    }
  }
  if (code) heap.later(() => visitCode(g, code, scope, { home: prototype, parent, callee: constructor }));
  else if (parent) {
    const call = { site, self: callable.self, args: [], rest: callable.surplus, result: new PointsToSet() };
    invokeParent(heap, parent, callable, call);
  }

  const owner = node.id?.name ?? name;
  for (const member of node.body.body) {
    if (member === code) continue;
    const isStatic = member.type === "StaticBlock" || Boolean(member.static);
    const home = isStatic ? constructor : prototype;
    const inner = new Scope(scope.chunk, scope, { self: isStatic ? only(constructor) : callable.self, home });
    if (member.type === "StaticBlock") {
      hoist(member.body, inner);
      for (const statement of member.body) visit(g, statement, inner);
    } else if (member.type === "TSDeclareMethod" || member.type === "TSIndexSignature" || member.decorators?.length) {
      throw new UnknownSyntax(member.type);
    } else {
      const isField = member.type !== "ClassMethod" && member.type !== "ClassPrivateMethod";
      // A field is set on whatever the constructor gets as `this`, such as an instance of a subclass.
      const objects = isField && !isStatic ? callable.self : undefined;
      visitDefinition(g, member, {
        allocation: home,
        objects,
        owner,
        isEnumerable: isField,
        keyScope: scope,
        valueScope: inner,
      });
    }
  }
  return only(constructor);
}
