import type { Leaver, PlatformsResult } from "../../../commands/platforms";
import { count, EXIT, formatBytes, printJson, say, warn } from "../terminal";

const MOST_SHOWN = 20;

export function printPlatforms(result: PlatformsResult, asJson: boolean): number {
  const { platforms, faults, notFollowed } = result;
  if (asJson) printJson(result);
  else {
    say(platforms.map(({ platform, leaves }) => describeLeavers(platform, leaves)).join("\n\n"));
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
