import { relative, sep } from "node:path";
import { isRelative, ModuleGraph, resolveIn, DiskSnapshot, targetsOf, type Environment } from "../../project";
import { display, UserError } from "../errors";
import { isFile } from "../files";
import type { Progress } from "../progress";
import { RESOLUTIONS, type Resolution } from "./entries";
import { importOf, loadModule, type EsModule, type PackageFile } from "./modules";
import { declaresEffects } from "./side-effects-field";

/** The package's own files, read into memory. Dependencies are not among them. */
export class PackageFiles {
  readonly modules = new Map<string, PackageFile>();
  /** For each module, the package's files that each of its specifiers means. */
  readonly targets = new Map<string, Map<string, readonly string[]>>();
  /** The files that the `sideEffects` field lets a bundler skip. */
  readonly declaredPure = new Set<string>();
  readonly problems: UserError[] = [];
  readonly snapshot = new DiskSnapshot();
  readonly graph = new ModuleGraph({
    linksOf: (path, module = this.modules.get(path)) => (module?.kind === "module" ? module.links : "not-javascript"),
    resolve: (specifier, importer) => this.targets.get(importer)?.get(specifier) ?? "missing",
  });

  readonly #loaded = new Map<string, ReadonlySet<string>>();

  constructor(
    private readonly root: string,
    readonly environment: Environment,
  ) {}

  /** A file, and all that it loads. Ask only once the files have been read. */
  loadedBy(path: string): ReadonlySet<string> {
    if (!this.#loaded.has(path)) this.#loaded.set(path, new Set(this.graph.reachableFrom([path]).keys()));
    return this.#loaded.get(path)!;
  }

  /** The package's own file that a `require()` or an `import()` means, which the graph does not know. */
  ownFileFor(specifier: string, importer: string): string | undefined {
    const resolved = resolveIn(this.environment, specifier, importer);
    return resolved.kind === "file" && isOwn(this.root, specifier, resolved.path) ? resolved.path : undefined;
  }

  /** For commands that cannot go on without every file. */
  assertComplete(): void {
    if (this.problems.length > 0) throw new UserError(this.problems.map(({ message }) => message).join("\n"));
  }
}

/** Files that are read at a time. More would only fill the memory. */
const BATCH_SIZE = 64;

/** Under "any", a module is linked to every file that some bundler would take. */
export async function readFiles(
  root: string,
  paths: readonly string[],
  resolution: Resolution | "any",
  progress: Progress,
): Promise<PackageFiles> {
  const files = new PackageFiles(root, RESOLUTIONS[resolution === "any" ? "base" : resolution]);
  const { modules, snapshot } = files;
  const queued = new Set(paths);
  while (modules.size < queued.size) {
    progress.show("Reading files", modules.size, queued.size);
    const batch = [...queued].slice(modules.size, modules.size + BATCH_SIZE);
    for (const module of await Promise.all(batch.map((path) => loadModule(path, resolution === "any")))) {
      const { path, kind } = module;
      const { path: manifestPath, fields } = snapshot.manifestAbove(path);
      modules.set(path, module);
      if (!declaresEffects(fields.sideEffects, manifestPath, path)) files.declaredPure.add(path);
      if (kind === "broken") files.problems.push(module.error);
      if (kind !== "module") continue;
      const own = module.links.specifiers.flatMap((specifier) => {
        const targets =
          resolution === "any" ? candidatesOf(files, specifier, path) : resolve(files, specifier, module, resolution);
        const kept = targets.filter((target) => isOwn(root, specifier, target));
        return kept.length > 0 ? [[specifier, kept] as const] : [];
      });
      files.targets.set(path, new Map(own));
      for (const next of files.graph.importsOf(path)) queued.add(next);
    }
  }
  return files;
}

function resolve(files: PackageFiles, specifier: string, module: EsModule, resolution: Resolution): string[] {
  const resolved = resolveIn(RESOLUTIONS[resolution], specifier, module.path);
  if (resolved.kind === "missing" && mustExist(files, module, specifier)) {
    files.problems.push(notFound(module, specifier));
  }
  if (resolved.kind !== "file") return [];
  return [isFile(resolved.path) ? resolved.path : resolved.path.replace(/[?#][^/]*$/, "")];
}

/** Every file that some bundler would take for an import. */
export function candidatesOf({ snapshot }: PackageFiles, specifier: string, importer: string): readonly string[] {
  const targets = snapshot.resolve(specifier.replace(/\?.*/, ""), importer);
  return targets === "missing" ? [] : targets;
}

/** A build may copy its dependencies into `dist/node_modules`. */
export function isOwn(root: string, specifier: string, path: string): boolean {
  const steps = relative(root, path).split(sep);
  if (isRelative(specifier)) return steps[0] === ".." ? !steps.includes("node_modules") : steps[0] !== "node_modules";
  return steps[0] !== ".." && !steps.includes("node_modules");
}

/** A dependency need not be installed, even behind `"#fetch": "node-fetch"`. */
function mustExist({ snapshot }: PackageFiles, { path }: EsModule, specifier: string): boolean {
  if (!specifier.startsWith("#")) return isRelative(specifier);
  return targetsOf(snapshot.manifestAbove(path).fields.imports, specifier).every(({ target }) => isRelative(target));
}

function notFound(module: EsModule, specifier: string): UserError {
  const { line = 1, column = 0 } = importOf(module, specifier)?.loc?.start ?? {};
  const problem = `cannot find ${JSON.stringify(specifier)}. Correct the path, or build the package first.`;
  return new UserError(`${display(module.path)}:${line}:${column + 1}: ${problem}`);
}
