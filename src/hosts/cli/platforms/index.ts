import { realpathSync } from "node:fs";
import { isRelative, isStylesheet, packageNameIn, packageOf } from "../../../project";
import type { Location } from "../../../report";
import { strippersFor } from "../../../transform/platforms";
import { STRIPPABLE } from "../../../transform/strip-text";
import { display, EXIT, UserError } from "../errors";
import { isFile } from "../files";
import { count, formatBytes, Progress, say, warn } from "../terminal";
import { Build, Files, sizeOf } from "./build";
import { findFaults, type ProjectFault } from "./faults";
import { asUserError, readConfiguration } from "./options";

export interface PlatformsOptions {
  readonly strip?: string;
  readonly json?: boolean;
}

interface Leaver {
  readonly kind: "file" | "stylesheet" | "asset" | "package";
  readonly name: string;
  bytes: number;
}

const MOST_SHOWN = 20;

/** Follows the imports for every platform, and says what each build loses, and what is wrong with it. */
export async function platforms(given: readonly string[], options: PlatformsOptions): Promise<number> {
  const entries = given.map((path) => {
    if (isFile(path) && STRIPPABLE.test(path)) return realpathSync(path);
    throw new UserError(
      `${path}: there is no such module. Name the files that your bundler starts from, such as src/main.tsx.`,
    );
  });
  const { strip, root } = await readConfiguration(options.strip, entries[0]!);
  const strippers = await asUserError(options.strip, () => strippersFor(strip, root, entries[0]!));
  const files = new Files(strip);
  const progress = new Progress();
  let builds: Build[];
  try {
    builds = [...strippers].map(([platform, stripper]) => new Build(platform, stripper, files, entries, progress));
  } finally {
    progress.clear();
  }

  const slips = [...files.slips].flatMap(([path, faults]) =>
    faults.map(({ location, message }) => ({ path, location, message })),
  );
  const faults = merge(builds.map((build) => [build.platform, [...slips, ...findFaults(build)]]));
  const results = builds.map((build) => ({ platform: build.platform, leaves: leaversOf(build) }));
  const unresolved = builds.flatMap((build) => build.unresolved.map(({ link }) => link.specifier));
  const notFollowed = [...new Set(unresolved.filter((specifier) => !isRelative(specifier)))].sort();

  if (options.json) process.stdout.write(`${JSON.stringify({ platforms: results, faults, notFollowed }, null, 2)}\n`);
  else {
    say(results.map(({ platform, leaves }) => describeLeavers(platform, leaves)).join("\n\n"));
    if (notFollowed.length > 0) {
      warn(`\nNot followed, since neither node_modules nor tsconfig's \`paths\` has them: ${notFollowed.join(", ")}.`);
    }
    for (const { file, line, column, platforms: names, message, cause } of faults) {
      const stripped = cause ? `\n  It is stripped at ${cause.file}:${cause.line}:${cause.column}.` : "";
      warn(`\n${file}:${line}:${column}: for ${names.join(" and ")}: ${message}${stripped}`);
    }
  }
  return faults.length > 0 ? EXIT.findings : EXIT.clean;
}

/** One entry for each fault, with the platforms that have it. */
function merge(byPlatform: readonly (readonly [string, readonly ProjectFault[]])[]) {
  const placeOf = ({ path, location }: { path: string; location: Location }) => ({ file: display(path), ...location });
  const describe = (fault: ProjectFault) => ({
    ...placeOf(fault),
    message: fault.message,
    cause: fault.cause ? placeOf(fault.cause) : null,
    platforms: [] as string[],
  });
  const merged = new Map<string, ReturnType<typeof describe>>();
  for (const [platform, faults] of byPlatform) {
    for (const fault of faults) {
      const key = JSON.stringify([fault.path, fault.location, fault.message]);
      const { platforms: names } = merged.get(key) ?? merged.set(key, describe(fault)).get(key)!;
      if (!names.includes(platform)) names.push(platform);
    }
  }
  return [...merged.values()].sort((a, b) => a.file.localeCompare(b.file) || a.line - b.line || a.column - b.column);
}

function leaversOf({ loaded, unstripped }: Build): Leaver[] {
  const leavers = new Map<string, Leaver>();
  for (const path of [...unstripped].filter((each) => !loaded.has(each))) {
    const installed = packageOf(path).replaceAll("\\", "/").split("node_modules/").at(-1)!;
    const name = installed ? packageNameIn(installed) : display(path);
    const kind = installed ? "package" : STRIPPABLE.test(path) ? "file" : isStylesheet(path) ? "stylesheet" : "asset";
    (leavers.get(name) ?? leavers.set(name, { kind, name, bytes: 0 }).get(name)!).bytes += sizeOf(path);
  }
  return [...leavers.values()].sort((a, b) => b.bytes - a.bytes);
}

function describeLeavers(platform: string, leavers: readonly Leaver[]): string {
  if (leavers.length === 0) return `${platform}: no whole file leaves the build.`;
  const total = formatBytes(leavers.reduce((sum, { bytes }) => sum + bytes, 0));
  const rows = leavers
    .slice(0, MOST_SHOWN)
    .map(({ kind, name, bytes }) => `${formatBytes(bytes).padStart(11)}  ${kind.padEnd(10)}  ${name}`);
  const rest =
    leavers.length > MOST_SHOWN
      ? [`  and ${count(leavers.length - MOST_SHOWN, "smaller one")}, which --json lists`]
      : [];
  return [`${platform}: ${total} of sources leave the build.`, ...rows, ...rest].join("\n");
}
