import * as esbuild from "esbuild";
import { resolve } from "node:path";
import { chunksOf } from "./bundle";
import { isOwn } from "./files";
import { settingsForInstalled } from "./installed";
import type { Package } from "./open";

/** The minified bytes that an import brings in beside the package's own code. */
export interface Extras {
  /** Without peer dependencies, which the application has anyway, and without what is not installed. */
  readonly dependencies: number;
  readonly styles: number;
  readonly lazyChunks: number;
}

/** Undefined if esbuild cannot bundle the dependencies. */
export async function weighExtras(opened: Package, consumer: string): Promise<Extras | undefined> {
  const { root, manifest } = opened.target;
  const peers = Object.keys(manifest.peerDependencies ?? {});
  const isPeer = (specifier: string) => peers.some((name) => `${specifier}/`.startsWith(`${name}/`));
  const result = await esbuild
    .build({
      ...settingsForInstalled(opened, isPeer, { keepsStyles: true }),
      stdin: { contents: consumer, resolveDir: root },
      format: "esm",
      splitting: true,
      metafile: true,
    })
    .catch(() => undefined);
  if (!result) return undefined;

  const { outputs } = result.metafile;
  const chunks = (withLazy: boolean) => chunksOf(result.metafile, "<stdin>", withLazy).map((path) => outputs[path]!);
  const eager = chunks(false);
  const sum = (sizes: readonly number[]) => sizes.reduce((total, size) => total + size, 0);
  const inputs = eager.flatMap((chunk) => Object.entries(chunk.inputs));
  return {
    dependencies: sum(inputs.map(([path, input]) => (isOwn(root, "", resolve(root, path)) ? 0 : input.bytesInOutput))),
    styles: sum(eager.map(({ cssBundle }) => outputs[cssBundle ?? ""]?.bytes ?? 0)),
    lazyChunks: sum(chunks(true).map((chunk) => (eager.includes(chunk) ? 0 : chunk.bytes))),
  };
}
