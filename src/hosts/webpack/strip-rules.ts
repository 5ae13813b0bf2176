import { fingerprintOf, withDefinitions, type StripTask } from "../../options";
import { MARKABLE, stripConfigFor } from "../../transform/strip-text";
import type { Compiler } from "./host";
import { stripLoaderPath, type LoaderOptions } from "./strip-loader";

const NODE_MODULES = /[\\/]node_modules[\\/]/;

/** Whatever a loader makes of these, it has no flag. */
const NO_CODE = /\.(json|html?|p?css|less|s[ac]ss|styl|svg|a?png|jpe?g|gif|webp|avif|ico|woff2?|[ot]tf|eot|wasm)$/;

/** Has the markers stripped ahead of a module's loaders, and the flags folded after them. */
export function addStripRules(compiler: Compiler, { options: strip, onReport }: StripTask, isForPage = true): void {
  const { options, context } = compiler;
  // A wrong flag ends the build here, once, and not in every module.
  const { settings } = stripConfigFor(strip, context) ?? {};
  if (!settings) return;
  const fingerprint = fingerprintOf({ strip, isForPage }).slice(0, 16);
  // `ident` is a part of each module's identity, so webpack's cache serves no other platform's code.
  const use = (stage: LoaderOptions["stage"]) => [
    {
      loader: stripLoaderPath(),
      options: { strip, stage, isForPage, onReport },
      ident: `shakedown-${stage}-${fingerprint}`,
    },
  ];
  // Unless links are resolved, a workspace's files are in node_modules too.
  const packages = options.resolve.symlinks === false ? [] : [NODE_MODULES];
  const foldsPackages = settings.flags.some(({ isUniversal }) => isUniversal);
  // Loaders run from the last rule to the first, so ours come after the user's own pre-loaders and post-loaders.
  options.module.rules.unshift(
    ...(settings.flags.length > 0
      ? [{ enforce: "post", exclude: [NO_CODE, ...(foldsPackages ? [] : packages)], use: use("flags") }]
      : []),
    ...(settings.markers.length > 0
      ? [{ enforce: "pre", test: MARKABLE, exclude: packages, use: use("markers") }]
      : []),
  );

  // Rspack's cache does not notice a new `ident`. Version 1 has it under `experiments`.
  for (const cache of [options.cache, options.experiments?.cache]) {
    if (typeof cache === "object" && cache.type === "persistent") {
      cache.version = `${cache.version ?? ""} shakedown-${fingerprint}`;
    }
  }
  const definitions = withDefinitions(strip);
  if (Object.keys(definitions).length > 0) new compiler.webpack.DefinePlugin(definitions).apply(compiler);
}
