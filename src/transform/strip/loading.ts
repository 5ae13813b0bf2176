import type * as t from "@babel/types";
import {
  isFunction,
  isInteropCall,
  isMember,
  isTypeImport,
  patternNames,
  unwrap,
  walk,
  type Bindings,
} from "../../syntax";
import { doesNothingAtLoad } from "../../project";
import type { DropList } from "./drop-list";

/** The specifier of `require("a")`, unless `require` is the file's own. */
export function requiredBy(node: t.Node, bindings: Bindings): string | undefined {
  if (node.type !== "CallExpression" || node.callee.type !== "Identifier") return undefined;
  const [specifier, other] = node.arguments;
  const isRequire = node.callee.name === "require" && !bindings.of(node.callee)?.scope;
  return isRequire && specifier?.type === "StringLiteral" && !other ? specifier.value : undefined;
}

/** The module that `const a = require("a").b` or `import a = require("a")` loads. */
export function requiredByDeclaration(node: t.Node, bindings: Bindings): string | undefined {
  if (node.type === "TSImportEqualsDeclaration") {
    const { moduleReference: reference } = node;
    return reference.type === "TSExternalModuleReference" ? reference.expression.value : undefined;
  }
  if (node.type !== "VariableDeclarator" || !node.init) return undefined;
  let value = unwrap(node.init);
  while (isMember(value) && !value.computed) value = unwrap(value.object);
  if (isInteropCall(value, bindings)) value = value.arguments[0] ?? value;
  return requiredBy(value, bindings);
}

/**
 * Which of a file's modules must go on loading, and what makes them load. A module may add a stylesheet, register
 * itself, or be the way into an import cycle, so it loads exactly when it did unless `strip.drop` lists it.
 */
export class Loading {
  /** The top-level names whose first use loads a module that must load. */
  readonly #lazyNames = new Set<string>();

  constructor(
    private readonly bindings: Bindings,
    private readonly dropList: DropList,
    private readonly resolve: (specifier: string) => readonly string[],
    /** A later compiler may move each import to the uses of its names, as Metro's inline requires do. */
    readonly isOnFirstUse: boolean,
  ) {
    for (const statement of isOnFirstUse ? bindings.program.body : []) {
      for (const node of statement.type === "VariableDeclaration" ? statement.declarations : [statement]) {
        const isImport = node.type === "ImportDeclaration";
        const specifier = isImport ? node.source.value : requiredByDeclaration(node, bindings);
        if (specifier === undefined || isTypeImport(node) || this.mayDrop(specifier)) continue;
        const ids = isImport ? node.specifiers.map(({ local }) => local) : [(node as t.VariableDeclarator).id];
        for (const name of ids.flatMap(patternNames)) this.#lazyNames.add(name);
      }
    }
  }

  mayDrop(specifier: string): boolean {
    return doesNothingAtLoad(specifier) || this.dropList.hasImport(specifier, this.resolve);
  }

  /** May this name or call of `require` be what loads a module that must load? */
  isLoadedBy(node: t.Node): boolean {
    const specifier = requiredBy(node, this.bindings);
    if (specifier !== undefined) return !this.mayDrop(specifier);
    const binding = this.bindings.of(node);
    return binding?.scope === this.bindings.program && this.#lazyNames.has(binding.name);
  }

  /** Does to evaluate this code load such a module? */
  isLoadedWithin(root: t.Node): boolean {
    let isLoaded = false;
    walk(root, (node) => !(isLoaded ||= this.isLoadedBy(node)) && !isFunction(node));
    return isLoaded;
  }

  isLoadedByName(name: string): boolean {
    return this.#lazyNames.has(name);
  }
}
