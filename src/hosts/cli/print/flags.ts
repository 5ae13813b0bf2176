import type { FlagsResult } from "../../../commands/flags";
import { count, EXIT, formatBytes, printJson, say } from "../terminal";
import { firstOf, warnNotFollowed } from "./platforms";

export function printFlags(result: FlagsResult, asJson: boolean): number {
  const { flags, strip, notFollowed } = result;
  if (asJson) return (printJson(result), EXIT.clean);
  warnNotFollowed(notFollowed);
  const rows = flags.map(({ flag, uses, guards, sign, values }) => {
    const compared = values.length > 0 ? `, compared with ${values.map((it) => JSON.stringify(it)).join(", ")}` : "";
    return `${formatBytes(guards).padStart(11)}  ${count(uses, "use").padStart(9)}  ${flag}  (${sign}${compared})`;
  });
  say(
    rows.length > 0
      ? ["These look like tests of the platform or the edition, by the source that they guard:", ...firstOf(rows)].join(
          "\n",
        )
      : "Nothing that these entries import looks like a test of the platform or the edition.",
  );
  if (strip) {
    say("\nThe platforms and values below are guessed from the names. Check them, then run `shakedown platforms`.\n");
    say(
      `strip: ${JSON.stringify(strip, null, 2).replace(/\[[^\]]*\]/, (list) => list.replace(/\n */g, "").replaceAll(",", ", "))}`,
    );
  }
  return EXIT.clean;
}
