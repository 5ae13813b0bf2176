// The little that we use of the plugin interface, which webpack and rspack share.

interface Hook<Args extends unknown[]> {
  tap(options: string | { name: string; stage: number }, handler: (...args: Args) => unknown): void;
}

export interface Source {
  source(): string | Buffer;
  map(): object | null;
}

interface Module {
  identifier(): string;
  useSimpleSourceMap?: boolean;
}

interface MayBeLibrary {
  library?: { type?: string };
}

export interface Compilation {
  hooks: {
    buildModule: Hook<[Module]>;
    chunkHash: Hook<[unknown, { update(data: Buffer): void }]>;
    processAssets: Hook<[]>;
  };
  errors: unknown[];
  warnings: Error[];
  chunks: Iterable<{ files: Iterable<string> }>;
  modules: Iterable<Module>;
  entrypoints: ReadonlyMap<string, { getFiles(): string[] }>;
  chunkGraph: { getModuleId(module: Module): string | number | null };
  outputOptions: { module?: boolean; filename?: unknown; chunkFilename?: unknown };
  getAsset(name: string): { source: Source } | undefined;
  updateAsset(name: string, source: Source): void;
}

export interface Compiler {
  context: string;
  outputPath: string;
  watchMode: boolean;
  options: {
    mode?: string;
    entry: Record<string, MayBeLibrary> | (() => unknown);
    output: MayBeLibrary;
    optimization: { realContentHash?: boolean };
    plugins: unknown[];
  };
  hooks: { thisCompilation: Hook<[Compilation]>; done: Hook<[]> };
  getInfrastructureLogger(name: string): { info(message: string): void };
  webpack: {
    Compilation: { PROCESS_ASSETS_STAGE_OPTIMIZE_SIZE: number };
    WebpackError: new (message: string) => Error;
    sources: {
      RawSource: new (code: string) => Source;
      SourceMapSource: new (
        code: string,
        name: string,
        map: string,
        original: string,
        innerMap: object,
        dropsOriginal: boolean,
      ) => Source;
    };
  };
}
