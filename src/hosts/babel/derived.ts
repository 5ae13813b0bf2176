import type { BabelFile } from "@babel/core";
import { stripSettings, type Flag, type StripOptions } from "../../options";
import { DiskSnapshot } from "../../project";
import { DerivedFlags, surroundingsOnDisk, type Surroundings } from "../../transform/derived-flags";
import { StripConfig } from "../../transform/strip";
import { loadsOnFirstUse } from "./file";

const byOptions = new Map<string, DerivedFlags>();

/** A script that passes `transformSync` new options for each file gets a new plugin each time, and must not scan the project again. */
function derivedFlagsFor(config: StripConfig): DerivedFlags {
  const key = JSON.stringify([config.root, config.key, config.settings, [...config.settings.names]]);
  if (!byOptions.has(key)) byOptions.set(key, new DerivedFlags(config));
  return byOptions.get(key)!;
}

const metroHosts = new Map<string | undefined, Surroundings>();

/** Only a command that makes one bundle derives flags, so its first look at the disk serves for all files. */
function metroHostFor(platform: string | undefined): Surroundings {
  if (!metroHosts.has(platform)) metroHosts.set(platform, surroundingsOnDisk(new DiskSnapshot(), platform, true));
  return metroHosts.get(platform)!;
}

/** The derived flags that a file imports. Under Metro they must be just those that `derivedUnderMetro` has put in the key. */
export function derivedIn(file: BabelFile, path: string, config: StripConfig, snapshot: DiskSnapshot): readonly Flag[] {
  const { name, platform } = (file.opts.caller ?? {}) as { name?: string; platform?: string };
  const derived = derivedFlagsFor(config);
  if (name === "metro") return derived.importedByFile(path, metroHostFor(platform));
  if (!derived.mayBeUsedIn(path, file.code)) return [];
  const host = surroundingsOnDisk(snapshot, undefined, loadsOnFirstUse(file));
  return derived.importedBy(file.ast.program, path, file.code, host).flags;
}

/** Each of a project's files that has derived flags on a platform, with those flags. */
export function derivedUnderMetro(strip: StripOptions, root: string, platform: string): unknown[] {
  const isBuilt = strip.target !== undefined || strip.platforms.includes(platform);
  const settings = isBuilt && stripSettings(strip, { name: "metro", platform });
  if (!settings || !settings.derive) return [];
  const derived = derivedFlagsFor(new StripConfig(settings, root));
  const host = metroHostFor(platform);
  return [...derived.sources]
    .map((path) => [path, ...derived.importedByFile(path, host)])
    .filter(({ length }) => length > 1);
}
