import type { BabelFile, PluginObj, PluginPass } from "@babel/core";
import { declare } from "@babel/helper-plugin-utils";
import { createRequire } from "node:module";
import { Annotator, keepAnnotationsInOutput } from "./annotate";
import { isRuntimeFree } from "./classify";
import { resolveOptions, type Options } from "./options";
import { createReport, type Report } from "./report";
import { hasOtherPlugins, isTypeScript } from "./source-file";
import { strip } from "./strip";

export type { Callee, CauseCode, Trust } from "./effects";
export type { AnnotateOptions, Options } from "./options";
export type { Annotated, Kept, Location, Report, Stripped, Tethered, Warning } from "./report";

interface State extends PluginPass {
  report?: Report;
  annotator?: Annotator;
}

function reportOf(state: State): Report {
  if (!state.report) {
    state.report = createReport(state.filename);
    Object.assign(state.file.metadata, { shakedown: state.report });
  }
  return state.report;
}

const plugin = declare((api, options: Options): PluginObj => {
  api.assertVersion("^7.22.0 || ^8.0.0");
  const settings = resolveOptions(options, () =>
    api.caller((caller) => (caller as { platform?: string } | undefined)?.platform),
  );
  const { pre, callback, onReport, post, verbatimModuleSyntax } = options;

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
          if (settings.strip) strip(file, settings.strip, report);
          state.annotator = settings.annotate && new Annotator(file, settings.annotate, report, isShared);
          state.annotator?.addComments();
          report.runtimeFree = isRuntimeFree(program.node, { isTypeScript: isTypeScript(file), verbatimModuleSyntax });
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

// An `.eslintrc` cannot name a subpath, so it looks for the rule here. Babel never pays for loading it.
Object.defineProperty(plugin, "rules", {
  get: () => (createRequire(import.meta.url)("./eslint.cjs") as { rules: unknown }).rules,
});

/** The type names nothing that differs between Babel 7 and 8. */
const shakedown = plugin as (
  api: object,
  options: Options | null | undefined,
  dirname: string,
) => { name?: string; visitor: object };

export default shakedown;
