import { checkHostVersion } from "../../options";

// The little that we use of the plugin interface, which webpack and rspack share.

interface Hook<Args extends unknown[]> {
  tap(options: string | { name: string; stage: number }, handler: (...args: Args) => unknown): void;
}

type HashHook = Hook<[unknown, { update(data: Buffer): void }]>;

export interface AssetSource {
  source(): string | Buffer;
  map(): object | null;
}

export interface WebpackModule {
  identifier(): string;
  originalSource(): AssetSource | null;
  useSimpleSourceMap?: boolean;
  /** Those that it joins. */
  modules?: WebpackModule[];
}

interface MayBeLibrary {
  library?: { type?: string };
}

export interface Compilation {
  hooks: {
    buildModule: Hook<[WebpackModule]>;
    chunkHash: HashHook;
    processAssets: Hook<[]>;
  };
  errors: unknown[];
  warnings: Error[];
  chunks: Iterable<{ files: Iterable<string> }>;
  modules: Iterable<WebpackModule>;
  entrypoints: ReadonlyMap<string, { getFiles(): string[] }>;
  chunkGraph: { getModuleId(module: WebpackModule): string | number | null };
  entries: ReadonlyMap<string, { options: MayBeLibrary }>;
  outputOptions: MayBeLibrary & { module?: boolean; enabledLibraryTypes?: string[] };
  getAsset(name: string): { source: AssetSource } | undefined;
  updateAsset(name: string, source: AssetSource): void;
}

type Cache = boolean | { type?: string; version?: string };

export interface Compiler {
  context: string;
  outputPath: string;
  watchMode: boolean;
  options: {
    mode?: string;
    module: { rules: object[] };
    resolve: { symlinks?: boolean };
    cache?: Cache;
    experiments?: { cache?: Cache };
  };
  hooks: { thisCompilation: Hook<[Compilation]>; done: Hook<[]> };
  getInfrastructureLogger(name: string): { info(message: string): void };
  webpack: {
    /** Only Rspack has this. */
    rspackVersion?: string;
    DefinePlugin: new (definitions: Record<string, string>) => { apply(compiler: Compiler): void };
    Compilation: { PROCESS_ASSETS_STAGE_OPTIMIZE_SIZE: number };
    javascript: { JavascriptModulesPlugin: { getCompilationHooks(compilation: Compilation): { chunkHash: HashHook } } };
    WebpackError: new (message: string) => Error;
    sources: {
      RawSource: new (code: string) => AssetSource;
      SourceMapSource: new (
        code: string,
        name: string,
        map: string,
        original: string,
        innerMap: object,
        dropsOriginal: boolean,
      ) => AssetSource;
    };
  };
}

interface Resolver {
  resolve(
    info: object,
    folder: string,
    specifier: string,
    dependencies: object,
    done: (error: unknown, path?: string | false) => void,
  ): void;
}

export interface LoaderContext {
  rootContext: string;
  resourcePath: string;
  sourceMap?: boolean;
  loaders?: readonly { path: string }[];
  _module?: { type?: string; resolveOptions?: object };
  _compiler?: { resolverFactory?: { get(type: string, options: object): Resolver } };
  getOptions(): object;
  async(): (error: Error | null, ...results: unknown[]) => void;
  /** Gives a module as its loaders leave it. Only webpack itself has this. */
  loadModule?(
    request: string,
    done: (
      error: Error | null,
      code?: Buffer | string,
      map?: unknown,
      module?: { resource?: string; type: string },
    ) => void,
  ): void;
  addDependency(path: string): void;
  addMissingDependency(path: string): void;
  emitWarning(warning: Error): void;
  getResolve(options: object): (folder: string, specifier: string) => Promise<string | false | undefined>;
}

/** `compiler.webpack` came with webpack 5.1. */
export function checkVersion({ webpack }: Compiler): void {
  if (!(webpack as object | undefined)) checkHostVersion("webpack", "5.0 or older", "5.1");
  if (webpack.rspackVersion) checkHostVersion("Rspack", webpack.rspackVersion, "1.2");
}
