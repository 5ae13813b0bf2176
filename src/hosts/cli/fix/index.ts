import { dirname, join, relative, resolve, sep } from "node:path";
import type { AnnotateOptions } from "../../../options";
import { display, EXIT, UserError } from "../errors";
import { packageRootOf } from "../package/entries";
import { loadGraph, type Graph } from "../package/graph";
import { programOf, type EsModule, type PackageFile } from "../package/modules";
import { shake } from "../package/shake";
import { findMapFile } from "../source-maps";
import { count, Progress, say, warn } from "../terminal";
import { deleteFile, recover, withLock, withoutInterruption, writeLink, writeTogether, type NewFile } from "../writing";
import { findEmpty } from "./empty";
import { describeGain } from "./gain";
import { listInputs, type Inputs } from "./inputs";
import { assertWithinLimits } from "./limits";
import { copiesOf, filesFor, type Destination } from "./output";

export interface FixOptions extends AnnotateOptions {
  readonly outDir?: string;
  readonly dryRun?: boolean;
  readonly check?: boolean;
  readonly dropEmpty?: boolean;
}

const isBuilt = (path: string) => /\.(m?js|jsx)$/.test(path);

const isFixable = (module: PackageFile | undefined): module is EsModule =>
  module?.kind === "module" && isBuilt(module.path) && !module.mayBeScript;

/** Annotates and tethers built ES modules. One file's failure does not stop the others. */
export async function fix(
  paths: readonly string[],
  { outDir, dryRun, check, dropEmpty, ...options }: FixOptions,
): Promise<number> {
  const inputs = listInputs(paths, outDir);
  const { files, base } = inputs;
  const root = packageRootOf(join(base, "package.json"));
  const destinationOf: Destination = (path) => {
    if (outDir === undefined) return path;
    const inside = relative(base, path);
    return inside.split(sep)[0] === ".." ? undefined : resolve(outDir, inside);
  };
  const writes = !dryRun && !check;

  return withLock(root, async () => {
    if (writes) recover(new Set(files.map((path) => dirname(destinationOf(path)!))));
    const graph = await loadGraph(root, files.filter(isBuilt), "base");
    const modules = files.filter((path) => isFixable(graph.modules.get(path)));
    const run = new Run(inputs, graph, destinationOf);
    run.plan(options, dropEmpty ? await findEmpty(root, graph, files, new Set(modules)) : new Set());
    // Only now, since each file's analysis reads the others as they were.
    if (writes) await withoutInterruption(() => run.write());

    const { fixed, empty, failures } = run;
    for (const { path, target } of inputs.links.filter((link) => !files.includes(link.target))) {
      warn(`${display(path)}: skipped, a symbolic link to ${display(target)}. To fix that too, name it.`);
    }
    for (const failure of failures.values()) warn(failure);
    const [fixes, deletes] = writes ? ["Fixed", outDir ? "Left out" : "Deleted"] : ["Would fix", "Would delete"];
    for (const path of fixed.keys()) say(`${fixes} ${display(destinationOf(path)!)}`);
    for (const path of empty) say(`${deletes} ${display(path)}, which has no runtime code`);
    say(`${fixes} ${fixed.size} of ${count(modules.length, "ES module")}.`);
    const sound = modules.filter((path) => !failures.has(path));
    if (sound.length > 0 && !check) say(await describeGain(root, graph, sound, fixed));
    if (failures.size > 0) return EXIT.failed;
    return check && fixed.size + empty.size > 0 ? EXIT.findings : EXIT.clean;
  });
}

class Run {
  /** The code that a bundler gets of each module that changes. */
  readonly fixed = new Map<string, string>();
  readonly failures = new Map<string, string>();
  empty: ReadonlySet<string> = new Set();
  readonly #outputs = new Map<string, NewFile[]>();

  constructor(
    private readonly inputs: Inputs,
    private readonly graph: Graph,
    private readonly destinationOf: Destination,
  ) {}

  plan(options: AnnotateOptions, empty: ReadonlySet<string>): void {
    const { files } = this.inputs;
    const progress = new Progress();
    this.empty = empty;
    files.forEach((path, at) => {
      progress.show("Fixing files", at, files.length);
      if (!empty.has(path)) this.#attempt(path, () => this.#planFile(path, options));
    });
    progress.clear();
  }

  write(): void {
    const { inputs, destinationOf } = this;
    const written = new Set<string>();
    const write = (files: readonly NewFile[]) => (writeTogether(files), files.forEach(({ path }) => written.add(path)));
    for (const [path, files] of this.#outputs) this.#attempt(path, () => write(files));
    // A file that could not be changed may still load them.
    if (this.failures.size > 0) this.empty = new Set();
    const gone = new Set(
      [...this.empty].flatMap((path) => [path, findMapFile(path, (this.graph.modules.get(path) as EsModule).mapLink)]),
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

  #planFile(path: string, options: AnnotateOptions): void {
    const { graph, empty } = this;
    const module = graph.modules.get(path);
    if (module?.kind === "broken") throw module.error;
    // Text that does not parse has no import or export either, and must not pass for a script.
    if (module?.kind === "module" && module.mayBeScript) programOf(module);
    if (!isFixable(module)) {
      return this.inputs.named.has(path) ? warn(`${display(path)}: skipped, not a built ES module.`) : undefined;
    }
    assertWithinLimits(module);
    const output = shake(graph, module, module.source, options, empty);
    if (!output) return;
    this.#outputs.set(path, filesFor(module, output, this.destinationOf));
    // The bundler that measures the gain takes no JSX.
    const plain = module.compiled.map ? shake(graph, module, module.compiled.code, options, empty) : output;
    this.fixed.set(path, plain?.code ?? module.compiled.code);
  }

  #attempt(path: string, job: () => void): void {
    try {
      job();
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      if (!this.failures.has(path)) this.failures.set(path, error.message);
      this.fixed.delete(path);
      this.graph.modules.set(path, { kind: "broken", path, error });
    }
  }
}
