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
  | { readonly kind: "file"; readonly path: string; readonly manifest: string | undefined }
  /** Node has it, or the `browser` field maps it to `false`. */
  | { readonly kind: "no file" }
  | { readonly kind: "missing" };

const factories = new Map<Environment, Oxc.ResolverFactory[]>();

function factoriesFor(environment: Environment): Oxc.ResolverFactory[] {
  const options: Oxc.NapiResolveOptions = {
    // Only a bundler acts on annotations, and every bundler sets `module`.
    conditionNames: [...environment.conditions, "module", "import"],
    mainFields: [...environment.fields, "module", "main"],
    aliasFields: [...environment.fields],
    extensions: extensionsIn(environment),
    extensionAlias: { ".js": [".js", ".ts", ".tsx"], ".jsx": [".jsx", ".tsx"], ".mjs": [".mjs", ".mts"] },
    builtinModules: true,
    nodePath: false,
  };
  // A tsconfig.json that extends a missing file fails every request, so the second goes without.
  return [{ ...options, tsconfig: "auto" as const }, options].map((each) => new (oxc().ResolverFactory)(each));
}

/** What a specifier means in one environment, by `exports`, `imports`, tsconfig's `paths` and symbolic links. */
export function resolveIn(environment: Environment, specifier: string, importer: string): Resolved {
  if (!factories.has(environment)) factories.set(environment, factoriesFor(environment));
  for (const factory of factories.get(environment)!) {
    const { path, builtin, packageJsonPath, error } = factory.resolveFileSync(importer, specifier);
    if (path !== undefined) return { kind: "file", path, manifest: packageJsonPath };
    if (builtin || error?.startsWith("Path is ignored")) return { kind: "no file" };
  }
  return { kind: "missing" };
}

/** The resolver remembers which files exist. */
export function forgetDisk(): void {
  for (const each of factories.values()) for (const factory of each) factory.clearCache();
}
