import { isBuiltin } from "node:module";
import { reasonFor } from "../../analysis/effects";
import { isCode, isStylesheet } from "../../project";
import { mainCause } from "../../report";
import { PackageUnits } from "../package/units";
import { display, UserError } from "../errors";
import { packageRootOf } from "../package/entries";
import { candidatesOf, readFiles, type PackageFiles } from "../package/files";
import { programOf, type EsModule } from "../package/modules";
import type { Package, PackageJob } from "../package/open";
import { publishedFiles } from "../package/published";

const MAY_RUN = /\.(vue|svelte|astro|html|wasm|node)$/;

/** A file that a bundler must not skip. */
export interface Listing {
  readonly path: string;
  readonly reason: string;
  /** The package.json whose `sideEffects` says otherwise today. */
  readonly deniedBy: string | undefined;
}

/** Finds the files whose loading has an effect, or may have one. */
export class Survey {
  /** The dependencies that got the benefit of the doubt. */
  readonly unread = new Set<string>();
  readonly #dependencies = new Map<string, boolean | undefined>();
  readonly #statementReasons = new Map<string, string | undefined>();

  constructor(private readonly job: PackageJob) {}

  /** A bundler can come to any published file, by a worker, a template or a condition that we know nothing of. */
  async ofPackage({ target, entries }: Package): Promise<Listing[]> {
    const published = (await publishedFiles(target)).filter(
      (path) => isCode(path) || isStylesheet(path) || MAY_RUN.test(path),
    );
    const files = await readFiles(
      target.root,
      [...new Set([...entries.map(({ file }) => file), ...published])],
      "any",
      this.job.progress,
    );
    const reasons = withImporters(files, await this.#effectsIn(files, files.modules.keys()));
    return [...reasons.keys()].sort().map((path) => {
      const deniedBy = files.declaredPure.has(path) ? files.snapshot.manifestAbove(path).path : undefined;
      return { path, reason: reasons.get(path)!, deniedBy };
    });
  }

  async #effectsIn(files: PackageFiles, paths: Iterable<string>): Promise<Map<string, string>> {
    const reasons = new Map<string, string>();
    let done = 0;
    for (const path of paths) {
      this.job.progress.show("Analysing files", done++, files.modules.size);
      const reason = await this.#reasonOf(files, path);
      if (reason) reasons.set(path, reason);
    }
    return reasons;
  }

  async #reasonOf(files: PackageFiles, path: string): Promise<string | undefined> {
    const module = files.modules.get(path)!;
    if (module.kind === "stylesheet") return "it is a stylesheet";
    if (module.kind === "commonjs") return "it is CommonJS, which is not analysed";
    if (module.kind === "broken") return `it cannot be read. ${module.error.message}`;
    if (module.kind === "asset") {
      return MAY_RUN.test(path) ? "it is not JavaScript, and may run code" : undefined;
    }
    if (module.kind !== "module") return undefined;
    try {
      if (!this.#statementReasons.has(path)) {
        this.#statementReasons.set(path, statementReason(new PackageUnits({ ...this.job, files }), path));
      }
      return this.#statementReasons.get(path) ?? (await this.#importReason(files, module));
    } catch (error) {
      if (error instanceof UserError) return `it cannot be read. ${error.message}`;
      throw error;
    }
  }

  /** A bundler that skips a file skips its dependencies too. */
  async #importReason(files: PackageFiles, module: EsModule): Promise<string | undefined> {
    for (const specifier of module.links.specifiers) {
      const paths = candidatesOf(files, specifier, module.path);
      const foreign = paths.filter((path) => !files.graph.filesOf(specifier, module.path).includes(path));
      if ((paths.length > 0 && foreign.length === 0) || isBuiltin(specifier)) continue;
      const isBare = programOf(module).body.some(
        (node) => node.type === "ImportDeclaration" && node.source.value === specifier && node.specifiers.length === 0,
      );
      const answers: (boolean | undefined)[] = paths.length > 0 ? [] : [undefined];
      for (const path of foreign) answers.push(await this.#hasEffects(path));
      const hasEffects = answers.includes(true) || (answers.includes(undefined) ? undefined : false);
      if (hasEffects ?? isBare) {
        return `it imports ${specifier}, which ${hasEffects ? "has or " : ""}may have an effect`;
      }
      if (hasEffects === undefined) this.unread.add(specifier);
    }
    return undefined;
  }

  /** Undefined for a dependency that says nothing and cannot be read. */
  async #hasEffects(path: string): Promise<boolean | undefined> {
    if (this.#dependencies.has(path)) return this.#dependencies.get(path);
    // In a circle of dependencies, the way back to this one adds no effect to those that we are about to find.
    const earlier = this.#dependencies.size;
    this.#dependencies.set(path, false);
    const files = await readFiles(packageRootOf(path), [path], "any", this.job.progress);
    const loaded = [...files.graph.reachableFrom([path]).keys()].filter((file) => !files.declaredPure.has(file));
    const isDeclared = files.snapshot.manifestAbove(path).fields.sideEffects !== undefined;
    const isOpaque = files.modules.get(path)!.kind === "commonjs" && !isDeclared;
    const hasEffects = isOpaque ? undefined : (await this.#effectsIn(files, loaded)).size > 0;
    // If it does have some, those that were cleared meanwhile may import it, and must be judged again.
    for (const [other, answer] of hasEffects ? [...this.#dependencies].slice(earlier) : []) {
      if (answer === false) this.#dependencies.delete(other);
    }
    this.#dependencies.set(path, hasEffects);
    return hasEffects;
  }
}

function statementReason(units: PackageUnits, path: string): string | undefined {
  const { statements } = units.of(path)!;
  const fact = statements.find((statement) => statement.fact.causes.length > 0)?.fact;
  return fact && `at line ${fact.unit.node.loc!.start.line}, ${reasonFor(mainCause(fact.causes))}`;
}

/** webpack skips an unlisted `index.js` whose own code is unused, and its `import "./boot.js"` with it. */
function withImporters(files: PackageFiles, effects: ReadonlyMap<string, string>): Map<string, string> {
  const importers = new Map<string, string[]>([...files.modules.keys()].map((path) => [path, []]));
  for (const path of files.modules.keys()) {
    for (const imported of files.graph.importsOf(path)) importers.get(imported)!.push(path);
  }
  const reasons = new Map(effects);
  for (const path of reasons.keys()) {
    for (const importer of importers.get(path)!) {
      if (!reasons.has(importer)) reasons.set(importer, `it loads ${display(path)}`);
    }
  }
  return reasons;
}
