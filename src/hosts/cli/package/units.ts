import { decodedMappings, originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import { Droppability } from "../../../transform/annotate";
import { DEFAULT_EXPORT, importedName, nameOf, Outline, type Unit } from "../../../syntax";
import { analyze, type Fact } from "../../../analysis/effects";
import { FileReader } from "../../../project";
import { moduleAt, type Bundle } from "./bundle";
import type { Graph } from "./graph";
import { fromBabel, programOf, type EsModule } from "./modules";
import type { Progress } from "../terminal";

/** One unit of one of the package's modules. */
export interface PackageUnit {
  readonly file: ModuleFacts;
  readonly fact: Fact;
}

export interface ModuleFacts {
  readonly module: EsModule;
  readonly outline: Outline;
  readonly droppability: Droppability;
  readonly exportingUnits: readonly Unit[];
  readonly statements: PackageUnit[];
  /** The statements that declare each name, and those that are tethered to it. */
  readonly producers: Map<string, PackageUnit[]>;
}

/** What the analysis says of each statement in the package, and which statements keep which others in a bundle. */
export class PackageUnits {
  readonly #byPath = new Map<string, ModuleFacts>();
  readonly #exports = new Map<string, PackageUnit[]>();
  readonly #needs = new Map<PackageUnit, PackageUnit[]>();

  constructor(
    private readonly graph: Graph,
    private readonly progress?: Progress,
  ) {}

  of(path: string | undefined): ModuleFacts | undefined {
    const module = this.graph.modules.get(path ?? "");
    if (module?.kind !== "module") return undefined;
    let facts = this.#byPath.get(module.path);
    try {
      if (!facts) this.#byPath.set(module.path, (facts = this.#analyze(module)));
      return facts;
    } catch (error) {
      throw fromBabel(error, module.path);
    }
  }

  #analyze(module: EsModule): ModuleFacts {
    this.progress?.show("Analysing files", this.#byPath.size, this.graph.modules.size);
    const outline = new Outline(programOf(module));
    const file: ModuleFacts = {
      module,
      outline,
      droppability: new Droppability(outline),
      exportingUnits: outline.units.filter(({ statement }) => statement.type.startsWith("Export")),
      statements: [],
      producers: new Map(),
    };
    const reader = new FileReader({ path: module.path, program: outline.program, snapshot: this.graph.snapshot });
    const settings = { trust: "source", reader, pure: [], keep: [] } as const;
    for (const fact of analyze(outline, settings).facts) {
      const statement = { file, fact };
      file.statements.push(statement);
      for (const name of new Set([...fact.unit.names, ...fact.assigned, ...fact.mutated])) {
        if (!file.producers.has(name)) file.producers.set(name, []);
        file.producers.get(name)!.push(statement);
      }
    }
    return file;
  }

  /** The statements that a bundle still holds, each with its bytes there. Read off the bundle's source map. */
  leftIn({ code, map }: Bundle): Map<PackageUnit, number> {
    const paths = [...this.graph.modules.keys()];
    const trace = new TraceMap(map);
    const finders = trace.sources.map((source) => finderFor(this.of(paths[moduleAt(source)])));
    const lines = code.split(/\r\n|[\n\r\u2028\u2029]/);
    const left = new Map<PackageUnit, number>();
    decodedMappings(trace).forEach((segments, line) => {
      segments.forEach((segment, at) => {
        const statement = segment.length === 1 ? undefined : finders[segment[1]]?.(segment[2] + 1, segment[3]);
        if (!statement || statement.fact.unit.kind === "passive") return;
        const bytes = Buffer.byteLength(lines[line]?.slice(segment[0], segments[at + 1]?.[0]) ?? "");
        left.set(statement, (left.get(statement) ?? 0) + bytes);
      });
    });
    return left;
  }

  /** The statements that stay as long as this one does, even after `fix`. */
  neededBy(statement: PackageUnit): PackageUnit[] {
    let needs = this.#needs.get(statement);
    if (!needs) {
      const { file, fact } = statement;
      needs = [...file.outline.freeNames(fact.unit.node).keys()].flatMap((name) => this.#local(file, name));
      this.#needs.set(statement, needs);
    }
    return needs;
  }

  /** The statements that give an export its value. */
  ofExport(path: string, name: string): PackageUnit[] {
    const file = this.of(path);
    return file ? this.#findExport(file, name) : [];
  }

  #local(file: ModuleFacts, name: string): PackageUnit[] {
    if (!file.outline.imported.has(name)) return file.producers.get(name) ?? [];
    for (const node of file.outline.program.body) {
      const specifier = node.type === "ImportDeclaration" && node.specifiers.find(({ local }) => local.name === name);
      if (specifier) return this.#exported(file, node.source.value, importedName(specifier));
    }
    return [];
  }

  #exported(importer: ModuleFacts, specifier: string, name: string): PackageUnit[] {
    const path = this.graph.links.get(importer.module.path)?.get(specifier);
    const key = `${name} ${path}`;
    if (!this.#exports.has(key)) {
      // `export *` can go round in a circle.
      this.#exports.set(key, []);
      const file = this.#mayExport(path, name) ? this.of(path) : undefined;
      if (file) this.#exports.set(key, this.#findExport(file, name));
    }
    return this.#exports.get(key)!;
  }

  /** Saves analysing each file behind an `export *`. */
  #mayExport(path: string | undefined, name: string): boolean {
    const module = this.graph.modules.get(path ?? "");
    return module?.kind === "module" && (name === "*" || module.exports.has(name) || module.exports.has("*"));
  }

  #findExport(file: ModuleFacts, name: string): PackageUnit[] {
    const isWanted = (exported: string) => name === "*" || name === exported;
    return file.exportingUnits.flatMap(({ statement: node, names }): PackageUnit[] => {
      const locals = (chosen: readonly string[]) => chosen.flatMap((local) => this.#local(file, local));
      if (node.type === "ExportDefaultDeclaration") {
        return isWanted("default") ? locals(names.length > 0 ? names : [DEFAULT_EXPORT]) : [];
      }
      if (node.type === "ExportAllDeclaration") return this.#exported(file, node.source.value, name);
      if (node.type !== "ExportNamedDeclaration") return [];
      const listed = node.specifiers
        .filter(({ exported }) => isWanted(nameOf(exported)))
        .map((item) => (item.type === "ExportSpecifier" ? nameOf(item.local) : "*"));
      const { source } = node;
      return source
        ? listed.flatMap((inner) => this.#exported(file, source.value, inner))
        : locals([...listed, ...names.filter(isWanted)]);
    });
  }
}

/** Finds the statement at a position in the code that the bundler was given. */
function finderFor(
  file: ModuleFacts | undefined,
): ((line: number, column: number) => PackageUnit | undefined) | undefined {
  if (!file) return undefined;
  const { module, statements } = file;
  const compiled = module.compiled.map ? new TraceMap(module.compiled.map) : undefined;
  return (compiledLine, compiledColumn) => {
    const given = { line: compiledLine, column: compiledColumn };
    const { line, column } = compiled ? originalPositionFor(compiled, given) : given;
    if (line === null || column === null) return undefined;
    const isPast = (position: typeof given) =>
      position.line < line || (position.line === line && position.column <= column);
    let [low, high] = [0, statements.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (isPast(statements[middle]!.fact.unit.node.loc!.end)) low = middle + 1;
      else high = middle;
    }
    const statement = statements[low];
    return statement && isPast(statement.fact.unit.node.loc!.start) ? statement : undefined;
  };
}
