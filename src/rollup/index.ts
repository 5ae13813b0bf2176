import { nodesInCycles } from "../cycles";
import { isLocalSpecifier } from "../effects";
import { checkBundlerOptions, type AnnotateOptions } from "../options";
import type { Report } from "../report";
import { shakeModule, type SourceMap } from "../standalone";

export interface RollupOptions extends AnnotateOptions {
  onReport?: ((report: Report) => void) | null;
}

// The little that we use of the plugin interface, so that the type fits Rollup, Vite and Rolldown alike.
interface Chunk {
  fileName: string;
  imports: string[];
}
type Chunks = Record<string, Chunk>;
type Bundle = Record<string, { fileName: string; preliminaryFileName?: string; code?: string }>;

export interface ShakedownPlugin {
  name: string;
  apply: "build";
  renderChunk(
    code: string,
    chunk: Chunk,
    output: { format: string },
    meta: { chunks: Chunks },
  ): { code: string; map: SourceMap } | null;
  generateBundle: {
    order: "post";
    handler(this: { warn(message: string): void }, output: { format: string }, bundle: Bundle): void;
  };
}

const isModuleFormat = ({ format }: { format: string }) => format === "es" || format === "esm" || format === "module";

/** Annotates and tethers each finished ES chunk, so that whoever bundles it next pays only for what they import. */
export default function shakedown(options: RollupOptions = {}): ShakedownPlugin {
  checkBundlerOptions(options);
  const { onReport, ...annotate } = options;
  const annotatedChunks = new Set<string>();

  return {
    name: "shakedown",
    apply: "build",

    renderChunk(code, chunk, output, { chunks }) {
      if (!isModuleFormat(output)) return null;
      const cycles = annotate.cycles ?? mayBeInCycle(chunk, chunks);
      const { report, output: shaken } = shakeModule(code, `${chunk.fileName}.mjs`, { ...annotate, cycles });
      onReport?.({ ...report, filename: chunk.fileName });
      if (shaken) annotatedChunks.add(chunk.fileName);
      else annotatedChunks.delete(chunk.fileName);
      return shaken ?? null;
    },

    generateBundle: {
      order: "post",
      handler(output, bundle) {
        if (!isModuleFormat(output)) return;
        for (const { fileName, preliminaryFileName = fileName, code } of Object.values(bundle)) {
          if (code === undefined || !annotatedChunks.has(preliminaryFileName) || /[#@]__PURE__/.test(code)) continue;
          this.warn(
            `${fileName} has lost its /*#__PURE__*/ annotations, so its consumers cannot drop what they do not use. ` +
              "Turn off the minifier that runs after shakedown, or have it keep annotations (terser: format.preserve_annotations).",
          );
        }
      },
    },
  };
}

const cyclesByBuild = new WeakMap<Chunks, Set<string>>();

function mayBeInCycle({ fileName }: Chunk, chunks: Chunks): boolean {
  let inCycles = cyclesByBuild.get(chunks);
  if (!inCycles) {
    const names = Object.keys(chunks);
    const graph = new Map(Object.values(chunks).map(({ fileName: name, imports }) => [name, imports]));
    // A local file that is left out of the build may import any chunk back.
    const strangers = [...graph.values()]
      .flat()
      .filter((id) => !graph.has(id) && (isLocalSpecifier(id) || /^[A-Za-z]:[\\/]/.test(id)));
    for (const id of strangers) graph.set(id, names);
    cyclesByBuild.set(chunks, (inCycles = nodesInCycles(graph)));
  }
  return inCycles.has(fileName);
}
