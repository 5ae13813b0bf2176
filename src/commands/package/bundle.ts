import * as esbuild from "esbuild";
import { basename } from "node:path";
import { isCode } from "../../project";
import { display, UserError } from "../errors";
import type { PackageFiles } from "./files";
import { programOf, type PackageFile } from "./modules";

export type Bundler = "esbuild" | "rollup";

export interface BundleJob {
  readonly files: PackageFiles;
  /** The files that the bundler may skip, in place of those that the `sideEffects` field allows. */
  readonly skippable?: ReadonlySet<string> | undefined;
  /** Code to use in place of some modules' own. */
  readonly overrides?: ReadonlyMap<string, { readonly code: string }>;
  /** The bundle is to be run and not weighed. It gets all that is outside from `require`. */
  readonly isRunnable?: boolean;
  /** For one consumer only: split off what it loads lazily. What stays then includes all that the lazy chunks share with it. */
  readonly splits?: boolean;
  /** Some module imports a name that only comes through an `export *` from a dependency. */
  readonly needsForeignStars?: boolean;
}

export interface Bundle {
  readonly code: string;
  /** Its sources end with the position of each module in `PackageFiles.modules`, as `moduleAt` expects. */
  readonly map: string;
}

export const APPLICATION = {
  minify: true,
  legalComments: "none",
  logLevel: "silent",
  define: { "process.env.NODE_ENV": '"production"' },
} as const;

/** Such a bundle runs as the body of a function, which has the parameters `require` and `__meta`. */
export const RUNNABLE = {
  minify: false,
  minifySyntax: true,
  keepNames: true,
  define: { ...APPLICATION.define, "import.meta": "__meta" },
};

export const bareImport = (paths: readonly string[]): string =>
  paths.map((path) => `import ${JSON.stringify(path)};`).join("\n");

const STAR = /(?<=^|[;}\n]\s*)export\s*\*\s*from\s*["']([^"'\n]+)["']/g;

function codeOf(
  module: PackageFile | undefined,
  { files, overrides, isRunnable, needsForeignStars }: BundleJob,
): string | undefined {
  if (module?.kind !== "module") return module?.kind === "data" ? module.code : undefined;
  const code = overrides?.get(module.path)?.code ?? module.compiled.code;
  if (isRunnable || needsForeignStars || !code.includes("*")) return code;
  // An application bundles the dependency too, and pays nothing for this. Left outside, it would cost a namespace object.
  const isForeign = (specifier: string) => files.graph.filesOf(specifier, module.path).length === 0;
  return code.replace(STAR, (star, specifier: string) =>
    isForeign(specifier) ? `;${star.slice(1).replace(/\S/g, " ")}` : star,
  );
}

const hasCode = (module: PackageFile | undefined) => module?.kind === "module" || module?.kind === "data";

/** Both bundlers see the package under short ids, which no character in a real path can upset. */
function virtualFiles(build: BundleJob, consumers: readonly string[]) {
  const { graph, modules, declaredPure } = build.files;
  const { skippable = declaredPure } = build;
  const paths = [...modules.keys()];
  const ids = new Map(paths.map((path, at) => [path, `module-${at}`]));
  const pathOf = (id: string) => (id.startsWith("module-") ? paths[Number(id.slice("module-".length))] : undefined);
  return {
    entries: consumers.map((_, at) => `consumer-${at}`),
    skippable,
    /** The package's own file that is asked for. The graph knows only the static imports of the modules that were read. */
    fileFor(specifier: string, importer: string, isInGraph: boolean): string | undefined {
      if (importer.startsWith("consumer-")) return specifier;
      const from = pathOf(importer) ?? importer;
      return isInGraph ? graph.filesOf(specifier, from)[0] : build.files.ownFileFor(specifier, from);
    },
    /** Undefined for all but the ES modules and data that were read. */
    idOf: (path = "") =>
      hasCode(modules.get(path)) ? { id: ids.get(path)!, hasEffects: !skippable.has(path) } : undefined,
    load: (id: string) =>
      codeOf(modules.get(pathOf(id) ?? ""), build) ?? consumers[Number(id.slice("consumer-".length))]!,
  };
}

/** The position in `PackageFiles.modules` of the module that a bundle's source stands for. */
export const moduleAt = (source: string | null): number => Number(/module-(\d+)$/.exec(source ?? "")?.[1]);

/** The chunks that an entry loads, with or without the lazy ones. */
export function chunksOf({ outputs }: esbuild.Metafile, entry: string, withLazy: boolean): string[] {
  const chunks = new Set(Object.keys(outputs).filter((path) => outputs[path]!.entryPoint === entry));
  for (const chunk of chunks) {
    for (const { path, kind, external } of outputs[chunk]!.imports) {
      if (!external && (withLazy || kind !== "dynamic-import")) chunks.add(path);
    }
  }
  return [...chunks];
}

/** Bundles each consumer by itself, as an application would for production. */
export async function bundleWithEsbuild(
  build: BundleJob,
  consumers: readonly string[],
  withMaps = false,
): Promise<Bundle[]> {
  const files = virtualFiles(build, consumers);
  const setup = (plugin: esbuild.PluginBuild) => {
    plugin.onResolve({ filter: /^/ }, ({ path, importer, kind, namespace }) => {
      if (kind === "entry-point") return { path, namespace: "own" };
      if ((kind === "dynamic-import" && !build.splits) || namespace === "outside") return { external: true };
      const isStatic = kind === "import-statement" && namespace === "own";
      const other = files.fileFor(path, importer, isStatic);
      const found = files.idOf(other);
      if (found) return { path: found.id, namespace: "own", sideEffects: found.hasEffects };
      if (other !== undefined && (isCode(other) || other.endsWith(".json"))) {
        return { path: other, sideEffects: !files.skippable.has(other) };
      }
      if (!build.isRunnable) return { external: true, sideEffects: false };
      return { path: other === undefined ? path : "asset", namespace: other === undefined ? "outside" : "asset" };
    });
    plugin.onLoad({ filter: /^/, namespace: "own" }, ({ path }) => ({ contents: files.load(path) }));
    plugin.onLoad({ filter: /^/, namespace: "asset" }, () => ({ contents: "module.exports = {};" }));
    plugin.onLoad({ filter: /^/, namespace: "outside" }, ({ path }) => ({
      contents: `module.exports = require(${JSON.stringify(path)});`,
    }));
  };
  const settings = {
    ...APPLICATION,
    ...(build.isRunnable && RUNNABLE),
    bundle: true,
    format: "esm",
    outdir: "out",
    write: false,
    sourcesContent: false,
    splitting: build.splits === true,
    metafile: build.splits === true,
  } as const;
  const result = await esbuild
    .build({
      ...settings,
      entryPoints: files.entries,
      sourcemap: withMaps && "external",
      plugins: [{ name: "package", setup }],
    })
    .catch(({ errors: [{ text, location }] }: { errors: [esbuild.Message] }) => {
      if (build.needsForeignStars) throw bundleError(text, location?.file, build.files);
    });
  if (!result) return bundleWithEsbuild({ ...build, needsForeignStars: true }, consumers, withMaps);
  const { outputFiles, metafile } = result;
  const textOf = (name: string) => outputFiles.find(({ path }) => path.endsWith(name))?.text ?? "";
  return files.entries.map((entry) => ({
    code: (metafile ? chunksOf(metafile, `own:${entry}`, false).map((path) => basename(path)) : [`${entry}.js`])
      .map(textOf)
      .join(""),
    map: textOf(`${entry}.js.map`),
  }));
}

/** esbuild links all the consumers of one call at once, each with its own record of every file and name that it reaches. */
const BATCH = { mostConsumers: 256, mostCharacters: 24_000_000, charactersForAFile: 3000 };

/** Splits consumers of these files into calls that fit in memory. */
export function batchesOf<Consumer extends { readonly file: string }>(
  files: PackageFiles,
  consumers: readonly Consumer[],
): Consumer[][] {
  const lengthOf = (module: PackageFile | undefined) =>
    BATCH.charactersForAFile +
    (module?.kind === "module" ? module.source.length : module?.kind === "commonjs" ? module.bytes : 0);
  const weights = new Map<string, number>();
  const batches: Consumer[][] = [];
  let room = 0;
  for (const consumer of consumers) {
    const { file } = consumer;
    const weight =
      weights.get(file) ?? [...files.loadedBy(file)].reduce((sum, path) => sum + lengthOf(files.modules.get(path)), 0);
    weights.set(file, weight);
    if (weight > room || batches.at(-1)!.length === BATCH.mostConsumers) {
      batches.push([]);
      room = BATCH.mostCharacters;
    }
    batches.at(-1)!.push(consumer);
    room -= weight;
  }
  return batches;
}

export async function bundleWithRollup(build: BundleJob, consumer: string): Promise<Bundle> {
  const { rollup } = await import("rollup").catch(() => {
    throw new UserError("--bundler rollup needs Rollup, which is not installed. Run `npm install --save-dev rollup`.");
  });
  const files = virtualFiles({ ...build, needsForeignStars: true }, [consumer]);
  const resolveId = (specifier: string, importer: string | undefined) => {
    const found =
      importer === undefined
        ? { id: specifier, hasEffects: true }
        : files.idOf(files.fileFor(specifier, importer, true));
    return found
      ? { id: found.id, moduleSideEffects: found.hasEffects }
      : { id: specifier, external: true, moduleSideEffects: false };
  };
  const plugin = { name: "package", resolveId, resolveDynamicImport: () => false as const, load: files.load };
  const bundle = await rollup({ input: files.entries, plugins: [plugin], onwarn() {} }).catch(
    ({ message, id }: Error & { id?: string }) => {
      throw bundleError(message, id, build.files);
    },
  );
  const [chunk] = (await bundle.generate({ format: "es", sourcemap: "inline", sourcemapExcludeSources: true })).output;
  await bundle.close();
  // Rollup has given its verdict. This only makes the bytes comparable.
  const { code, map } = await esbuild.transform(chunk.code, {
    ...APPLICATION,
    define: {},
    minifySyntax: false,
    minify: false,
    minifyWhitespace: true,
    minifyIdentifiers: true,
    sourcemap: "external",
  });
  return { code, map };
}

function bundleError(message: string, id: string | undefined, files: PackageFiles): UserError {
  const modules = [...files.modules.values()];
  const culprit = modules[moduleAt(id ?? null)];
  // If the fault is in its syntax, this throws the better message.
  if (culprit?.kind === "module") programOf(culprit);
  const spelt = message.replace(/(?:own:)?module-\d+/g, (found) => display(modules[moduleAt(found)]?.path ?? found));
  return new UserError(`${culprit ? `${display(culprit.path)}: ` : ""}the package cannot be bundled. ${spelt}`);
}
