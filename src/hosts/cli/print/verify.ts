import type { VerifyResult } from "../../../commands/verify";
import { count, EXIT, say, warn } from "../terminal";

const describe = ([name, difference]: readonly [string, string]) => `${name} differs after fix.\n${difference}`;

export function printVerify(result: VerifyResult): number {
  const { exportCount, changedFileCount, identicalCount, faults, excused, unloadable } = result;
  const runCount = exportCount - identicalCount;
  if (runCount === 0) {
    say(
      changedFileCount === 0
        ? "Nothing was run, because fix would change no file. If the files have been fixed already, run this on a fresh build."
        : `Nothing was run: fix changes ${count(changedFileCount, "file")}, but the bundle of no export.`,
    );
    return EXIT.clean;
  }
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
  const comparedCount = runCount - unloadable.length;
  const same = comparedCount - faults.length - excused.length;
  say(
    `${same} of ${count(comparedCount, "export")} load the same after fix, which changes ${count(changedFileCount, "file")}.`,
  );
  if (identicalCount > 0) {
    say(`Not run, since fix leaves their bundles as they are: ${count(identicalCount, "more export")}.`);
  }
  if (comparedCount === 0) {
    warn("Nothing that fix changes could be compared. If the error above names a dependency, install it.");
    return EXIT.failed;
  }
  if (faults.length === 0) return EXIT.clean;
  warn("Check your --pure and --trust flags. If you gave none, this is a fault of shakedown's: please report it.");
  return EXIT.findings;
}
