import { dirname, resolve } from "node:path";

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

export interface Context {
  meta: { watchMode: boolean };
  /** From Vite 6 on, each environment has its own build. */
  environment?: { config: ViteConfig };
  info(message: string): void;
  warn(message: string): void;
  getModuleInfo(id: string): { exports?: string[] | null } | null;
}

interface Position {
  line: number;
  column: number;
}

export interface TransformContext {
  warn(message: string, position: Position): void;
  error(message: string, position: Position): never;
  resolve(specifier: string, importer: string): Promise<{ id: string } | null>;
}

export interface InputOptions {
  plugins?: readonly unknown[];
  cwd?: string;
  jsx?: unknown;
}

export interface ViteConfig {
  root: string;
  command?: string;
  esbuild?: unknown;
  oxc?: unknown;
  build: { lib?: unknown; ssr?: unknown; minify?: unknown; rollupOptions?: { preserveEntrySignatures?: unknown } };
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
