import type { SideEffectsResult } from "../../../commands/side-effects";
import { count, EXIT, formatBytes, say, warn } from "../terminal";

const MOST_DOUBTS = 5;

function verdictOf({ manifestPath, isDeclared, listings, hasWritten }: SideEffectsResult): string {
  const files = count(listings.length, "file");
  const whole = listings.length > 0 ? `a list of ${files}` : "false";
  if (hasWritten) {
    return `\`sideEffects\` in ${manifestPath} ${isDeclared ? `now also lists ${files}` : `is now ${whole}`}.`;
  }
  if (!isDeclared) return `A safe \`sideEffects\` is ${whole}.`;
  return listings.length > 0
    ? `\`sideEffects\` must also list ${files}.`
    : "`sideEffects` hides no effect that was seen.";
}

export function printSideEffects(result: SideEffectsResult, writes: boolean): number {
  const { manifestPath, listings, doubts, unread, hadField, isDeclared, hasWritten, change } = result;
  for (const { pattern, reason } of listings) say(`${pattern}: ${reason}`);
  if (doubts.length > 0) {
    say(
      `In ${count(doubts.length, "file")} an effect cannot be ruled out. These are doubts, and the field is believed:`,
    );
    for (const { pattern, reason } of doubts.slice(0, MOST_DOUBTS)) say(`  ${pattern}: ${reason}`);
    if (doubts.length > MOST_DOUBTS) say(`  and ${doubts.length - MOST_DOUBTS} more`);
  }
  if (unread.length > 0 && !isDeclared) {
    say(`Taken to have no effect, since they are imported by name and cannot be read: ${unread.join(", ")}.`);
  }
  say(verdictOf(result));
  if (change && formatBytes(change.before) !== formatBytes(change.after)) {
    say(
      `That takes an import of ${change.name} from ${formatBytes(change.before)} to ${formatBytes(change.after)}, the most of the exports that were tried.`,
    );
  } else if (hasWritten) say("That makes next to no difference to the exports that were tried.");

  const deniers = new Set(listings.flatMap(({ deniedBy }) => deniedBy ?? []));
  for (const denier of deniers) {
    const files = listings.filter(({ deniedBy }) => deniedBy === denier).map(({ pattern }) => pattern);
    const names = files.slice(0, 5).join(", ") + (files.length > 5 ? ` and ${files.length - 5} more` : "");
    const remedy = denier === manifestPath ? "Run again with --write." : "Correct or remove that field.";
    warn(`${denier}: its \`sideEffects\` lets bundlers drop ${names}. ${remedy}`);
  }
  const isMissing = !writes && !hadField;
  if (isMissing) warn(`${manifestPath}: it has no \`sideEffects\`. Run again with --write.`);
  return isMissing || deniers.size > 0 ? EXIT.findings : EXIT.clean;
}
