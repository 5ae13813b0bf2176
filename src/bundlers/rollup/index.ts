import type { AppReport, Outcome } from "../../app";
import { Snapshot } from "../../modules";
import { checkBundlerOptions, type AppOptions, type BundlerOptions } from "../../options";
import type { Report } from "../../report";
import { digest, fingerprintOf } from "../fingerprint";
import { shakeChunks } from "./application";
import {
  isModuleFormat,
  isScript,
  minifiesLast,
  pathOfChunk,
  type Bundle,
  type Chunk,
  type Context,
  type OutputOptions,
  type ViteConfig,
} from "./host";
import { keepCommentsToMarkers, markersToKeepComments } from "./keep-markers";
import { shakeChunk, shakeFinishedChunk } from "./library";
import { Rendezvous } from "./rendezvous";

export interface RollupOptions extends BundlerOptions<Report> {
  app?: false;
}

export interface RollupAppOptions extends BundlerOptions<AppReport> {
  app: true | AppOptions;
}

type Rendered = {
  code: string;
  map: string | null | { version: number; sources: string[]; names: string[]; mappings: string };
} | null;

export interface ShakedownPlugin {
  name: string;
  apply: "build";
  configResolved?(config: ViteConfig): void;
  buildStart(options: { plugins?: readonly unknown[] }): void;
  transform: { order: "pre"; handler(code: string, id: string): { code: string; map: string } | null };
  renderChunk(
    this: Context,
    code: string,
    chunk: Chunk,
    output: OutputOptions,
    meta: { chunks: Record<string, Chunk> },
  ): Rendered | Promise<Rendered>;
  augmentChunkHash(chunk: Chunk): string | undefined;
  generateBundle: { order: "post"; handler(this: Context, output: OutputOptions, bundle: Bundle): void };
}

const WARNINGS = {
  application:
    "This build is an application, which annotations would only make larger, so it was left alone. Pass `app: true` to remove its dead code.",
  terser:
    '`build.minify: "terser"` runs after shakedown and inlines its wrappers, so consumers gain nothing. Use the default minifier, or none.',
  lostAnnotations: (fileName: string) =>
    `${fileName} has lost its /*#__PURE__*/ annotations, so its consumers cannot drop what they do not use. ` +
    "Put the minifier before shakedown in `plugins`, or turn it off.",
};

/** Without `app`, makes a library's ES chunks tree-shakable. With it, removes an application's dead code. */
export function shakedown(options?: RollupOptions): ShakedownPlugin;
export function shakedown(options: RollupAppOptions): ShakedownPlugin;
export function shakedown(options: RollupOptions | RollupAppOptions = {}): ShakedownPlugin {
  checkBundlerOptions(options);
  const { app, onReport, ...annotate } = options as RollupOptions;
  const [applications, libraries] = [new Rendezvous<Outcome>(), new Rendezvous<Snapshot>()];
  const annotatedChunks = new Set<string>();
  /** For chunks that change after they are hashed, something that changes when they do. */
  const digests = new Map<string, string>();
  const summaries: string[] = [];
  let vite: ViteConfig | undefined;
  let plugins: string[] = [];

  const isViteApplication = () =>
    vite !== undefined && !vite.build.lib && !vite.build.ssr && !vite.build.rollupOptions?.preserveEntrySignatures;
  const shakesLibrary = (output: OutputOptions) => !app && isModuleFormat(output) && !isViteApplication();
  const snapshotOf = (codes: Iterable<readonly [string, string]>, output: OutputOptions) =>
    new Snapshot([...codes].map(([fileName, code]) => [pathOfChunk(output, fileName), code]));

  function renderLibrary(
    code: string,
    fileName: string,
    output: OutputOptions,
    snapshot: Snapshot,
  ): Rendered | undefined {
    const { report, output: shaken } = shakeChunk(code, fileName, output, snapshot, annotate);
    if (minifiesLast(output)) return (digests.set(fileName, digest(fingerprintOf(options), shaken?.code ?? "")), null);
    onReport?.({ ...report, filename: fileName });
    if (shaken) annotatedChunks.add(fileName);
    return shaken;
  }

  return {
    name: "shakedown",
    apply: "build",
    configResolved: (config) => void (vite = config),
    buildStart(input) {
      plugins = (input.plugins ?? []).map((plugin) => (plugin as { name?: string } | null)?.name ?? "");
      for (const state of [applications, libraries, annotatedChunks, digests]) state.clear();
    },
    transform: { order: "pre", handler: keepCommentsToMarkers },

    renderChunk(marked, { fileName }, output, { chunks }) {
      // The host's minifier would erase the comments again, so a library's markers stay until it has run.
      const isShakenLater = shakesLibrary(output) && minifiesLast(output);
      const code = markersToKeepComments(marked);
      const unshaken = code === marked || isShakenLater ? null : { code, map: null };
      const names = Object.keys(chunks).filter(isScript);
      const meeting = { name: fileName, code, names, output: `${output.format} ${pathOfChunk(output, ".")}` };
      if (!isScript(fileName)) return unshaken;

      if (app && !this.meta.watchMode) {
        const build = { context: this, output, chunks, root: vite?.root ?? process.cwd(), plugins };
        const decide = (codes: ReadonlyMap<string, string>) => {
          const outcome = shakeChunks(codes, build, options as RollupAppOptions);
          for (const warning of outcome.warnings) this.warn(warning);
          summaries.push(outcome.summary);
          return outcome;
        };
        return applications.join(meeting, decide).then(({ edits }) => {
          const text = edits.get(fileName);
          return text
            ? {
                code: text.toString(),
                map: output.sourcemap ? text.generateMap({ hires: "boundary" }).toString() : null,
              }
            : unshaken;
        });
      }

      const isHashed = fileName.includes("!~{");
      if (!shakesLibrary(output) || (isShakenLater && !isHashed)) return unshaken;
      const render = (snapshot: Snapshot) => renderLibrary(code, fileName, output, snapshot) ?? unshaken;
      if (names.length === 1) return render(snapshotOf([[fileName, code]], output));
      return libraries.join(meeting, (codes) => snapshotOf(codes, output)).then(render);
    },

    augmentChunkHash: ({ fileName }) => digests.get(fileName),

    generateBundle: {
      order: "post",
      handler(output, bundle) {
        for (const summary of summaries.splice(0)) this.info(summary);
        if (!app && isViteApplication()) this.warn(WARNINGS.application);
        if (!shakesLibrary(output)) return;
        if (vite?.build.minify === "terser") return this.warn(WARNINGS.terser);

        const chunks = Object.values(bundle)
          .filter((file) => file.type === "chunk")
          .filter(({ fileName }) => isScript(fileName));
        if (!minifiesLast(output)) {
          const stripped = chunks.filter(
            ({ preliminaryFileName, code }) => annotatedChunks.has(preliminaryFileName) && !/[#@]__PURE__/.test(code),
          );
          return stripped.forEach(({ fileName }) => this.warn(WARNINGS.lostAnnotations(fileName)));
        }
        for (const chunk of chunks) chunk.code = markersToKeepComments(chunk.code);
        const snapshot = snapshotOf(
          chunks.map(({ fileName, code }) => [fileName, code]),
          output,
        );
        for (const chunk of chunks) {
          const { report } = shakeFinishedChunk(chunk, bundle, output, snapshot, annotate);
          onReport?.({ ...report, filename: chunk.fileName });
        }
      },
    },
  };
}
