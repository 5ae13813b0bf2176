import type * as Babel from "@babel/core";
import { join } from "node:path";
import { fingerprintOf, OPERATING_SYSTEMS, refuse } from "../../options";
import { lazyRequire } from "../../project";
import { stripOptionIn } from "../babel/configuration";
import { METRO_CACHE_IS_KEYED } from "../babel/host-cache";
import { mapConfig, type Wrapped } from "../wrapped-config";

interface MetroConfig {
  projectRoot?: string;
  cacheVersion?: string;
}

const babel = lazyRequire<typeof Babel>("@babel/core");

/** Keys Metro's cache by the option `strip` in Babel's configuration, which Metro itself does not look at. */
export function withShakedown<Config extends object>(config: Config): Config {
  return mapConfig(config as Wrapped<MetroConfig>, (given) => {
    const { projectRoot = process.cwd(), cacheVersion = "" } = given;
    const fingerprint = fingerprintOf({ strip: stripOptionsOf(projectRoot) });
    // Metro's workers inherit this.
    process.env[METRO_CACHE_IS_KEYED] = "1";
    return { ...given, cacheVersion: `${cacheVersion} shakedown-${fingerprint}` };
  }) as Config;
}

/** A configuration may be a function of the platform and the mode, so it is asked about each. */
function stripOptionsOf(root: string): unknown[] {
  const found = ["development", "production"].flatMap((envName) =>
    OPERATING_SYSTEMS.map((platform) => {
      const caller = { name: "metro", bundler: "metro", platform };
      return stripOptionIn(babel().loadPartialConfig({ cwd: root, filename: join(root, "index.js"), envName, caller }));
    }),
  );
  if (found.some(Boolean)) return found;
  return refuse(
    `Babel's configuration in ${root} does not give shakedown the option \`strip\`. Add ["shakedown", { strip }] to its \`plugins\`.`,
  );
}
