import { BASELINE } from "./tools.js";

export const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);
export const geometricMean = (numbers) => Math.exp(sum(numbers.map(Math.log)) / numbers.length);
export const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];
export const percent = (ratio) => `${Math.round(ratio * 100)}%`;
export const kilobytes = (bytes) => (bytes / 1000).toFixed(1);

export const table = (heading, rows) =>
  [heading, heading.map((_, at) => (at === 0 ? "---" : "--:")), ...rows]
    .map((cells) => `| ${cells.join(" | ")} |`)
    .join("\n");

/** `results` holds one object for each library, from the name of a tool to what was measured with it. */
export function summarise(results) {
  return Object.keys(results[0].byTool).map((tool) => {
    const runs = results.map(({ byTool }) => byTool[tool]);
    const share = (bundler) =>
      geometricMean(results.map(({ byTool }) => byTool[tool].bytes[bundler] / byTool[BASELINE].bytes[bundler]));
    const total = (key) => sum(runs.map((run) => run[key]));
    return {
      tool,
      esbuild: share("esbuild"),
      webpack: share("webpack"),
      broken: total("broken"),
      checks: total("checks"),
      seconds: total("seconds"),
    };
  });
}

export function formatTables(results) {
  const totals = summarise(results).map(({ tool, esbuild, webpack, broken, checks, seconds }) => [
    tool,
    percent(esbuild),
    percent(webpack),
    `${broken} of ${checks}`,
    `${seconds.toFixed(1)} s`,
  ]);
  const libraries = results.map(({ name, byTool }) => [
    name,
    ...["esbuild", "webpack"].flatMap((bundler) =>
      [BASELINE, "shakedown"].map((tool) => kilobytes(byTool[tool].bytes[bundler])),
    ),
  ]);
  return [
    table(["Tool", "Bytes, esbuild", "Bytes, webpack", "Checks broken", "Build time"], totals),
    table(["Program's kB", "esbuild", "with shakedown", "webpack", "with shakedown"], libraries),
  ].join("\n\n");
}

const [LEFT, BAR, ROW, TOP] = [240, 380, 52, 48];
const COLOURS = { esbuild: "#2563eb", webpack: "#93c5fd" };

export function drawChart(results) {
  const rows = summarise(results);
  const text = (x, y, content, attributes = "") => `<text x="${x}" y="${y}" ${attributes}>${content}</text>`;
  const bars = rows.flatMap((row, at) => {
    const y = TOP + at * ROW;
    const pair = Object.entries(COLOURS).flatMap(([bundler, colour], line) => {
      const width = Math.round(row[bundler] * BAR);
      const bar = `<rect x="${LEFT}" y="${y + line * 19}" width="${width}" height="17" fill="${colour}"/>`;
      return [bar, text(LEFT + width + 6, y + line * 19 + 13, `${percent(row[bundler])} ${bundler}`)];
    });
    const breakage =
      row.broken > 0
        ? text(LEFT - 10, y + 32, `breaks ${row.broken} of ${row.checks} checks`, 'text-anchor="end" fill="#b91c1c"')
        : [];
    return [text(LEFT - 10, y + (row.broken > 0 ? 14 : 23), row.tool, 'text-anchor="end"'), ...pair].concat(breakage);
  });
  const title = `Bytes that a small program ships, over ${results.length} libraries. Shorter is better.`;
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${LEFT + BAR + 110}" height="${TOP + rows.length * ROW}" font-family="sans-serif" font-size="13" fill="#111827" role="img">
<title>${title}</title>
<rect width="100%" height="100%" fill="#fff"/>
${[text(16, 26, title, 'font-weight="bold"'), ...bars].join("\n")}
</svg>
`;
}
