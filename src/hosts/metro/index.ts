import type * as Babel from "@babel/core";
import { join } from "node:path";
import { fingerprintOf, OPERATING_SYSTEMS, refuse } from "../../options";
import { lazyRequire } from "../../project";
import { stripOptionIn } from "../babel/configuration";
import { derivedUnderMetro } from "../babel/derived";
import { KEYED_BY_DERIVED_FLAGS, METRO_CACHE_IS_KEYED } from "../babel/host-cache";
import { mapConfig, type Wrapped } from "../wrapped-config";

interface MetroConfig {
  projectRoot?: string;
  cacheVersion?: string;
}

/** The commands of React Native, Expo and Metro that make a bundle and end. */
const ONE_BUILD = /^(bundle|build|export|export:embed)$/;

const babel = lazyRequire<typeof Babel>("@babel/core");

/** Keys Metro's cache by the option `strip` in Babel's configuration, which Metro itself does not look at. */
export function withShakedown<Config extends object>(config: Config): Config {
  return mapConfig(config as Wrapped<MetroConfig>, (given) => {
    const { projectRoot = process.cwd(), cacheVersion = "" } = given;
    const builds = stripOptionsOf(projectRoot);
    // The key is made once, so a server that outlives an edit cannot have derived flags.
    const derives = process.argv.some((each) => ONE_BUILD.test(each));
    const derived =
      derives && builds.map(({ strip, platform }) => strip && derivedUnderMetro(strip, projectRoot, platform));
    const fingerprint = fingerprintOf({ builds, derived });
    // Metro's workers inherit this.
    process.env[METRO_CACHE_IS_KEYED] = derives ? KEYED_BY_DERIVED_FLAGS : "1";
    return { ...given, cacheVersion: `${cacheVersion} shakedown-${fingerprint}` };
  }) as Config;
}

/** A configuration may be a function of the platform and the mode, so it is asked about each. */
function stripOptionsOf(root: string) {
  const found = ["development", "production"].flatMap((envName) =>
    (OPERATING_SYSTEMS as string[]).map((platform) => {
      const caller = { name: "metro", bundler: "metro", platform };
      const config = babel().loadPartialConfig({ cwd: root, filename: join(root, "index.js"), envName, caller });
      return { platform, strip: stripOptionIn(config) };
    }),
  );
  if (found.some(({ strip }) => strip)) return found;
  return refuse(
    `Babel's configuration in ${root} does not give shakedown the option \`strip\`. Add ["shakedown", { strip }] to its \`plugins\`.`,
  );
}
