import { checkNextOptions, definitionsOf, refuse, type StripOptions } from "../../options";
import { stripConfigFor } from "../../transform/strip-text";
import type { Compiler } from "../webpack/host";
import { stripLoaderPath, type LoaderOptions } from "../webpack/strip-loader";
import { addStripRules } from "../webpack/strip-rules";
import { mapConfig, type Wrapped } from "../wrapped-config";

export interface NextOptions {
  strip: StripOptions;
}

interface WebpackConfig {
  plugins: object[];
}

interface NextConfig {
  compiler?: { define?: object };
  turbopack?: { rules?: Record<string, unknown> };
  webpack?: ((config: WebpackConfig, context: object) => WebpackConfig) | null;
}

const SCRIPTS = "*.{js,jsx,mjs,cjs,ts,tsx,mts,cts}";

/** Adds stripping to a Next.js configuration, for Turbopack and for webpack. */
export function withShakedown<Config extends object>(config: Config, options: NextOptions): Config {
  if (!(options as NextOptions | undefined)?.strip) {
    refuse("`withShakedown` needs the option `strip`, as in `withShakedown(config, { strip })`.");
  }
  checkNextOptions(options, "");
  return mapConfig(config as Wrapped<NextConfig>, (given) => extend(given, options.strip)) as Config;
}

function extend(config: NextConfig, strip: StripOptions): NextConfig {
  // Each module is also compiled for the server, and Next.js folds `typeof window` itself.
  const options: LoaderOptions = { strip, stage: "both", isForPage: false };
  const { settings } = stripConfigFor(strip, process.cwd()) ?? {};
  if (!settings) return config;
  const foldsPackages = settings.flags.some(({ isUniversal }) => isUniversal);
  // Turbopack has no hook after its compiler, so there it all happens on the source.
  const rule = {
    loaders: [{ loader: stripLoaderPath(), options }],
    ...(!foldsPackages && { condition: { not: "foreign" } }),
  };
  const { compiler, turbopack, webpack } = config;
  const definitions = definitionsOf(strip).filter(([, value]) => value !== null);
  return {
    ...config,
    compiler: { ...compiler, define: { ...Object.fromEntries(definitions), ...compiler?.define } },
    turbopack: { ...turbopack, rules: { ...turbopack?.rules, [SCRIPTS]: rule } },
    webpack(given, context) {
      const extended = webpack?.(given, context) ?? given;
      extended.plugins.push({
        apply: (host: Compiler) => addStripRules(host, { options: strip, onReport: undefined }, options.isForPage),
      });
      return extended;
    },
  };
}
