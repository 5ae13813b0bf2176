import type * as t from "@babel/types";
import { declarationOf, declaredNames, DEFAULT_EXPORT, importedName, nameOf } from "../../syntax";
import { ANYTHING, GLOBAL_OBJECT, NOTHING, only, OUTSIDE } from "./points-to";
import { siteOf, type Graph } from "./graph";
import { Scope, type Variable } from "./scopes";
import { Escape } from "./allocations";
import { hoist, visitBody } from "./visit/statements";

export interface ParsedChunk {
  readonly name: string;
  readonly code: string;
  readonly program: t.Program;
  readonly isStrict: boolean;
  /** Something other than a static import of another chunk may use its exports. */
  readonly isLoadedDirectly: boolean;
}

interface Linked {
  readonly chunk: ParsedChunk;
  readonly scope: Scope;
  /** For each export, a variable that is used when the export is. */
  readonly exports: Map<string, Variable>;
}

/** Ties each chunk's imports to the others' exports, and starts the search at every chunk's top level. */
export function visitChunks(g: Graph, chunks: readonly ParsedChunk[]): void {
  const linked = new Map(chunks.map((chunk) => [chunk.name, open(g, chunk)]));
  const imported = new Set<Variable>();
  const exposeAll = ({ exports }: Linked) => {
    for (const variable of exports.values()) {
      g.use(variable);
      g.heap.escape(variable.pointsTo);
    }
  };

  for (const { chunk, scope, exports } of linked.values()) {
    for (const statement of chunk.program.body) {
      if (!("source" in statement) || !statement.source) continue;
      const source = linked.get(g.settings.chunkAt(statement.source, chunk.name) ?? "");
      if (statement.type === "ExportAllDeclaration" && source) exposeAll(source);
      for (const specifier of "specifiers" in statement ? statement.specifiers! : []) {
        const isImport = specifier.type.startsWith("Import");
        const name = isImport
          ? importedName(specifier as t.ImportSpecifier)
          : specifier.type === "ExportSpecifier"
            ? nameOf(specifier.local)
            : "*";
        const local =
          "exported" in specifier ? exports.get(nameOf(specifier.exported))! : scope.declare(specifier.local.name);
        const origin = source?.exports.get(name);
        if (source && !origin) exposeAll(source);
        g.heap.connect(origin?.pointsTo ?? (source ? ANYTHING : only(OUTSIDE)), local.pointsTo);
        if (origin) imported.add(origin);
        local.standsFor = origin?.standsFor;
        if (origin && specifier.type === "ImportSpecifier") {
          g.defer(siteOf(specifier, scope), [local.needed], () => g.use(origin));
        } else if (origin) g.use(origin);
      }
    }
  }

  for (const each of linked.values()) {
    const { chunk, scope, exports } = each;
    if (chunk.isLoadedDirectly || [...exports.values()].some((variable) => !imported.has(variable))) exposeAll(each);
    visitBody(g, chunk.program, scope);
  }
}

function open(g: Graph, chunk: ParsedChunk): Linked {
  const { program } = chunk;
  const isModule = program.sourceType === "module";
  const scope = new Scope(chunk, undefined, { self: isModule ? NOTHING : only(GLOBAL_OBJECT) });
  hoist(program.body, scope);
  // A script's top-level names are globals, which other scripts may use.
  for (const variable of isModule ? [] : scope.variables.values()) {
    g.use(variable);
    g.heap.markAll(variable.pointsTo, Escape.External);
  }

  const exports = new Map<string, Variable>();
  const hidden = scope.inner();
  for (const statement of program.body) {
    if (statement.type === "ImportDeclaration") for (const { local } of statement.specifiers) scope.declare(local.name);
    if (statement.type === "ExportDefaultDeclaration") {
      exports.set("default", scope.declare(declaredNames(statement.declaration)[0] ?? DEFAULT_EXPORT));
    }
    if (statement.type !== "ExportNamedDeclaration") continue;
    for (const name of declaredNames(declarationOf(statement))) exports.set(name, scope.declare(name));
    for (const specifier of statement.specifiers) {
      const exported = hidden.declare(nameOf(specifier.exported));
      exports.set(nameOf(specifier.exported), exported);
      if (statement.source || specifier.type !== "ExportSpecifier") continue;
      const local = scope.declare(specifier.local.name);
      exported.standsFor = { variable: local, scope };
      g.heap.connect(local.pointsTo, exported.pointsTo);
      g.defer(siteOf(specifier, scope), [exported.needed], () => g.use(local));
    }
  }
  return { chunk, scope, exports };
}
