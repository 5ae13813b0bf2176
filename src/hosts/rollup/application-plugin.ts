import { pruneApplication, type AppReport, type Outcome, type Span } from "../../transform/prune";
import type { PruneTask } from "../../options";
import { chunkHooks } from "./chunk-hooks";
import {
  Host,
  isModuleFormat,
  isScript,
  pathOfChunk,
  type Chunk,
  type Context,
  type InputOptions,
  type OutputOptions,
  type Rendered,
} from "./host";
import { markersToKeepComments } from "./keep-markers";
import { Rendezvous } from "./rendezvous";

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

function describeChunks(codes: ReadonlyMap<string, string>, chunks: Record<string, Chunk>, output: OutputOptions) {
  return [...codes].map(([name, code]) => {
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
}

/** Removes an application's dead code from its chunks. */
export function applicationPlugin(task: PruneTask<AppReport>) {
  const host = new Host();
  /** Several builds may share the plugin, even at the same time. */
  const outcomes = new WeakMap<OutputOptions, Rendezvous<Outcome>>();
  let isFederated = false;

  const prune = (context: Context, output: OutputOptions, chunks: Record<string, Chunk>) =>
    new Rendezvous(Object.keys(chunks).filter(isScript), (codes) => {
      const openBecause = whyOpen(context, Object.values(chunks), isFederated);
      const application = { root: host.root(context), outputFolder: pathOfChunk(output, "."), openBecause };
      const outcome = pruneApplication({ ...application, chunks: describeChunks(codes, chunks, output) }, task);
      outcomes.delete(output);
      for (const warning of outcome.warnings) context.warn(warning);
      context.info(outcome.summary);
      return outcome;
    });

  return {
    ...chunkHooks(host),
    buildStart(input: InputOptions) {
      host.input = input;
      isFederated ||= (input.plugins ?? []).some((plugin) => /federation/i.test(plugin?.name ?? ""));
    },
    async renderChunk(
      this: Context,
      marked: string,
      { fileName }: Chunk,
      output: OutputOptions,
      { chunks }: { chunks: Record<string, Chunk> },
    ): Promise<Rendered> {
      const code = markersToKeepComments(marked);
      const plain = code === marked ? null : { code, map: null };
      if (!isScript(fileName) || this.meta.watchMode) return plain;
      if (!outcomes.has(output)) outcomes.set(output, prune(this, output, chunks));
      const text = (await outcomes.get(output)!.join(fileName, code)).edits.get(fileName);
      if (!text) return plain;
      return {
        code: text.toString(),
        map: output.sourcemap ? text.generateMap({ hires: "boundary" }).toString() : null,
      };
    },
  };
}
