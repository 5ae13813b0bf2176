import type { BabelFile, PluginObj, PluginPass } from "@babel/core";
import { declare } from "@babel/helper-plugin-utils";
import { join } from "node:path";
import { Annotator, keepAnnotationsInOutput } from "../annotate";
import { attachComments, hasOtherPlugins, isTypeScript } from "../babel-file";
import { isRuntimeFree } from "../classify";
import { FileReader, type ReadPolicy, type Snapshot } from "../modules";
import { resolveOptions, type AnnotateSettings, type Options } from "../options";
import { createReport, type Report } from "../report";
import { markerPattern, strip } from "../strip";
import { policyUnderHost } from "./host-cache";

/** What our own front ends know of a module, and Babel does not. */
export interface Surroundings {
  /** Where the module's imports are resolved from. */
  readonly path: string;
  readonly snapshot: Snapshot;
  /** Runs before anything else sees the tree. It may add comments, and nothing else. */
  readonly restoreComments?: ((file: BabelFile) => void) | undefined;
}

interface State extends PluginPass {
  report?: Report;
  annotator?: Annotator;
}

const MEANINGFUL_COMMENT = /@platform|shakedown-keep/;

function reportOf(state: State): Report {
  if (!state.report) {
    state.report = createReport(state.filename);
    Object.assign(state.file.metadata, { shakedown: state.report });
  }
  return state.report;
}

export const createPlugin = (surroundings?: Surroundings): unknown =>
  declare((api, options: Options, dirname): PluginObj => {
    api.assertVersion("^7.22.0 || ^8.0.0");
    const settings = resolveOptions(options, () =>
      api.caller((caller) => (caller as { platform?: string } | undefined)?.platform),
    );
    const { pre, callback, onReport, post, verbatimModuleSyntax } = options;
    const policy = settings.annotate && {
      ...policyUnderHost(api, dirname, settings.annotate.read),
      markers: settings.strip && markerPattern(settings.strip),
    };

    function prepare(this: State, file: BabelFile): void {
      pre?.call(this, file);
    }

    function deliver(this: State, file: BabelFile): void {
      onReport?.(reportOf(this));
      post?.call(this, file);
    }

    const pipeline: PluginObj<State> = {
      name: "shakedown",
      manipulateOptions: settings.annotate && keepAnnotationsInOutput,
      // Even empty, these two would add a twentieth to Babel's time on a small file.
      pre: pre ? prepare : undefined,
      post: (onReport ?? post) ? deliver : undefined,

      visitor: {
        Program: {
          // Ahead of every other plugin and preset, so JSX and TypeScript are still as they were written.
          enter(program, state) {
            const { file } = state;
            const report = reportOf(state);
            const isShared = Boolean(pre ?? callback ?? post) || hasOtherPlugins(file);
            surroundings?.restoreComments?.(file);
            attachComments(file.ast, MEANINGFUL_COMMENT);
            if (settings.strip) strip(file, settings.strip, report);
            if (settings.annotate) {
              const reader = readerFor(state, settings.annotate, policy!, surroundings);
              state.annotator = new Annotator(file, settings.annotate, reader, report, isShared);
              state.annotator.addComments();
              if (isShared) state.annotator.handOver();
            }
            report.runtimeFree = isRuntimeFree(program.node, {
              isTypeScript: isTypeScript(file),
              verbatimModuleSyntax,
            });
            callback?.(program, state, report.runtimeFree);
            if (isShared) return;

            // Nobody else will visit the tree, so Babel need not walk it. A skipped path has no `exit`.
            state.annotator?.finish();
            program.skip();
          },
          // By now other plugins have turned enums, namespaces, decorators and class fields into plain statements.
          exit(_, state) {
            state.annotator?.finish();
          },
        },
      },
    };
    return pipeline as PluginObj;
  });

function readerFor(
  { file, filename, cwd }: State,
  { trust, cycles }: AnnotateSettings,
  allowed: ReadPolicy,
  surroundings: Surroundings | undefined,
): FileReader {
  const path = surroundings?.path ?? filename;
  // Even a reader that opens no source can tell a package from an alias such as `src/x`.
  const policy: ReadPolicy = !path
    ? { scope: "nothing", reason: "no-filename" }
    : trust === "nothing"
      ? { scope: "nothing" }
      : allowed;
  const { program } = file.ast;
  return new FileReader({
    path: path || join(cwd, "unnamed.js"),
    program,
    policy,
    cycles,
    snapshot: surroundings?.snapshot,
  });
}
