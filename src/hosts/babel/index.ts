import type { BabelFile, PluginObj, PluginPass } from "@babel/core";
import { declare } from "@babel/helper-plugin-utils";
import type * as t from "@babel/types";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { babelTasks, type AnnotateSettings, type Options, type StripSettings } from "../../options";
import { FileReader, jsxFactoriesFor, lendParser, linksOf, DiskSnapshot, type ReadPolicy } from "../../project";
import { describeWarning, SourceError } from "../../report";
import { attachComments } from "../../syntax";
import { Pipeline, type Job } from "../../transform/pipeline";
import { resolverFor, StripConfig, warningsToShow, withFlags } from "../../transform/strip";
import {
  describeFile,
  hasOtherPlugins,
  jsxFactoriesIn,
  keepAnnotationsInOutput,
  loadsOnFirstUse,
  mayUseScopeLater,
} from "./file";
import { derivedIn } from "./derived";
import { loaderOf, mayDerive, policyUnder, refuseUnkeyedTarget, type Loader } from "./host-cache";

interface State extends PluginPass {
  pipeline: Pipeline;
}

const NO_CONFIGURATION = { configFile: false, babelrc: false, browserslistConfigFile: false, highlightCode: false };
const MEANINGFUL_COMMENT = /@platform|shakedown-keep/;

export const plugin = declare((api, options: Options): PluginObj => {
  api.assertVersion("^7.22.0 || ^8.0.0");
  const name = api.caller((caller) => caller?.name);
  const platform = () => api.caller((caller) => (caller as { platform?: string } | undefined)?.platform);
  const settings = babelTasks(options, () => ({ name, platform: platform() }));
  if (options.strip) refuseUnkeyedTarget({ name, platform: platform() }, options.strip.target);
  const { pre, callback, onReport, post, verbatimModuleSyntax } = options;
  const configs = new Map<string, StripConfig>();
  // Babel 8 refuses some of the parser's options that we set.
  if (api.version.startsWith("7.")) {
    lendParser((text, parserOpts) => api.parseSync(text, { ...NO_CONFIGURATION, parserOpts }) as t.File);
  }

  const isShared = (file: BabelFile) => Boolean(pre ?? callback ?? post) || hasOtherPlugins(file);
  const describe = (file: BabelFile) => describeFile(file, api.version, isShared(file), verbatimModuleSyntax);

  function jobFor(state: State, loader: Loader | undefined): Job {
    const root = state.file.opts.root ?? state.cwd;
    if (settings.strip && !configs.has(root)) configs.set(root, new StripConfig(settings.strip, root));
    const stripConfig = configs.get(root);
    const snapshot = loader?.snapshot ?? new DiskSnapshot();
    const policy = { ...policyUnder(name, settings.annotate?.read ?? (loader && "everything")), stripConfig };
    return {
      filename: state.filename,
      strip: stripConfig && stripJob(state, stripConfig, snapshot, mayDerive(name, loader)),
      annotate: settings.annotate && {
        settings: settings.annotate,
        reader: () => readerFor(state, settings.annotate!, policy, snapshot),
      },
    };
  }

  function strip({ file, filename, pipeline }: State, stripSettings: StripSettings, loader: Loader | undefined): void {
    try {
      if (pipeline.strip(describe(file))) file.scope.crawl();
      const warnings = warningsToShow(pipeline.report.warnings, stripSettings);
      for (const warning of onReport ? [] : warnings) {
        (loader?.warn ?? console.warn)(describeWarning(filename, warning));
      }
    } catch (error) {
      throw error instanceof SourceError ? withCodeFrame(error, file) : error;
    }
  }

  const passes: PluginObj<State> = {
    name: "shakedown",
    manipulateOptions: settings.annotate && keepAnnotationsInOutput,

    // Ahead of every plugin's visitor. React Compiler must be listed first, and drops the comments that mark code.
    pre(file) {
      pre?.call(this, file);
      const loader = loaderOf(file);
      const job = jobFor(this, loader);
      this.pipeline = new Pipeline(job);
      Object.assign(file.metadata, { shakedown: this.pipeline.report });
      attachComments(file.ast, MEANINGFUL_COMMENT);
      if (job.strip) strip(this, job.strip.settings, loader);
    },

    visitor: {
      Program: {
        // Ahead of the presets, so JSX and TypeScript are still as they were written.
        enter(program, state) {
          const { pipeline } = state;
          const file = describe(state.file);
          pipeline.annotate(file);
          pipeline.classify(file);
          callback?.(program, state, pipeline.report.runtimeFree);
          if (file.isShared) return;

          // Nobody else will visit the tree, so Babel need not walk it. A skipped path has no `exit`.
          pipeline.tether();
          program.skip();
        },
        // By now other plugins have turned enums, namespaces, decorators and class fields into plain statements.
        exit(_, { pipeline, file }) {
          if (pipeline.tether() && mayUseScopeLater(file)) file.scope.crawl();
        },
      },
    },
  };
  // Without a need for it, a `post` would have the scope built again for nothing.
  if (onReport ?? post) {
    passes.post = function (file) {
      onReport?.(this.pipeline.report);
      post?.call(this, file);
    };
  }
  return passes as PluginObj;
});

function stripJob(
  { file, filename }: State,
  stripConfig: StripConfig,
  snapshot: DiskSnapshot,
  derives: boolean,
): Job["strip"] {
  const path = filename && snapshot.realPath(filename);
  const flags =
    derives && stripConfig.settings.derive && path && existsSync(path)
      ? derivedIn(file, path, stripConfig, snapshot)
      : [];
  const listed = stripConfig.settingsFor(path, (flags.length === 0 && file.code) || undefined);
  const settings = listed && withFlags(listed, flags);
  const jsxFactories = () => [...jsxFactoriesIn(file), ...(path ? jsxFactoriesFor(path) : [])];
  const resolve = resolverFor(path, snapshot);
  return settings && { settings, path, resolve, jsxFactories, loadsOnFirstUse: loadsOnFirstUse(file) };
}

function readerFor(
  { file, filename, cwd }: State,
  { trust, cycles, read }: AnnotateSettings,
  allowed: ReadPolicy,
  snapshot: DiskSnapshot,
): FileReader {
  // Even a reader that opens no source can tell a package from an alias such as `src/x`.
  const policy: ReadPolicy = !filename
    ? { scope: "nothing", reason: "no-filename" }
    : trust === "nothing"
      ? { scope: "nothing" }
      : !read && allowed.scope === "everything" && goesWhole(file.ast.program, filename, snapshot)
        ? { scope: "nothing", reason: "no-gain" }
        : allowed;
  return new FileReader({
    path: filename || join(cwd, "unnamed.js"),
    program: file.ast.program,
    policy,
    cycles,
    snapshot,
  });
}

/** A bundle has all of such a file or none of it, whatever its calls do. */
function goesWhole(program: t.Program, path: string, snapshot: DiskSnapshot): boolean {
  return linksOf(program).exports.size === 1 && snapshot.manifestAbove(path).fields.sideEffects === false;
}

function withCodeFrame({ location: { line, column }, message }: SourceError, { hub }: BabelFile): Error {
  const start = { line, column: column - 1 };
  return hub.buildError({ loc: { start, end: start } } as never, `${message} (${line}:${column})`, SyntaxError);
}
