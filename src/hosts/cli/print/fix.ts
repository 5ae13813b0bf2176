import type { FixJob, FixResult } from "../../../commands/fix";
import { count, EXIT, formatBytes, say, warn } from "../terminal";

/** With `isCheck`, a file that would change is a finding. */
export function printFix(
  { moduleCount, fixed, empty, failures, cost }: FixResult,
  job: Pick<FixJob, "writes" | "outDir">,
  isCheck: boolean,
): number {
  failures.forEach(warn);
  const [fixes, deletes] = job.writes ? ["Fixed", job.outDir ? "Left out" : "Deleted"] : ["Would fix", "Would delete"];
  for (const path of fixed) say(`${fixes} ${path}`);
  for (const path of empty) say(`${deletes} ${path}, which has no runtime code`);
  say(`${fixes} ${fixed.length} of ${count(moduleCount, "ES module")}.`);
  if (typeof cost === "string") say(`The cost of a bare import is not known: ${cost}`);
  else if (cost) {
    const more = " `sideEffects` lets bundlers skip unused files, so run `shakedown size` for the gain on each export.";
    say(
      `A bare import costs ${formatBytes(cost.before)} before, and ${formatBytes(cost.after)} after.${cost.isSkippable ? more : ""}`,
    );
  }
  if (failures.length > 0) return EXIT.failed;
  return isCheck && fixed.length + empty.length > 0 ? EXIT.findings : EXIT.clean;
}
