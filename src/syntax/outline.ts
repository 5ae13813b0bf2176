import type * as t from "@babel/types";
import { isTypeImport, isTypeOnly, makesClosures } from "./declarations";
import { helperByShape, type HelperKind } from "./dialects/compilers";
import { findAssignedKeys } from "./later-uses";
import { Layouts } from "./layouts";
import { readsLastMatch } from "./legacy-matches";
import { freeNames, namesWithin, type Mentions } from "./mentions";
import { splitIntoUnits, type Unit } from "./units";
import { nameOf, perNode } from "./walk";

/** Is this specifier a file of the same package, and so able to import us back? */
export const isLocalSpecifier = (specifier: string): boolean => /^([./#]|[@~]\/)/.test(specifier);

const MODULE_SYNTAX = new Set([
  "ImportDeclaration",
  "ExportAllDeclaration",
  "ExportDefaultDeclaration",
  "ExportNamedDeclaration",
]);

/** What a module's text says without running it. It holds until the tree is next changed. */
export class Outline {
  readonly units: readonly Unit[];
  /** The local names that the module exports. */
  readonly exported = new Set<string>();
  /** For each name under which it exports one, that local name. */
  readonly localNames = new Map<string, string>();
  readonly imported = new Set<string>();
  readonly hasImport: boolean = false;
  readonly hasLocalImport: boolean = false;
  readonly hasModuleSyntax: boolean = false;

  readonly freeNames: (node: t.Node) => Mentions = perNode(freeNames);
  readonly makesClosures = perNode(makesClosures);
  readonly layouts = new Layouts();

  readonly #namesWithin = perNode(namesWithin);
  #declarers: ReadonlyMap<string, Unit | null> | undefined;
  #assignedKeys: ReadonlySet<string> | undefined;
  #earlyNames: Mentions | undefined;
  #readsLastMatch: boolean | undefined;

  constructor(
    readonly program: t.Program,
    /** The top-level statements that mention a name. A caller that knows them saves a walk of the whole file. */
    private readonly mentioners?: (name: string) => Iterable<t.Node> | undefined,
  ) {
    this.units = splitIntoUnits(program);
    for (const { statement, names } of this.units) {
      if (!MODULE_SYNTAX.has(statement.type)) continue;
      this.hasModuleSyntax = true;
      if (isTypeOnly(statement)) continue;
      if ("source" in statement && statement.source) {
        this.hasImport = true;
        this.hasLocalImport ||= isLocalSpecifier(statement.source.value);
      }
      for (const name of names) this.#addExport(name, statement.type === "ExportDefaultDeclaration" ? "default" : name);
      this.#addSpecifiers(statement);
    }
  }

  #addExport(local: string, exported: string): void {
    this.exported.add(local);
    this.localNames.set(exported, local);
  }

  #addSpecifiers(statement: t.Statement): void {
    if (statement.type === "ImportDeclaration") {
      for (const specifier of statement.specifiers) {
        if (!isTypeImport(specifier)) this.imported.add(specifier.local.name);
      }
    } else if (statement.type === "ExportNamedDeclaration" && !statement.source) {
      for (const specifier of statement.specifiers) {
        if (specifier.type === "ExportSpecifier") this.#addExport(specifier.local.name, nameOf(specifier.exported));
      }
    }
  }

  /** The ways in which a function, a block or the program uses one of its own variables. */
  usesOf(name: string, scope: t.Node): number {
    const statements = scope === this.program ? this.mentioners?.(name) : undefined;
    if (!statements) return this.#namesWithin(scope).get(name) ?? 0;
    let uses = 0;
    for (const statement of statements) uses |= this.freeNames(statement).get(name) ?? 0;
    return uses;
  }

  /** Leaves out the units that are known, without a walk, to mention none of these top-level names. */
  unitsThatMayMention(names: Iterable<string>): readonly Unit[] {
    const statements = new Set<t.Node>();
    for (const name of names) {
      const mentioners = this.mentioners?.(name);
      if (!mentioners) return this.units;
      for (const statement of mentioners) statements.add(statement);
    }
    return this.units.filter(({ statement }) => statements.has(statement));
  }

  /** The one unit that declares a top-level name. Null if several do. */
  unitDeclaring(name: string): Unit | null | undefined {
    if (!this.#declarers) {
      const declarers = (this.#declarers = new Map<string, Unit | null>());
      for (const unit of this.units) {
        for (const each of unit.names) declarers.set(each, declarers.has(each) ? null : unit);
      }
    }
    return this.#declarers.get(name);
  }

  /** The compiler's helper that a function of this module is, if it is one. */
  readonly helperKindOf = perNode((code: t.Function): HelperKind | false => {
    const definitionOf = ({ kind, node }: Unit) => (kind === "declarator" ? (node.init ?? null) : node);
    const holds = ({ node }: Unit) =>
      node === code || (node.start != null && node.start <= code.start! && code.end! <= node.end!);
    const lookup = (name: string) => {
      const unit = this.unitDeclaring(name);
      return this.imported.has(name) ? null : unit && definitionOf(unit);
    };
    const unit = this.units.find(holds);
    return (unit && helperByShape(code, definitionOf(unit) ?? code, lookup)) ?? false;
  });

  /** Is there an `a.key = …` anywhere in the module? */
  assignsKey(key: unknown): boolean {
    return typeof key === "string" && (this.#assignedKeys ??= findAssignedKeys(this.program)).has(key);
  }

  get readsLastMatch(): boolean {
    return (this.#readsLastMatch ??= readsLastMatch(this.program));
  }

  /**
   * In an import cycle, another module can call our exported function declarations before our first
   * statement runs. These are their names, and all that they use.
   */
  get earlyNames(): Mentions {
    if (this.#earlyNames) return this.#earlyNames;
    const functions = new Map<string, t.Node>();
    for (const unit of this.units) if (unit.kind === "function") functions.set(unit.names[0]!, unit.node);
    const uses = new Map([...functions.keys()].filter((name) => this.exported.has(name)).map((name) => [name, 0]));
    for (const name of uses.keys()) {
      const declaration = functions.get(name);
      if (!declaration) continue;
      for (const [inner, use] of this.freeNames(declaration)) uses.set(inner, (uses.get(inner) ?? 0) | use);
    }
    return (this.#earlyNames = uses);
  }
}
