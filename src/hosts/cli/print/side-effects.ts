import type { SideEffectsResult } from "../../../commands/side-effects";
import { count, EXIT, say, warn } from "../terminal";

export function printSideEffects(
  { manifestPath, listings, unread, hadField, hasWritten }: SideEffectsResult,
  writes: boolean,
): number {
  for (const { pattern, reason } of listings) say(`${pattern}: ${reason}`);
  if (unread.length > 0) {
    say(`Taken to have no effect, since they are imported by name and cannot be read: ${unread.join(", ")}.`);
  }
  const amount = listings.length > 0 ? `a list of ${count(listings.length, "file")}` : "false";
  say(
    writes
      ? `\`sideEffects\` in ${manifestPath} is ${hasWritten ? "now" : "already"} ${amount}.`
      : `The true \`sideEffects\` is ${amount}.`,
  );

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
