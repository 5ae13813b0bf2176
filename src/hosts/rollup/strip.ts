import { SourceError, type Warning } from "../../report";
import type { Reprinted } from "../../syntax/printer";
import type { Stripper } from "../../transform/strip";
import { STRIPPABLE, stripText } from "../../transform/text";
import type { TransformContext } from "./host";

/** Vite's ways to import a file as something other than its code, and the other parts of a Vue or Svelte component. */
const NOT_CODE = /(^|&)(raw|url|inline|(shared)?worker|type=(?!script|module|classic)\w+)(&|$)/;

export async function stripModule(
  context: TransformContext,
  text: string,
  id: string,
  stripper: Stripper,
  jsxFactories: unknown[],
): Promise<Reprinted | undefined> {
  const [path = "", query = ""] = id.split("?");
  // As in `App.vue?vue&type=script&lang.ts`.
  const parsedAs = STRIPPABLE.test(query) ? query : undefined;
  if (id.startsWith("\0") || !STRIPPABLE.test(parsedAs ?? path) || NOT_CODE.test(query)) return undefined;

  const resolve = async (specifier: string) =>
    (await context.resolve(specifier, id).catch(() => null))?.id.replace(/\?.*/, "");
  const placeOf = ({ location }: Pick<Warning, "location">) => ({ line: location.line, column: location.column - 1 });
  try {
    const { output, warnings } = await stripText({ text, path, parsedAs, resolve, jsxFactories }, stripper);
    for (const warning of warnings) context.warn(warning.message, placeOf(warning));
    return output;
  } catch (error) {
    if (error instanceof SourceError) context.error(error.message, placeOf(error));
    throw error;
  }
}
