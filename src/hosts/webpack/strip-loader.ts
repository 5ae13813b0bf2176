import { createRequire } from "node:module";
import { dirname } from "node:path";
import type { StripOptions, StripTask } from "../../options";
import { isCode } from "../../project";
import { composeMaps, mapOf } from "../../project/source-maps";
import { describeWarning, SourceError } from "../../report";
import type { Stage, StripConfig } from "../../transform/strip";
import { stripConfigFor, stripText, type ModuleText } from "../../transform/strip-text";
import type { LoaderContext } from "./host";

export interface LoaderOptions {
  readonly strip: StripOptions;
  readonly stage: Stage;
  readonly isForPage: boolean;
  /** Not under Turbopack, which passes only JSON to a loader. */
  readonly onReport?: StripTask["onReport"];
}

export const stripLoaderPath = (): string => createRequire(import.meta.url).resolve("./strip-loader.cjs");

const configs = new Map<string, StripConfig | undefined>();

/** Without a stack, which webpack would print. */
const messageOf = (text: string) => Object.assign(new Error(text), { stack: "", hideStack: true });

/** A script may also be copied as it is, or imported as text. */
const isTakenAsCode = ({ _module, loaders = [] }: LoaderContext) =>
  (_module?.type ?? "javascript").startsWith("javascript") &&
  !loaders.some(({ path }) => /\b(raw|file|url)-loader\b/.test(path));

/** A request is resolved by the rules of the module that makes it, so another module's imports cannot be asked for. */
function compiledModulesOf(context: LoaderContext): ModuleText["load"] {
  if (!context.loadModule || process.env.TURBOPACK) return undefined;
  return (specifier, importer) =>
    new Promise((resolve) => {
      if (importer !== context.resourcePath) return resolve(undefined);
      context.loadModule!(specifier, (error, code, _, module) => {
        const path = !error && module?.type.startsWith("javascript") ? module.resource : undefined;
        resolve(path === undefined ? undefined : { path, code: code?.toString() });
      });
    });
}

/** The new code and its source map, or undefined if the module stays as it is. */
export async function stripModule(
  context: LoaderContext,
  bytes: Buffer | string,
  map?: object,
): Promise<[string, object?] | undefined> {
  const { rootContext, resourcePath: path } = context;
  const { strip, stage, isForPage, onReport } = context.getOptions() as LoaderOptions;
  const key = JSON.stringify([rootContext, strip, isForPage]);
  if (!configs.has(key)) configs.set(key, stripConfigFor(strip, rootContext, isForPage));
  const config = configs.get(key);
  if (!config || !isTakenAsCode(context)) return undefined;

  const text = bytes.toString();
  const parsedAs = stage === "flags" && !isCode(path) ? "compiled.js" : path;
  const resolve = async (specifier: string, importer: string) =>
    (await context
      .getResolve({ dependencyType: "esm" })(dirname(importer), specifier)
      .catch(() => undefined)) || undefined;
  try {
    const { changed, warnings } = await stripText(
      {
        text,
        path,
        parsedAs,
        resolve,
        load: compiledModulesOf(context),
        dependOn: (file) => context.addDependency(file),
      },
      config,
      stage,
    );
    for (const warning of warnings) context.emitWarning(messageOf(describeWarning(path, warning)));
    if (!changed) return undefined;
    const { output, report } = changed;
    onReport?.(report);
    return [output.code, context.sourceMap ? composeMaps(mapOf(output, path, text), ...(map ? [map] : [])) : undefined];
  } catch (error) {
    throw error instanceof SourceError ? messageOf(describeWarning(path, error)) : error;
  }
}
