import type { Weight } from "../../../commands/size";
import type { Row } from "../../../commands/size/measure";
import { count, EXIT, formatBytes, painter, plain, printJson, say, warn, type Paint } from "../terminal";
import { printExtras } from "./extras";

const BAR_WIDTH = 24;
const HEADING = ["export", "minified", "gzipped", "after fix", "gzipped"];
const LEGEND = "█ gzipped bytes that stay, ░ those that `shakedown fix` frees";

/** The rows come largest first. */
function formatChart(allRows: readonly Row[], paint: Paint): string {
  // Two subpaths may lead to one file.
  const rows = [...new Map(allRows.map((row) => [`${row.file}\0${row.name}`, row])).values()];
  const [largest] = rows;
  if (!largest) return "The package exports nothing of its own.\n";
  const isOneFile = rows.every(({ file }) => file === largest.file);
  const table = rows.map(({ file, name, today, afterFix }) => [
    plain(isOneFile ? name : `${name} (${file})`),
    ...[today.minified, today.gzipped, afterFix.minified, afterFix.gzipped].map(formatBytes),
  ]);
  const widths = HEADING.map((title, at) => Math.max(title.length, ...table.map((cells) => cells[at]!.length)));
  const align = (cell: string, at: number) => (at === 0 ? cell.padEnd(widths[at]!) : cell.padStart(widths[at]!));
  const line = (cells: readonly string[]) => cells.map(align).join("  ");

  const scale = (bytes: number) => Math.max(1, Math.round((bytes / largest.today.gzipped) * BAR_WIDTH));
  const bar = ({ today, afterFix }: Row) => {
    const stays = scale(Math.min(today.gzipped, afterFix.gzipped));
    return paint("green", "█".repeat(stays)) + paint("dim", "░".repeat(scale(today.gzipped) - stays));
  };
  const body = rows.map((row, at) => `${line(table[at]!)}  ${bar(row)}`);
  return `${[paint("bold", line(HEADING)), ...body, paint("dim", LEGEND)].join("\n")}\n`;
}

export function printSizes(rows: readonly Row[], asJson: boolean): number {
  if (asJson) printJson({ exports: rows });
  else process.stdout.write(formatChart(rows, painter(process.stdout)));
  return EXIT.clean;
}

export function printWeight(weight: Weight, label: string, max: number | undefined, asJson: boolean): number {
  const { imports, minified, gzipped } = weight;
  if (asJson) printJson({ ...weight, extras: weight.extras ?? null, max: max ?? null });
  else {
    say(`${label}: ${minified} bytes minified, ${gzipped} gzipped.`);
    printExtras(weight.extras);
  }
  if (max === undefined || gzipped <= max) return EXIT.clean;
  warn(
    `That is ${count(gzipped - max, "gzipped byte")} over the budget of ${max}. \`shakedown why ${imports[0]}\` says what is in it.`,
  );
  return EXIT.findings;
}
