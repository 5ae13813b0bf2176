import type * as t from "@babel/types";
import { stripSettings, type StripOptions } from "../options";
import type { DiskSnapshot } from "../project";
import { SourceError, type Location } from "../report";
import { resolverFor, strip, StripConfig, type LostMember } from "./strip";
import { sourceFileOf } from "./source-file";
import { contextOf, parseForStripping } from "./strip-text";

// For the hosts that look at every platform and build none.

export interface Fault {
  readonly location: Location;
  readonly message: string;
}

/** One file as one platform's build would have it. */
export interface Variant {
  readonly programs: readonly t.Program[];
  readonly lostMembers: readonly LostMember[];
  /** What would end the build, and what it would warn of. */
  readonly faults: readonly Fault[];
}

/** `file` is one of the package that is looked at. */
export const stripConfigsFor = (options: StripOptions, root: string, file: string): Map<string, StripConfig> =>
  new Map(
    options.platforms.map((target) => [target, new StripConfig(stripSettings({ ...options, target })!, root, file)]),
  );

/** Throws a `SourceError` only if the text does not parse. */
export function variantOf(
  text: string,
  path: string,
  config: StripConfig | undefined,
  snapshot: DiskSnapshot,
): Variant {
  const files = parseForStripping(text, path);
  const settings = config?.settingsFor(path, text);
  const [lostMembers, faults]: [LostMember[], Fault[]] = [[], []];
  for (const ast of settings ? files : []) {
    try {
      const context = { ...contextOf(ast, text, path), resolve: resolverFor(path, snapshot) };
      const result = strip(sourceFileOf(ast, text, path), context, settings!);
      lostMembers.push(...result.lostMembers);
      faults.push(...result.warnings);
    } catch (error) {
      if (!(error instanceof SourceError)) throw error;
      faults.push(error);
    }
  }
  return { programs: files.map(({ program }) => program), lostMembers, faults };
}
