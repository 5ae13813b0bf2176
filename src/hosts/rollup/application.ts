import { shakeApplication, type AppReport, type Outcome, type Span } from "../../transform/prune";
import type { BundlerOptions } from "../../options";
import { isModuleFormat, pathOfChunk, type Chunk, type Context, type OutputOptions } from "./host";

/** The host gives each module's rendered code, in order, but not its offset. It may have indented it since. */
function spansOf(code: string, { modules = {} }: Chunk): Span[] {
  let from = 0;
  return Object.entries(modules).flatMap(([file, module]) => {
    const lines = module.code?.trim().split("\n") ?? [];
    const start = lines[0] ? code.indexOf(lines[0].trim(), from) : -1;
    if (start < 0) return [];
    from = start + lines[0]!.trim().length;
    return { start, file: file.replace(/^\0/, "").replace(/\?.*/, "") };
  });
}

function whyOpen(context: Context, chunks: readonly Chunk[], isFederated: boolean): string | undefined {
  if (isFederated) return "the build uses Module Federation";
  // An entry also exports what lazy chunks need of it, which is no business of the outside.
  const entry = chunks.find(({ isEntry, exports, facadeModuleId }) => {
    return (
      isEntry && exports?.length && (!facadeModuleId || context.getModuleInfo(facadeModuleId)?.exports?.length !== 0)
    );
  });
  return entry && `the entry ${entry.name} has exports`;
}

export interface Build {
  readonly context: Context;
  readonly output: OutputOptions;
  readonly chunks: Readonly<Record<string, Chunk>>;
  readonly root: string;
  readonly isFederated: boolean;
}

export function shakeChunks(
  codes: ReadonlyMap<string, string>,
  { context, output, chunks, root, isFederated }: Build,
  options: BundlerOptions<AppReport>,
): Outcome {
  const all = [...codes].map(([name, code]) => {
    const chunk = chunks[name]!;
    const isLoadedDirectly = Boolean(chunk.isDynamicEntry) || Boolean(chunk.isEntry);
    return {
      name,
      code,
      isModule: isModuleFormat(output),
      isLoadedDirectly,
      provenance: () => ({ spans: spansOf(code, chunk) }),
    };
  });
  const openBecause = whyOpen(context, Object.values(chunks), isFederated);
  return shakeApplication({ chunks: all, root, outputFolder: pathOfChunk(output, "."), openBecause }, options);
}
