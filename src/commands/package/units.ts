import { analyze, type Fact } from "../../analysis/effects";
import { mentionsOf, Needs, outputsOf } from "../../analysis/needs";
import { FileReader } from "../../project";
import { importedName, Outline, type Unit } from "../../syntax";
import { Droppability } from "../../transform/annotate";
import { readPolicyOf } from "../../transform/annotate-text";
import { restoreKeepComments } from "../keep-comments";
import { fromBabel, programOf, type EsModule } from "./modules";
import type { Package } from "./open";

/** One unit of one of the package's modules. */
export interface PackageUnit {
  readonly file: ModuleFacts;
  readonly unit: Unit;
  readonly fact: Fact;
}

export class ModuleFacts {
  readonly outline: Outline;
  readonly droppability: Droppability;
  readonly statements: readonly PackageUnit[];
  readonly needs: Needs<PackageUnit>;

  constructor(
    readonly module: EsModule,
    { files: { snapshot }, settings }: Pick<Package, "files" | "settings">,
  ) {
    const program = programOf(module);
    restoreKeepComments(module, program);
    const outline = (this.outline = new Outline(program));
    const reader = new FileReader({ path: module.path, program, snapshot, policy: readPolicyOf(settings) });
    this.droppability = new Droppability(outline);
    this.statements = analyze(outline, { ...settings, reader }).facts.map((fact) => ({
      file: this,
      unit: fact.unit,
      fact,
    }));
    this.needs = new Needs(
      this.statements,
      ({ fact }) => outputsOf(fact),
      ({ unit }) => mentionsOf(unit, outline),
    );
  }
}

/** What the analysis says of each statement in the package, and which statements need which, across its modules. */
export class PackageUnits {
  readonly #byPath = new Map<string, ModuleFacts>();
  readonly #needs = new Map<PackageUnit, readonly PackageUnit[]>();

  constructor(readonly opened: Pick<Package, "files" | "settings" | "progress">) {}

  of(path: string | undefined): ModuleFacts | undefined {
    const { files, progress } = this.opened;
    const module = files.modules.get(path ?? "");
    if (module?.kind !== "module") return undefined;
    try {
      progress.show("Analysing files", this.#byPath.size, files.modules.size);
      if (!this.#byPath.has(module.path)) this.#byPath.set(module.path, new ModuleFacts(module, this.opened));
      return this.#byPath.get(module.path);
    } catch (error) {
      throw fromBabel(error, module.path);
    }
  }

  /** The statements that stay as long as this one does, even after `fix`. */
  readonly neededBy = (statement: PackageUnit): readonly PackageUnit[] => {
    const { file, unit } = statement;
    if (!this.#needs.has(statement)) {
      this.#needs.set(
        statement,
        [...mentionsOf(unit, file.outline)].flatMap((name) => this.ofName(file, name)),
      );
    }
    return this.#needs.get(statement)!;
  };

  /** The statements that give an export its value. `seen` ends a circle of re-exports. */
  ofExport(path: string, name: string, seen = new Set<string>()): readonly PackageUnit[] {
    const { graph } = this.opened.files;
    const last = graph.wayTo(path, name).at(-1);
    if (!last || seen.has(`${last.name} ${last.path}`)) return [];
    seen.add(`${last.name} ${last.path}`);
    if (last.name === "*") return graph.exportsOf(last.path).flatMap((each) => this.ofExport(last.path, each, seen));
    const file = this.of(last.path)!;
    return this.ofName(file, file.outline.localNames.get(last.name) ?? "", seen);
  }

  /** The statements that give a top-level name its value, in whichever of the package's modules. */
  ofName({ outline, needs, module }: ModuleFacts, name: string, seen = new Set<string>()): readonly PackageUnit[] {
    for (const node of outline.imported.has(name) ? outline.program.body : []) {
      const specifier = node.type === "ImportDeclaration" && node.specifiers.find(({ local }) => local.name === name);
      if (!specifier) continue;
      const paths = this.opened.files.graph.filesOf(node.source.value, module.path);
      return paths.flatMap((path) => this.ofExport(path, importedName(specifier), seen));
    }
    return needs.producersOf(name);
  }
}
