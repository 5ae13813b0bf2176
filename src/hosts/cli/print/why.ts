import type { Step, WhyResult } from "../../../commands/why";
import { EXIT, formatBytes, say } from "../terminal";
import { printExtras } from "./extras";

const LONGEST_EXCERPT = 70;

function describe({ file, line, column, text, effect }: Step): string {
  const excerpt = text.length > LONGEST_EXCERPT ? `${text.slice(0, LONGEST_EXCERPT)}…` : text;
  return `${file}:${line}:${column}  ${excerpt}${effect ? `\n      stays with its file, because ${effect}` : ""}`;
}

export function printWhy(name: string, { bytes, bytesAfterFix, extras, largest, hub }: WhyResult): number {
  say(`${name} costs ${formatBytes(bytes)} minified, without its dependencies.`);
  if (bytesAfterFix < bytes && formatBytes(bytesAfterFix) !== formatBytes(bytes)) {
    say(`\`shakedown fix\` would take it to ${formatBytes(bytesAfterFix)}.`);
  }
  printExtras(extras);
  for (const { names, chain, ...part } of largest) {
    say(`\n${formatBytes(part.bytes)}  ${names.join(", ") || "a statement"}`);
    chain.forEach((step, at) => say(`  ${at > 0 ? "→" : " "} ${describe(step)}`));
  }
  if (hub) say(`\nThe statement that names the most brings in ${formatBytes(hub.bytes)}:\n    ${describe(hub.step)}`);
  return EXIT.clean;
}
