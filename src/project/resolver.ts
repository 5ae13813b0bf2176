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

const factories = new Map<Environment, Oxc.ResolverFactory>();
const factoriesWithTsconfig = new Map<Environment, Oxc.ResolverFactory>();

const optionsFor = (environment: Environment): Oxc.NapiResolveOptions => ({
  // Only a bundler acts on annotations, and every bundler sets `module`.
  conditionNames: [...environment.conditions, "module", "import"],
  mainFields: [...environment.fields, ...(environment.prefersMain ? ["main", "module"] : ["module", "main"])],
  aliasFields: [...environment.fields],
  extensions: [...(environment.extensions ?? extensionsIn(environment))],
  extensionAlias: { ".js": [".js", ".ts", ".tsx"], ".jsx": [".jsx", ".tsx"], ".mjs": [".mjs", ".mts"] },
  builtinModules: true,
  nodePath: false,
});

function factoryFor(environment: Environment, readsTsconfig: boolean): Oxc.ResolverFactory {
  const made = readsTsconfig ? factoriesWithTsconfig : factories;
  if (!made.has(environment)) {
    const options = { ...optionsFor(environment), ...(readsTsconfig && { tsconfig: "auto" as const }) };
    // A clone shares what the first has learnt of the disk.
    const [first] = made.values();
    made.set(environment, first?.cloneWithOptions(options) ?? new (oxc().ResolverFactory)(options));
  }
  return made.get(environment)!;
}

function answerOf(factory: Oxc.ResolverFactory, specifier: string, importer: string): Resolved {
  const { path, builtin, error } = factory.resolveFileSync(importer, specifier);
  if (path !== undefined) return { kind: "file", path };
  return { kind: builtin || error?.startsWith("Path is ignored") ? "no file" : "missing" };
}

export const resolveWithoutTsconfig = (environment: Environment, specifier: string, importer: string): Resolved =>
  answerOf(factoryFor(environment, false), specifier, importer);

/** What a specifier means in one environment, by `exports`, `imports`, tsconfig's `paths` and symbolic links. */
export function resolveIn(environment: Environment, specifier: string, importer: string): Resolved {
  const answer = answerOf(factoryFor(environment, true), specifier, importer);
  // A tsconfig.json that cannot be read fails every request.
  return answer.kind === "missing" ? resolveWithoutTsconfig(environment, specifier, importer) : answer;
}

/** The configuration that owns a file, with its paths made absolute. The resolver finds no `jsconfig` by itself. */
export function tsconfigOf(path: string, jsconfig?: string): Oxc.TsconfigResult | null {
  try {
    const factory = jsconfig
      ? new (oxc().ResolverFactory)({ tsconfig: { configFile: jsconfig } })
      : factoryFor(ENVIRONMENTS[0]!, true);
    return factory.findTsconfigSync(path);
  } catch {
    // The compiler that needs the file will say what is wrong with it.
    return null;
  }
}

/** The resolver remembers which files exist. */
export function forgetDisk(): void {
  for (const [first] of [factories.values(), factoriesWithTsconfig.values()]) first?.clearCache();
}
