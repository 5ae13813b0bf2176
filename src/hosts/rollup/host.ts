import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, resolve } from "node:path";
import { checkHostVersion } from "../../options";

// The little that we use of the plugin interface, so that our type fits Rollup, Vite and Rolldown alike.

export interface OutputOptions {
  format: string;
  sourcemap?: unknown;
  dir?: string | undefined;
  file?: string | undefined;
  /** Only Rolldown has this. */
  minify?: unknown;
}

export interface Chunk {
  fileName: string;
  name?: string;
  isEntry?: boolean;
  isDynamicEntry?: boolean;
  exports?: string[];
  facadeModuleId?: string | null;
  moduleIds?: string[];
  modules?: Record<string, { code?: string | null }>;
}

export interface BaseContext {
  meta: { watchMode: boolean; rollupVersion: string };
  /** From Vite 6 on, each environment has its own build. */
  environment?: { config: ViteConfig };
}

export interface Context extends BaseContext {
  info(message: string): void;
  warn(message: string): void;
  getModuleInfo(id: string): { exports?: string[] | null } | null;
}

interface Position {
  line: number;
  column: number;
}

export interface TransformContext extends BaseContext {
  addWatchFile(path: string): void;
  warn(message: string, position: Position): void;
  error(message: string, position: Position): never;
  resolve(specifier: string, importer: string, options: object): Promise<{ id: string; external?: unknown } | null>;
  load(resolved: { id: string }): Promise<{ code: string | null }>;
}

export interface TransformOptions {
  ssr?: boolean | undefined;
  /** Only Rolldown has this. */
  moduleType?: string;
}

export type Rendered = { code: string; map: string | null } | null;

export interface InputOptions {
  plugins?: readonly ({ name?: string } | null)[];
  cwd?: string;
  jsx?: unknown;
}

export interface ViteConfig {
  root: string;
  command?: string;
  cacheDir?: string;
  esbuild?: unknown;
  oxc?: unknown;
  build: { lib?: unknown; ssr?: unknown; minify?: unknown; rollupOptions?: { preserveEntrySignatures?: unknown } };
}

/** What the host has told one set of our plugins about itself. */
export class Host {
  input: InputOptions = {};
  #vite: ViteConfig | undefined;

  /** The hooks through which it does so. */
  readonly hooks = {
    configResolved: (config: ViteConfig) => void (this.#vite = config),
    options(this: BaseContext): undefined {
      checkHostVersion("Rollup", this.meta.rollupVersion, "4");
    },
  };

  /** Undefined outside Vite. A plugin that is given to one environment alone gets no `configResolved`. */
  viteConfig({ environment }: BaseContext): ViteConfig | undefined {
    return environment?.config ?? this.#vite;
  }

  root(context: BaseContext): string {
    return this.viteConfig(context)?.root ?? this.input.cwd ?? process.cwd();
  }
}

/** Vite tells a plugin its version only from 7 on, so this goes by the one that the project has installed. */
export function checkViteVersion(root = "."): void {
  const require = createRequire(resolve(root, "index.js"));
  const manifest = require.resolve
    .paths("vite")!
    .map((folder) => resolve(folder, "vite/package.json"))
    .find((path) => existsSync(path));
  if (manifest) checkHostVersion("Vite", (require(manifest) as { version: string }).version, "5");
}

/** tsdown passes its declaration files through the bundler as chunks. */
export const isScript = (fileName: string): boolean => !/\.d\.[cm]?ts$/.test(fileName);

export interface FinishedChunk extends Chunk {
  type: "chunk";
  code: string;
  map: object | null;
  preliminaryFileName: string;
  sourcemapFileName: string | null;
}

export type Bundle = Record<string, FinishedChunk | { type: "asset"; source: string | Uint8Array }>;

export const isModuleFormat = ({ format }: OutputOptions): boolean => ["es", "esm", "module"].includes(format);

/** Rolldown's own minifier runs after every `renderChunk`, and inlines our wrappers. Vite turns it on by default. */
export const minifiesLast = ({ minify }: OutputOptions): boolean => Boolean(minify) && minify !== "dce-only";

/** Where a chunk will be written, which is where its imports are resolved from. */
export const pathOfChunk = ({ dir, file }: OutputOptions, fileName: string): string =>
  resolve(dir ?? dirname(file ?? "."), fileName);
