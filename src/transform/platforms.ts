import type * as t from "@babel/types";
import { stripSettings, type Flag, type StripOptions } from "../options";
import type { DiskSnapshot } from "../project";
import { SourceError, type Location } from "../report";
import { Bindings } from "../syntax";
import { recordSlots, reprint } from "../syntax/printer";
import {
  findFlagUses,
  resolverFor,
  strip,
  StripConfig,
  withFlags,
  type FileSettings,
  type LostMember,
  type StripContext,
} from "./strip";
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
  /** How often it uses each flag, by spelling. Empty unless it was measured. */
  readonly flagUses: ReadonlyMap<string, number>;
  /** Its text, if it was measured and stripping has changed it. */
  readonly code: string | undefined;
}

/** `file` is one of the package that is looked at. */
export const stripConfigsFor = (options: StripOptions, root: string, file: string): Map<string, StripConfig> =>
  new Map(
    options.platforms.map((target) => [target, new StripConfig(stripSettings({ ...options, target })!, root, file)]),
  );

export interface VariantOptions {
  /** Count the uses of its flags, and print it. */
  readonly measures?: boolean;
  /** The platform's own resolver. Without it, an import means its files on every platform. */
  readonly resolve?: StripContext["resolve"] | undefined;
  /** The derived flags that the file imports. */
  readonly derived?: readonly Flag[];
}

/** Throws a `SourceError` only if the text does not parse. */
export function variantOf(
  text: string,
  path: string,
  config: StripConfig | undefined,
  snapshot: DiskSnapshot,
  { measures = false, resolve = resolverFor(path, snapshot), derived = [] }: VariantOptions = {},
): Variant {
  const files = parseForStripping(text, path);
  const listed = config?.settingsFor(path, derived.length > 0 ? undefined : text);
  const settings = listed && withFlags(listed, derived);
  const [lostMembers, faults, changed]: [LostMember[], Fault[], t.File[]] = [[], [], []];
  const flagUses = new Map<string, number>();
  for (const ast of settings ? files : []) {
    try {
      const context = { ...contextOf(ast, text, path), resolve };
      if (measures) {
        for (const flag of flagsUsedIn(ast.program, context, settings!)) {
          flagUses.set(flag, (flagUses.get(flag) ?? 0) + 1);
        }
        recordSlots(ast.program);
      }
      const result = strip(sourceFileOf(ast, text, path), context, settings!);
      lostMembers.push(...result.lostMembers);
      faults.push(...result.warnings);
      if (measures && result.hasChanged) changed.push(ast);
    } catch (error) {
      if (!(error instanceof SourceError)) throw error;
      faults.push(error);
    }
  }
  const code = changed.length > 0 ? reprint(text, changed).code : undefined;
  return { programs: files.map(({ program }) => program), lostMembers, faults, flagUses, code };
}

/** The spelling of a flag, once for each use. */
function flagsUsedIn(program: t.Program, context: StripContext, settings: FileSettings): string[] {
  const { flags } = settings;
  if (flags.length === 0) return [];
  try {
    const uses = findFlagUses(new Bindings(program), context, settings);
    return [...uses.of("read", "test", "exists", "typeof", "tag", "select").values()].map(({ spelling }) => spelling);
  } catch (error) {
    if (!(error instanceof SourceError)) throw error;
    // Stripping reports a flag that is misused. It must not be reported as unused too.
    return flags.map(({ spelling }) => spelling).filter((spelling) => error.message.includes(`"${spelling}"`));
  }
}
