import type { PlatformsResult } from "../../../commands/platforms";
import { count, EXIT, formatBytes, printJson, say, warn } from "../terminal";

type Platform = PlatformsResult["platforms"][number];

const MOST_SHOWN = 20;

export const firstOf = (rows: readonly string[]): string[] => [
  ...rows.slice(0, MOST_SHOWN),
  ...(rows.length > MOST_SHOWN ? [`  and ${count(rows.length - MOST_SHOWN, "smaller one")}, which --json lists`] : []),
];

export function warnNotFollowed(specifiers: readonly string[]): void {
  if (specifiers.length === 0) return;
  const rest = specifiers.length > MOST_SHOWN ? `, and ${specifiers.length - MOST_SHOWN} more` : "";
  const names = specifiers.slice(0, MOST_SHOWN).join(", ") + rest;
  warn(`\nNot followed, since neither node_modules nor tsconfig's \`paths\` has them: ${names}.`);
}

/** `subject` is what `--why` asked about. */
export function printPlatforms(result: PlatformsResult, asJson: boolean, subject: string | undefined): number {
  const { platforms, flags, drop, faults, notFollowed } = result;
  const unused = flags.filter(({ uses }) => uses === 0);
  if (asJson) printJson(result);
  else {
    const uses = flags.map((each) => `${count(each.uses, "use").padStart(11)}  ${each.flag}`);
    const parts =
      subject === undefined
        ? [
            ...(uses.length > 0 ? [["Flags:", ...uses]] : []),
            ...platforms.map(describeSavings),
            ...describeDrop(result),
          ]
        : platforms.map((platform) => describeChain(platform, subject));
    say(parts.map((lines) => lines.join("\n")).join("\n\n"));
    if (subject === undefined && drop.length > 0) say(`  drop: [${drop.map((it) => JSON.stringify(it)).join(", ")}]`);
    warnNotFollowed(notFollowed);
    for (const { flag, nearest } of unused) {
      const remedy = nearest ? `Did you mean "${nearest}"?` : "Correct it, or remove it from `strip.flags`.";
      warn(`\nThe flag "${flag}" matches nothing that the entries import. ${remedy}`);
    }
    for (const { file, line, column, platforms: names, message, cause } of faults) {
      const stripped = cause ? `\n  It is stripped at ${cause.file}:${cause.line}:${cause.column}.` : "";
      warn(`\n${file}:${line}:${column}: for ${names.join(" and ")}: ${message}${stripped}`);
    }
  }
  return faults.length + unused.length > 0 ? EXIT.findings : EXIT.clean;
}

const placeOf = ({ file, line }: { file: string; line: number | null }) => (line === null ? file : `${file}:${line}`);

function describeSavings({ platform, saves, leaves, onlyLoads }: Platform): string[] {
  const amounts = Object.entries(saves).flatMap(([kind, bytes]) =>
    bytes > 0 ? `${formatBytes(bytes)} of ${kind}` : [],
  );
  const loaders = onlyLoads.map(({ name, bytes, effect }) => {
    const what = effect ? `at ${placeOf(effect)}, ${effect.reason}` : "it has no side effect";
    return `${formatBytes(bytes).padStart(11)}  ${name}: ${what}`;
  });
  return [
    `${platform}: ${amounts.length > 0 ? `the build loses about ${amounts.join(", ")}` : "the build is no smaller"}.`,
    ...firstOf(
      leaves.map(({ kind, name, bytes }) => `${formatBytes(bytes).padStart(11)}  ${kind.padEnd(10)}  ${name}`),
    ),
    ...(loaders.length > 0 ? ["  Nothing uses these any more, but they still load:", ...firstOf(loaders)] : []),
  ];
}

function describeDrop({ platforms, drop }: PlatformsResult): string[][] {
  if (platforms.every(({ onlyLoads }) => onlyLoads.length === 0)) return [];
  const advice = "To let a module go with its last use, list it in `strip.drop`. Its side effects go with it.";
  return [[drop.length > 0 ? `${advice} These have none:` : advice]];
}

function describeChain({ platform, why = [] }: Platform, subject: string): string[] {
  if (why.length === 0) return [`${platform}: ${subject} is not in the build.`];
  const note = "  (this import only loads it, so `strip.drop` can let it go)";
  return [
    `${platform}: these imports keep ${subject}.`,
    ...why.map((step) => `  ${placeOf(step)}${step.onlyLoads ? note : ""}`),
  ];
}
