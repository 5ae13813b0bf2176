import type * as Oxc from "oxc-resolver";
import { lazyRequire } from "./lazy";

const oxc = lazyRequire<typeof Oxc>("oxc-resolver");

/** One way in which an application may be built. */
export interface Environment {
  readonly conditions: readonly string[];
  /** The fields of package.json that go before `module` and `main`, and that may replace files. */
  readonly fields: readonly string[];
  /** As in `button.ios.js`. */
  readonly suffixes: readonly string[];
  /** It takes `main` before `module`, as esbuild does for Node. */
  readonly prefersMain?: boolean;
  /** The endings to try, in their order, if those with a suffix do not simply come first. */
  readonly extensions?: readonly string[];
}

const browser = (mode: string): Environment => ({
  conditions: ["browser", mode],
  fields: ["browser"],
  suffixes: ["web"],
});
const server = (mode: string): Environment => ({ conditions: ["node", mode], fields: [], suffixes: [] });
const native = (platform: string, mode: string): Environment => ({
  conditions: ["react-native", mode],
  fields: ["react-native", "browser"],
  suffixes: [platform, "native"],
});

/** A call is harmless only if it is so in each of these. */
export const ENVIRONMENTS: readonly Environment[] = [
  { conditions: [], fields: [], suffixes: [] },
  { ...server("production"), prefersMain: true },
  ...["development", "production"].flatMap((mode) => [browser(mode), server(mode)]),
  native("ios", "development"),
  native("android", "production"),
];

const EXTENSIONS = [".mjs", ".js", ".jsx", ".ts", ".tsx", ".mts", ".cjs", ".json"];

export const extensionsIn = ({ suffixes }: Environment): string[] => [
  ...suffixes.flatMap((suffix) => EXTENSIONS.map((extension) => `.${suffix}${extension}`)),
  ...EXTENSIONS,
];

export type Resolved =
  | { readonly kind: "file"; readonly path: string }
  /** Node has it, or the `browser` field maps it to `false`. */
  | { readonly kind: "no file" }
  | { readonly kind: "missing" };

const factories = new Map<Environment, Oxc.ResolverFactory[]>();

function factoriesFor(environment: Environment): Oxc.ResolverFactory[] {
  const options: Oxc.NapiResolveOptions = {
    // Only a bundler acts on annotations, and every bundler sets `module`.
    conditionNames: [...environment.conditions, "module", "import"],
    mainFields: [...environment.fields, ...(environment.prefersMain ? ["main", "module"] : ["module", "main"])],
    aliasFields: [...environment.fields],
    extensions: [...(environment.extensions ?? extensionsIn(environment))],
    extensionAlias: { ".js": [".js", ".ts", ".tsx"], ".jsx": [".jsx", ".tsx"], ".mjs": [".mjs", ".mts"] },
    builtinModules: true,
    nodePath: false,
  };
  // Not every bundler reads tsconfig.json, and one that extends a missing file fails every request.
  return [{ ...options, tsconfig: "auto" as const }, options].map((each) => new (oxc().ResolverFactory)(each));
}

function answerOf(factory: Oxc.ResolverFactory, specifier: string, importer: string): Resolved {
  const { path, builtin, error } = factory.resolveFileSync(importer, specifier);
  if (path !== undefined) return { kind: "file", path };
  return { kind: builtin || error?.startsWith("Path is ignored") ? "no file" : "missing" };
}

function factoriesIn(environment: Environment): Oxc.ResolverFactory[] {
  if (!factories.has(environment)) factories.set(environment, factoriesFor(environment));
  return factories.get(environment)!;
}

/** What a specifier means in one environment, with tsconfig.json and without. */
export const resolveEveryWay = (environment: Environment, specifier: string, importer: string): Resolved[] =>
  factoriesIn(environment).map((factory) => answerOf(factory, specifier, importer));

export const resolveWithoutTsconfig = (environment: Environment, specifier: string, importer: string): Resolved =>
  answerOf(factoriesIn(environment)[1]!, specifier, importer);

/** What a specifier means in one environment, by `exports`, `imports`, tsconfig's `paths` and symbolic links. */
export const resolveIn = (environment: Environment, specifier: string, importer: string): Resolved =>
  resolveEveryWay(environment, specifier, importer).find(({ kind }) => kind !== "missing") ?? { kind: "missing" };

/** The resolver remembers which files exist. */
export function forgetDisk(): void {
  for (const each of factories.values()) for (const factory of each) factory.clearCache();
}
