import { createRequire } from "node:module";
import { dirname } from "node:path";
import { fingerprintOf, type StripOptions } from "../../options";
import { composeMaps, mapOf } from "../../project/source-maps";
import { describeWarning, SourceError } from "../../report";
import type { Stripper } from "../../transform/strip";
import { STRIPPABLE, stripperFor, stripText } from "../../transform/text";
import type { LoaderContext } from "./host";

/** `ident` is a part of each module's identity, so no cache serves another platform's code. */
export function stripRule(options: StripOptions, root: string): object {
  // A wrong flag ends the build here, once, and not in every module.
  stripperFor(options, root);
  const loader = createRequire(import.meta.url).resolve("./strip-loader.cjs");
  return {
    enforce: "pre",
    test: STRIPPABLE,
    use: [{ loader, options, ident: `shakedown-${fingerprintOf(options).slice(0, 16)}` }],
  };
}

const strippers = new Map<string, Stripper | undefined>();

/** Without a stack, which webpack would print. */
const messageOf = (text: string) => Object.assign(new Error(text), { stack: "", hideStack: true });

export async function stripLoader(this: LoaderContext, text: string, map?: object): Promise<[string, object?]> {
  const { rootContext, resourcePath: path } = this;
  const options = this.getOptions() as StripOptions;
  const key = JSON.stringify([rootContext, options]);
  if (!strippers.has(key)) strippers.set(key, stripperFor(options, rootContext));
  const stripper = strippers.get(key);
  if (!stripper || this._module?.type?.startsWith("asset")) return [text, map];

  const resolve = async (specifier: string) =>
    (await this.getResolve({ dependencyType: "esm" })(dirname(path), specifier).catch(() => undefined)) || undefined;
  try {
    const { output, warnings } = await stripText({ text, path, resolve }, stripper);
    for (const warning of warnings) this.emitWarning(messageOf(describeWarning(path, warning)));
    if (!output) return [text, map];
    return [output.code, this.sourceMap ? composeMaps(mapOf(output, path, text), ...(map ? [map] : [])) : undefined];
  } catch (error) {
    throw error instanceof SourceError ? messageOf(describeWarning(path, error)) : error;
  }
}
