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
  modules?: Record<string, { code?: string | null }>;
}

export interface Context {
  meta: { watchMode: boolean };
  info(message: string): void;
  warn(message: string): void;
  getModuleInfo(id: string): { exports?: string[] | null } | null;
}

export interface ViteConfig {
  root: string;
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
