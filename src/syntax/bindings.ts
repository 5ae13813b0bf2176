import type * as t from "@babel/types";
import { declarationOf, importedName } from "./declarations";
import { forEachMention, isReassigned, Use } from "./mentions";
import { forEachChild, isMember, propertyName, unwrap, walk } from "./walk";

export interface Reference {
  readonly node: t.Node;
  readonly use: number;
}

/** One variable, with every place that names it. The names of functions, classes and imports are not such places. */
export class Binding {
  readonly references: Reference[] = [];

  constructor(
    readonly name: string,
    /** The node that declares it for the code inside. A global has none. */
    readonly scope: t.Node | undefined,
  ) {}

  /** The places that take its value. */
  get reads(): t.Node[] {
    return this.references.flatMap(({ node, use }) => (use & Use.Read || isReassigned(use) ? node : []));
  }

  /** Does it keep the value that it is declared with? */
  get isConstant(): boolean {
    const declarations = this.references.filter(({ use }) => use & Use.Declared);
    return declarations.length <= 1 && !this.references.some(({ use }) => isReassigned(use));
  }
}

/** Which variable each name in a file means, and where each node stands. It holds until the tree is next changed. */
export class Bindings {
  readonly #byScope = new Map<t.Node | undefined, Map<string, Binding>>();
  readonly #byReference = new Map<t.Node, Binding>();
  readonly #parents = new Map<t.Node, t.Node>();

  constructor(readonly program: t.Program) {
    forEachMention([program], (node, name, use, declarer) => {
      const binding = this.in(declarer?.node, name);
      binding.references.push({ node, use });
      this.#byReference.set(node, binding);
    });
    walk(program, (parent) => forEachChild(parent, (child) => this.#parents.set(child, parent)));
  }

  /** The variable that a scope declares, or with no scope, the global. */
  in(scope: t.Node | undefined, name: string): Binding {
    let names = this.#byScope.get(scope);
    if (!names) this.#byScope.set(scope, (names = new Map<string, Binding>()));
    if (!names.has(name)) names.set(name, new Binding(name, scope));
    return names.get(name)!;
  }

  of(reference: t.Node): Binding | undefined {
    return this.#byReference.get(reference);
  }

  get all(): Binding[] {
    return [...this.#byScope.values()].flatMap((names) => [...names.values()]);
  }

  /** Undefined for the program, and for a node that is not in the tree. */
  parentOf(node: t.Node): t.Node | undefined {
    return this.#parents.get(node);
  }

  /** The node that uses an expression, past any parentheses and type assertions. */
  userOf(node: t.Node): t.Node {
    let user = this.parentOf(node)!;
    while (unwrap(user) !== user) user = this.parentOf(user)!;
    return user;
  }

  /** The `a = …` of a `var`, `let` or `const` that declares this name alone. */
  declaratorOf({ references }: Binding): t.VariableDeclarator | undefined {
    const id = references.find(({ use }) => use & Use.Declared)?.node;
    const parent = id && this.parentOf(id);
    return parent?.type === "VariableDeclarator" ? parent : undefined;
  }

  /** The node and all that hold it, from the inside out. */
  *ancestorsOf(node: t.Node): Generator<t.Node> {
    for (let next: t.Node | undefined = node; next; next = this.parentOf(next)) yield next;
  }
}

/** The export that `ref` or `Vue.ref` stands for, if it is an import. */
export function importOf(node: t.Node, bindings: Bindings): { module: string; name: string } | undefined {
  const binding = bindings.of(isMember(node) ? node.object : node);
  if (binding?.scope !== bindings.program) return undefined;
  for (const statement of bindings.program.body) {
    if (statement.type !== "ImportDeclaration") continue;
    const specifier = statement.specifiers.find(({ local }) => local.name === binding.name);
    const name = specifier && (isMember(node) ? propertyName(node) : importedName(specifier));
    if (name) return { module: statement.source.value, name };
  }
  return undefined;
}

/** Has a `var` got its value whenever it is read? Not if its declaration may be skipped, or code above it can reach a use. */
export function isSetBeforeUse(binding: Binding, declarator: t.VariableDeclarator, bindings: Bindings): boolean {
  const [, declaration, parent] = bindings.ancestorsOf(declarator);
  const block = parent!.type === "ExportNamedDeclaration" ? bindings.program : parent!;
  if (block.type !== "Program" && block.type !== "BlockStatement") return false;
  const statements = block.body.map(declarationOf);
  const { declarations } = declaration as t.VariableDeclaration;
  const earlier = new Set([
    ...statements.slice(0, statements.indexOf(declaration!)),
    ...declarations.slice(0, declarations.indexOf(declarator) + 1),
  ]);
  // A function declaration is hoisted, so what counts is where it is used.
  const reached = new Set([binding]);
  for (const { reads } of reached) {
    for (const read of reads) {
      const around = [...bindings.ancestorsOf(read)];
      const hoisted = around.find(
        (node): node is t.FunctionDeclaration => node.type === "FunctionDeclaration" && statements.includes(node),
      );
      if (hoisted?.id) reached.add(bindings.in(block, hoisted.id.name));
      else if (!around.includes(block) || around.some((node) => earlier.has(node))) return false;
    }
  }
  return true;
}
