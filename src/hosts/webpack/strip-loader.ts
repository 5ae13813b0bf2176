import { createRequire } from "node:module";
import { dirname } from "node:path";
import type { StripOptions } from "../../options";
import { isCode } from "../../project";
import { composeMaps, mapOf } from "../../project/source-maps";
import { describeWarning, SourceError } from "../../report";
import type { Stage, Stripper } from "../../transform/strip";
import { stripperFor, stripText } from "../../transform/strip-text";
import type { LoaderContext } from "./host";

/** Plain JSON, which is all that Turbopack passes to a loader. */
export interface LoaderOptions {
  readonly strip: StripOptions;
  readonly stage: Stage;
  readonly isForPage: boolean;
}

export const stripLoaderPath = (): string => createRequire(import.meta.url).resolve("./strip-loader.cjs");

const strippers = new Map<string, Stripper | undefined>();

/** Without a stack, which webpack would print. */
const messageOf = (text: string) => Object.assign(new Error(text), { stack: "", hideStack: true });

/** A script may also be copied as it is, or imported as text. */
const isTakenAsCode = ({ _module, loaders = [] }: LoaderContext) =>
  (_module?.type ?? "javascript").startsWith("javascript") &&
  !loaders.some(({ path }) => /\b(raw|file|url)-loader\b/.test(path));

/** The new code and its source map, or undefined if the module stays as it is. */
export async function stripModule(
  context: LoaderContext,
  bytes: Buffer | string,
  map?: object,
): Promise<[string, object?] | undefined> {
  const { rootContext, resourcePath: path } = context;
  const { strip, stage, isForPage } = context.getOptions() as LoaderOptions;
  const key = JSON.stringify([rootContext, strip, isForPage]);
  if (!strippers.has(key)) strippers.set(key, stripperFor(strip, rootContext, isForPage));
  const stripper = strippers.get(key);
  if (!stripper || !isTakenAsCode(context)) return undefined;

  const text = bytes.toString();
  const parsedAs = stage === "flags" && !isCode(path) ? "compiled.js" : path;
  const resolve = async (specifier: string) =>
    (await context
      .getResolve({ dependencyType: "esm" })(dirname(path), specifier)
      .catch(() => undefined)) || undefined;
  try {
    const { changed, warnings } = await stripText({ text, path, parsedAs, resolve }, stripper, stage);
    for (const warning of warnings) context.emitWarning(messageOf(describeWarning(path, warning)));
    if (!changed) return undefined;
    const { output } = changed;
    return [output.code, context.sourceMap ? composeMaps(mapOf(output, path, text), ...(map ? [map] : [])) : undefined];
  } catch (error) {
    throw error instanceof SourceError ? messageOf(describeWarning(path, error)) : error;
  }
}
