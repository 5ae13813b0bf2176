import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import type { Liveness } from "../../analysis/liveness";
import type { PruneTask } from "../../options";
import type { Application } from ".";
import { Origins } from "./origins";
import { renderPage } from "./page";
import { bytesOf, describe, type AppReport } from "./report";

const kilobytes = (amount: number) => `${(amount / 1000).toFixed(1)} kB`;

/** Gives the report to `onReport` and writes its page, if the options ask for those. Returns the line for the end of the build. */
export function deliverReport(
  { chunks, root }: Application,
  liveness: Liveness,
  warnings: string[],
  task: PruneTask<AppReport>,
): string {
  const codes = new Map(chunks.map(({ name, code }) => [name, code]));
  const bytes = chunks.reduce((sum, { code }) => sum + Buffer.byteLength(code), 0);
  const removedBytes = liveness.dead.reduce((sum, region) => sum + bytesOf(codes.get(region.chunk)!, region), 0);
  const count = liveness.members.filter(({ isLive }) => !isLive).length;
  const summary = `${task.trace ? "Would remove" : "Removed"} ${kilobytes(removedBytes)} of ${kilobytes(bytes)} before minifying, with ${count} member${count === 1 ? "" : "s"}.`;
  if (!task.onReport && !task.report) return summary;

  const traced = new Map(
    chunks.map(({ name, code, provenance }) => [name, { code, origins: new Origins(name, code, provenance()) }]),
  );
  const report = { bytes, removedBytes, ...describe(traced, liveness, root), warnings };
  task.onReport?.(report);
  if (task.report) writePage(resolve(root, task.report), renderPage(summary, report));
  return summary;
}

function writePage(path: string, page: string): void {
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, page);
  } catch (error) {
    throw new Error(`babel-plugin-shakedown: cannot write ${path}. Set \`app.report\` to a file that can be written.`, {
      cause: error,
    });
  }
}
