import type { BabelFile, PluginObj, PluginPass } from "@babel/core";
import { declare } from "@babel/helper-plugin-utils";
import { createRequire } from "node:module";
import { Annotator, keepAnnotationsInOutput } from "./annotate";
import { isRuntimeFree } from "./classify";
import { resolveOptions, type Options } from "./options";
import { createReport, type Report } from "./report";
import { isTypeScript } from "./source-file";
import { strip } from "./strip";

export type { Callee, CauseCode, Trust } from "./effects";
export type { AnnotateOptions, Options } from "./options";
export type { Annotated, Kept, Location, Report, Stripped, Tethered, Warning } from "./report";

interface State extends PluginPass {
  report: Report;
  annotator?: Annotator;
}

const plugin = declare((api, options: Options): PluginObj => {
  api.assertVersion("^7.22.0 || ^8.0.0");
  const settings = resolveOptions(options, () =>
    api.caller((caller) => (caller as { platform?: string } | undefined)?.platform),
  );

  const hasCallbacks = Boolean(options.pre ?? options.callback ?? options.post);

  const pipeline: PluginObj<State> = {
    name: "shakedown",
    manipulateOptions: settings.annotate && keepAnnotationsInOutput,

    pre(file: BabelFile) {
      this.report = createReport(file.opts.filename);
      options.pre?.call(this, file);
    },

    visitor: {
      Program: {
        // Ahead of every other plugin and preset, so JSX and TypeScript are still as they were written.
        enter(program, state) {
          const { file, report } = state;
          if (settings.strip) strip(file, settings.strip, report);
          state.annotator = settings.annotate && new Annotator(file, settings.annotate, report, hasCallbacks);
          state.annotator?.addComments();
          report.runtimeFree = isRuntimeFree(program.node, {
            isTypeScript: isTypeScript(file),
            verbatimModuleSyntax: options.verbatimModuleSyntax,
          });
          options.callback?.(program, state, report.runtimeFree);
        },
        // By now other plugins have turned enums, namespaces, decorators and class fields into plain statements.
        exit(_, state) {
          state.annotator?.finish();
        },
      },
    },

    post(file: BabelFile) {
      Object.assign(file.metadata, { shakedown: this.report });
      options.onReport?.(this.report);
      options.post?.call(this, file);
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
