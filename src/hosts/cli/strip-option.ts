import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { checkStripOptions, type StripOptions } from "../../options";
import { stripConfigsFor } from "../../transform/platforms";
import { stripOptionIn } from "../babel/configuration";
import { UserError } from "../../commands/errors";
import { isFile, parseJson, readText } from "../../commands/files";

interface Configuration {
  readonly strip: StripOptions;
  /** Where the paths of flags start. */
  readonly root: string;
}

async function fromFile(file: string): Promise<Configuration> {
  if (!isFile(file)) throw new UserError(`${file}: there is no such file. Give --strip a JSON file, or a module.`);
  const strip = file.endsWith(".json")
    ? parseJson(readText(file).text, file)
    : ((await import(pathToFileURL(resolve(file)).href)) as { default: unknown }).default;
  return { strip: strip as StripOptions, root: process.cwd() };
}

async function fromBabel(filename: string): Promise<Configuration> {
  const { loadPartialConfigAsync } = await import("@babel/core");
  const config = await loadPartialConfigAsync({ filename });
  const strip = stripOptionIn(config);
  if (strip) return { strip, root: config!.options.root ?? process.cwd() };
  throw new UserError(
    "No Babel configuration here gives shakedown the option `strip`. Put that option in a file, and pass it with --strip.",
  );
}

/** Every platform is looked at, so `target` and `fallback` play no part. */
export async function readStripOption(file: string | undefined, entry: string) {
  const { strip, root } = await asUserError(file, () => (file === undefined ? fromBabel(entry) : fromFile(file)));
  const checked = { ...strip, target: undefined, fallback: undefined };
  await asUserError(file, () => checkStripOptions(checked, "strip"));
  return { strip: checked, configs: await asUserError(file, () => stripConfigsFor(checked, root, entry)) };
}

async function asUserError<Result>(file: string | undefined, job: () => Result): Promise<Awaited<Result>> {
  try {
    return await job();
  } catch (error) {
    if (error instanceof UserError) throw error;
    throw new UserError(
      `${file ?? "The Babel configuration"}: ${(error as Error).message.replace("babel-plugin-shakedown: ", "")}`,
    );
  }
}
