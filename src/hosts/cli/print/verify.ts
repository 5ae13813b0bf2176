import type { VerifyResult } from "../../../commands/verify";
import { count, EXIT, say, warn } from "../terminal";

const describe = ([name, difference]: readonly [string, string]) => `${name} differs after fix.\n${difference}`;

export function printVerify({ exportCount, changedFileCount, faults, excused, unloadable }: VerifyResult): number {
  faults.map(describe).forEach(warn);
  if (excused[0]) {
    warn(
      `The package's own /*#__PURE__*/ comments let ${count(excused.length, "export")} lose an effect, which is not counted as a fault. ${describe(excused[0])}`,
    );
  }
  if (unloadable[0]) {
    warn(
      `${count(unloadable.length, "export")} cannot be loaded in Node, before fix or after. ${unloadable[0].join(" ")}`,
    );
  }
  const same = exportCount - faults.length - excused.length - unloadable.length;
  say(
    `${same} of ${count(exportCount, "export")} load the same after fix, which changes ${count(changedFileCount, "file")}.`,
  );
  if (faults.length === 0) return EXIT.clean;
  warn("Check your --pure and --trust flags. If you gave none, this is a fault of shakedown's: please report it.");
  return EXIT.findings;
}
