import { dirname, join, relative, resolve, sep } from "node:path";
import type { AnnotateSettings } from "../../options";
import { display, UserError } from "../errors";
import { packageRootOf } from "../package/entries";
import { readFiles, type PackageFiles } from "../package/files";
import { fixModule } from "../package/fixing";
import { programOf, type EsModule, type PackageFile } from "../package/modules";
import { assertWithinLimits } from "../package/limits";
import type { Progress } from "../progress";
import { findMapFile } from "../source-maps";
import { deleteFile, recover, withLock, withoutInterruption, writeLink, writeTogether, type NewFile } from "../writing";
import { findEmpty } from "./empty";
import { weighBareImport, type BareCost } from "./gain";
import { listInputs, type Inputs } from "./inputs";
import { copiesOf, filesFor, type Destination } from "./output";

export interface FixJob {
  readonly paths: readonly string[];
  readonly outDir: string | undefined;
  readonly writes: boolean;
  readonly dropsEmpty: boolean;
  readonly wantsCost: boolean;
  readonly settings: AnnotateSettings;
  readonly progress: Progress;
}

/** Paths are as the user would type them. */
export interface FixResult {
  readonly moduleCount: number;
  readonly fixed: readonly string[];
  /** The modules with no runtime code that are left out. */
  readonly empty: readonly string[];
  readonly failures: readonly string[];
  readonly cost: BareCost | undefined;
}

const isBuilt = (path: string) => /\.(m?js|jsx)$/.test(path);

const isFixable = (module: PackageFile | undefined): module is EsModule =>
  module?.kind === "module" && isBuilt(module.path) && !module.mayBeScript;

/** Annotates and tethers built ES modules. One file's failure does not stop the others. */
export async function fix({
  paths,
  outDir,
  writes,
  dropsEmpty,
  wantsCost,
  settings,
  progress,
}: FixJob): Promise<FixResult> {
  const inputs = listInputs(paths, outDir);
  const { files, base } = inputs;
  const root = packageRootOf(join(base, "package.json"));
  const destinationOf: Destination = (path) => {
    if (outDir === undefined) return path;
    const inside = relative(base, path);
    return inside.split(sep)[0] === ".." ? undefined : resolve(outDir, inside);
  };

  return withLock(root, progress, async () => {
    if (writes) recover(new Set(files.map((path) => dirname(destinationOf(path)!))));
    const read = await readFiles(root, files.filter(isBuilt), "base", progress);
    const modules = files.filter((path) => isFixable(read.modules.get(path)));
    const run = new Run(inputs, read, destinationOf, progress);
    run.plan(settings, dropsEmpty ? await findEmpty(root, read, files, new Set(modules)) : new Set());
    // Only now, since each file's analysis reads the others as they were.
    if (writes) await withoutInterruption(() => run.write());

    const { fixed, empty, failures } = run;
    for (const { path, target } of inputs.links.filter((link) => !files.includes(link.target))) {
      progress.note(`${display(path)}: skipped, a symbolic link to ${display(target)}. To fix that too, name it.`);
    }
    const sound = modules.filter((path) => !failures.has(path));
    return {
      moduleCount: modules.length,
      fixed: [...fixed.keys()].map((path) => display(destinationOf(path)!)),
      empty: [...empty].map(display),
      failures: [...failures.values()],
      cost: sound.length > 0 && wantsCost ? await weighBareImport(root, read, sound, fixed) : undefined,
    };
  });
}

class Run {
  /** The code that a bundler gets of each module that changes. */
  readonly fixed = new Map<string, { code: string }>();
  readonly failures = new Map<string, string>();
  empty: ReadonlySet<string> = new Set();
  readonly #outputs = new Map<string, NewFile[]>();

  constructor(
    private readonly inputs: Inputs,
    private readonly read: PackageFiles,
    private readonly destinationOf: Destination,
    private readonly progress: Progress,
  ) {}

  plan(settings: AnnotateSettings, empty: ReadonlySet<string>): void {
    const { files } = this.inputs;
    this.empty = empty;
    files.forEach((path, at) => {
      this.progress.show("Fixing files", at, files.length);
      if (!empty.has(path)) this.#attempt(path, () => this.#planFile(path, settings));
    });
  }

  write(): void {
    const { inputs, destinationOf } = this;
    const written = new Set<string>();
    const write = (files: readonly NewFile[]) => (writeTogether(files), files.forEach(({ path }) => written.add(path)));
    for (const [path, files] of this.#outputs) this.#attempt(path, () => write(files));
    // A file that could not be changed may still load them.
    if (this.failures.size > 0) this.empty = new Set();
    const gone = new Set(
      [...this.empty].flatMap((path) => [path, findMapFile(path, (this.read.modules.get(path) as EsModule).mapLink)]),
    );

    // A map goes with its file, so those that are left come last.
    for (const path of inputs.files.toSorted((a, b) => Number(a.endsWith(".map")) - Number(b.endsWith(".map")))) {
      const target = destinationOf(path)!;
      if (gone.has(path)) this.#attempt(path, () => deleteFile(target));
      else if (target !== path && !written.has(target)) {
        this.#attempt(path, () => write(copiesOf(path, destinationOf, this.failures.has(path))));
      }
    }
    for (const { path, target } of inputs.links) {
      const [copy, source] = [destinationOf(path)!, inputs.files.includes(target) ? destinationOf(target)! : target];
      if (copy !== path) this.#attempt(path, () => writeLink(copy, source));
    }
  }

  #planFile(path: string, settings: AnnotateSettings): void {
    const { read, empty } = this;
    const module = read.modules.get(path);
    if (module?.kind === "broken") throw module.error;
    // Text that does not parse has no import or export either, and must not pass for a script.
    if (module?.kind === "module" && module.mayBeScript) programOf(module);
    if (!isFixable(module)) {
      return this.inputs.named.has(path)
        ? this.progress.note(`${display(path)}: skipped, not a built ES module.`)
        : undefined;
    }
    assertWithinLimits(module);
    const output = fixModule(read, module, module.source, settings, empty);
    if (!output) return;
    this.#outputs.set(path, filesFor(module, output, this.destinationOf));
    // The bundler that measures the gain takes no JSX.
    const plain = module.compiled.map ? fixModule(read, module, module.compiled.code, settings, empty) : output;
    this.fixed.set(path, { code: plain?.code ?? module.compiled.code });
  }

  #attempt(path: string, job: () => void): void {
    try {
      job();
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      if (!this.failures.has(path)) this.failures.set(path, error.message);
      this.fixed.delete(path);
      this.read.modules.set(path, { kind: "broken", path, error });
    }
  }
}
