import * as esbuild from "esbuild";
import { pathToFileURL } from "node:url";
import { display, UserError } from "../errors";
import type { PackageFiles } from "./files";
import { programOf, type PackageFile } from "./modules";

export type Bundler = "esbuild" | "rollup";

export interface BundleJob {
  readonly files: PackageFiles;
  /** Pay no heed to the `sideEffects` field. */
  readonly isStrict?: boolean;
  /** Code to use in place of some modules' own. */
  readonly overrides?: ReadonlyMap<string, { readonly code: string }>;
  /** The bundle is for Node to run, in the package's folder, and not to be weighed. */
  readonly isRunnable?: boolean;
  /** Some module imports a name that only comes through an `export *` from a dependency. */
  readonly needsForeignStars?: boolean;
}

export interface Bundle {
  readonly code: string;
  /** Its sources end with the position of each module in `PackageFiles.modules`, as `moduleAt` expects. */
  readonly map: string;
}

const APPLICATION = {
  minify: true,
  legalComments: "none",
  logLevel: "silent",
  define: { "process.env.NODE_ENV": '"production"' },
} as const;

const RUNNABLE = {
  minify: false,
  minifySyntax: true,
  keepNames: true,
  banner: {
    js: `import { createRequire as __createRequire } from "node:module"; const require = __createRequire(import.meta.url);`,
  },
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
  const paths = [...modules.keys()];
  const ids = new Map(paths.map((path, at) => [path, `module-${at}`]));
  const pathOf = (id: string) => (id.startsWith("module-") ? paths[Number(id.slice("module-".length))] : undefined);
  return {
    entries: consumers.map((_, at) => `consumer-${at}`),
    /** Undefined for what stays outside the bundle: dependencies, stylesheets and CommonJS. */
    resolve(specifier: string, importer: string): { id: string; hasEffects: boolean } | undefined {
      const from = pathOf(importer);
      const path = from ? graph.filesOf(specifier, from)[0] : specifier;
      if (path === undefined || !hasCode(modules.get(path))) return undefined;
      return { id: ids.get(path)!, hasEffects: build.isStrict || !declaredPure.has(path) };
    },
    /** What Node can load in place of one of the package's files that stays outside. */
    standInFor(specifier: string, importer: string): string | undefined {
      const module = modules.get(graph.filesOf(specifier, pathOf(importer) ?? "")[0] ?? "");
      return (
        module &&
        (module.kind === "commonjs" ? pathToFileURL(module.path).href : "data:text/javascript,export default {}")
      );
    },
    load: (id: string) =>
      codeOf(modules.get(pathOf(id) ?? ""), build) ?? consumers[Number(id.slice("consumer-".length))]!,
  };
}

/** The position in `PackageFiles.modules` of the module that a bundle's source stands for. */
export const moduleAt = (source: string | null): number => Number(/module-(\d+)$/.exec(source ?? "")?.[1]);

/** Bundles each consumer by itself, as an application would for production. */
export async function bundleWithEsbuild(
  build: BundleJob,
  consumers: readonly string[],
  withMaps = false,
): Promise<Bundle[]> {
  const files = virtualFiles(build, consumers);
  const setup = (plugin: esbuild.PluginBuild) => {
    plugin.onResolve({ filter: /^/ }, ({ path, importer, kind }) => {
      if (kind === "entry-point") return { path, namespace: "own" };
      const found = kind === "import-statement" ? files.resolve(path, importer) : undefined;
      if (found) return { path: found.id, namespace: "own", sideEffects: found.hasEffects };
      return build.isRunnable
        ? { external: true, path: files.standInFor(path, importer) ?? path }
        : { external: true, sideEffects: false };
    });
    plugin.onLoad({ filter: /^/ }, ({ path }) => ({ contents: files.load(path) }));
  };
  const settings = {
    ...APPLICATION,
    ...(build.isRunnable && RUNNABLE),
    bundle: true,
    format: "esm",
    outdir: "out",
    write: false,
    sourcesContent: false,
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
  const { outputFiles } = result;
  const textOf = (name: string) => outputFiles.find(({ path }) => path.endsWith(name))?.text ?? "";
  return files.entries.map((entry) => ({
    code: textOf(`${entry}.js`),
    map: textOf(`${entry}.js.map`),
  }));
}

export async function bundleWithRollup(build: BundleJob, consumer: string): Promise<Bundle> {
  const { rollup } = await import("rollup").catch(() => {
    throw new UserError("--bundler rollup needs Rollup, which is not installed. Run `npm install --save-dev rollup`.");
  });
  const files = virtualFiles({ ...build, needsForeignStars: true }, [consumer]);
  const resolveId = (specifier: string, importer: string | undefined) => {
    const found = importer === undefined ? { id: specifier, hasEffects: true } : files.resolve(specifier, importer);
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
