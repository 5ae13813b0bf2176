import * as esbuild from "esbuild";
import { dirname, isAbsolute, join } from "node:path";
import { extensionsFor, type Resolution } from "./entries";

type Resolve = (specifier: string, from: string) => Promise<esbuild.ResolveResult>;

/** Borrows esbuild's resolver, which knows `imports`, `browser`, `sideEffects` and tsconfig's `paths`. */
export async function withResolver(resolution: Resolution, use: (resolve: Resolve) => Promise<void>): Promise<void> {
  let resolve!: Resolve;
  const setup = (build: esbuild.PluginBuild) => {
    resolve = (specifier, from) =>
      build.resolve(specifier, { kind: "import-statement", importer: from, resolveDir: dirname(from) });
  };
  // Each answer is a round trip to another process. A file is asked about once, however many import it.
  const answers = new Map<string, ReturnType<Resolve>>();
  const resolveOnce: Resolve = (specifier, from) => {
    const path = specifier.startsWith(".") ? join(dirname(from), specifier) : specifier;
    const key = isAbsolute(path) ? path : `${dirname(from)}\0${specifier}`;
    if (!answers.has(key)) answers.set(key, resolve(specifier, from));
    return answers.get(key)!;
  };
  const isWeb = resolution === "web";
  const context = await esbuild.context({
    bundle: true,
    platform: isWeb ? "browser" : "neutral",
    mainFields: isWeb ? ["browser", "module", "main"] : ["module", "main"],
    conditions: ["module"],
    resolveExtensions: extensionsFor(resolution),
    logLevel: "silent",
    plugins: [{ name: "resolver", setup }],
  });
  try {
    await use(resolveOnce);
  } finally {
    await context.dispose();
  }
}
