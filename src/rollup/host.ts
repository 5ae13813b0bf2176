import { dirname, resolve } from "node:path";

// The little that we use of the plugin interface, so that our type fits Rollup, Vite and Rolldown alike.

export interface OutputOptions {
  format: string;
  dir?: string | undefined;
  file?: string | undefined;
  /** Only Rolldown has this. */
  minify?: unknown;
}

export interface Chunk {
  fileName: string;
  imports: string[];
}

export interface FinishedChunk extends Chunk {
  type: "chunk";
  code: string;
  map: object | null;
  preliminaryFileName: string;
  sourcemapFileName: string | null;
}

export type Bundle = Record<string, FinishedChunk | { type: "asset"; source: unknown }>;

export const isModuleFormat = ({ format }: OutputOptions): boolean => ["es", "esm", "module"].includes(format);

/** Rolldown's own minifier runs after every `renderChunk`, and inlines our wrappers. Vite turns it on by default. */
export const minifiesLast = ({ minify }: OutputOptions): boolean => Boolean(minify) && minify !== "dce-only";

/** Where a chunk will be written, which is where its imports are resolved from. */
export const pathOfChunk = ({ dir, file }: OutputOptions, fileName: string): string =>
  resolve(dir ?? dirname(file ?? "."), fileName);
