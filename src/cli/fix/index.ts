import { join, relative, resolve, sep } from "node:path";
import type { Callee, Trust } from "../../effects";
import { display, EXIT, UserError } from "../errors";
import { readBytes, writeAtomically, writeLink, type NewFile } from "../files";
import { packageRootOf } from "../package/entries";
import { loadGraph } from "../package/graph";
import { programOf, type EsModule, type PackageFile } from "../package/modules";
import { shake } from "../package/shake";
import { count, Progress, say, warn } from "../terminal";
import { describeGain } from "./gain";
import { listInputs } from "./inputs";
import { assertWithinLimits } from "./limits";
import { filesFor, type Destination } from "./output";

export interface FixOptions {
  readonly outDir?: string;
  readonly dryRun?: boolean;
  readonly trust: Trust;
  readonly keep?: Callee[];
  readonly pure?: Callee[];
}

const isBuilt = (path: string) => /\.(m?js|jsx)$/.test(path);

const isFixable = (module: PackageFile | undefined): module is EsModule =>
  module?.kind === "module" && isBuilt(module.path) && !module.mayBeScript;

/** Annotates and tethers built ES modules. One file's failure does not stop the others. */
export async function fix(paths: readonly string[], { outDir, dryRun, ...options }: FixOptions): Promise<number> {
  const { files, links, named, base } = listInputs(paths, outDir);
  const root = packageRootOf(join(base, "package.json"));
  const graph = await loadGraph(root, files.filter(isBuilt), "base");
  const destinationOf: Destination = (path) => {
    if (outDir === undefined) return path;
    const inside = relative(base, path);
    return inside.split(sep)[0] === ".." ? undefined : resolve(outDir, inside);
  };

  const fixed = new Map<string, string>();
  const outputs = new Map<string, NewFile[]>();
  const written = new Set<string>();
  const failures: string[] = [];
  const attempt = (job: (path: string) => void, path: string) => {
    try {
      job(path);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      failures.push(error.message);
      fixed.delete(path);
      graph.modules.set(path, { kind: "broken", path, error });
    }
  };

  const fixFile = (path: string) => {
    const module = graph.modules.get(path);
    if (module?.kind === "broken") throw module.error;
    // Text that does not parse has no import or export either, and must not pass for a script.
    if (module?.kind === "module" && module.mayBeScript) programOf(module);
    if (!isFixable(module)) {
      return named.has(path) ? warn(`${display(path)}: skipped, not a built ES module.`) : undefined;
    }
    assertWithinLimits(module);
    const output = shake(graph, module, module.source, options);
    if (!output) return;
    outputs.set(path, filesFor(module, output, destinationOf));
    // The bundler that measures the gain takes no JSX.
    const plain = module.compiled.map ? shake(graph, module, module.compiled.code, options) : output;
    fixed.set(path, plain?.code ?? module.compiled.code);
  };
  const writeFile = (path: string) => {
    writeAtomically(outputs.get(path)!);
    for (const file of outputs.get(path)!) written.add(file.path);
  };
  const copyFile = (path: string) => {
    const target = destinationOf(path)!;
    if (target !== path && !written.has(target)) {
      writeAtomically([{ path: target, content: readBytes(path), like: path }]);
    }
  };

  const copyLink = (path: string, target: string) => {
    const [copy, source] = [destinationOf(path)!, files.includes(target) ? destinationOf(target)! : target];
    if (copy !== path) writeLink(copy, source);
  };

  const progress = new Progress();
  files.forEach((path, at) => {
    progress.show("Fixing files", at, files.length);
    attempt(fixFile, path);
  });
  // Only now, since each file's analysis reads the others as they were.
  if (!dryRun) for (const path of outputs.keys()) attempt(writeFile, path);
  if (!dryRun) for (const path of files) attempt(copyFile, path);
  if (!dryRun) for (const { path, target } of links) attempt(() => copyLink(path, target), path);
  progress.clear();

  for (const { path, target } of links.filter((link) => !files.includes(link.target))) {
    warn(`${display(path)}: skipped, a symbolic link to ${display(target)}. To fix that too, name it.`);
  }
  failures.forEach(warn);
  const modules = files.filter((path) => isFixable(graph.modules.get(path)));
  const verb = dryRun ? "Would fix" : "Fixed";
  for (const path of fixed.keys()) say(`${verb} ${display(destinationOf(path)!)}`);
  say(`${verb} ${fixed.size} of ${count(modules.length, "ES module")}.`);
  if (modules.length > 0) say(await describeGain(root, graph, modules, fixed));
  return failures.length > 0 ? EXIT.failed : EXIT.clean;
}
