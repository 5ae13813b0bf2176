import { codeFrameColumns } from "@babel/code-frame";
import type { CheckResult } from "../../../commands/check";
import type { Finding, ReachedFinding } from "../../../commands/check/findings";
import type { Excerpt, Place } from "../../../commands/places";
import { count, EXIT, formatBytes, painter, plain, printJson, say, type Paint } from "../terminal";

const WIDEST_LINE = 140;
const LONGEST_CHAIN = 8;
const MOST_ENTRIES = 5;
const MOST_FINDINGS_OF_AN_ENTRY = 10;
const MOST_FINDINGS = 20;

const spell = ({ file, line, column }: Place) => plain(`${file}:${line}:${column}`);

function frame({ lines, line, column }: Excerpt): string[] {
  const text = lines?.[line - 1];
  if (text === undefined) return [];
  // A minified file is one long line.
  const start = text.length > WIDEST_LINE ? Math.max(0, column - 1 - WIDEST_LINE / 4) : 0;
  const shown = plain(text.slice(start, start + WIDEST_LINE));
  // The types lack `startLine`.
  const options = { startLine: line } as object;
  return codeFrameColumns(shown, { start: { line, column: column - start } }, options).split("\n");
}

/** The calls down to the cause. The middle of a long chain is left out. */
function formatChain(chain: Finding["chain"]): string[] {
  const steps = chain.map(({ place, within }, at) => {
    const link = at === chain.length - 1 ? "because of" : "through";
    return `${link} ${spell(place)}${within ? `, in ${plain(within)}` : ""}`;
  });
  const surplus = steps.length - LONGEST_CHAIN;
  return surplus > 0 ? steps.toSpliced(LONGEST_CHAIN / 2, surplus, `through ${count(surplus, "more call")}`) : steps;
}

function formatFinding({ place, kind, reason, remedy, bytes, isHidden, chain }: Finding, paint: Paint): string {
  const verdict = kind === "effect" ? paint("red", "real effect") : paint("yellow", kind);
  const consequence = isHidden
    ? "is lost, because `sideEffects` says that there is none"
    : `stays in the bundle (${formatBytes(bytes)})`;
  const cause = chain.at(-1);
  const details = [...frame(place), ...formatChain(chain), ...(cause ? frame(cause.place) : []), paint("dim", remedy)];
  return [
    `${paint("bold", spell(place))}  ${verdict}, ${consequence}: ${plain(reason)}`,
    ...details.map((line) => `  ${line}`),
  ].join("\n");
}

/** The findings come largest first, and so do the entries. */
function formatGroups(findings: readonly ReachedFinding[], paint: Paint): string[] {
  const groups = new Map<string, ReachedFinding[]>();
  for (const finding of findings) {
    const entry = finding.entries[0]!;
    if (!groups.has(entry)) groups.set(entry, []);
    groups.get(entry)!.push(finding);
  }

  const blocks: string[] = [];
  const folded: ReachedFinding[] = [];
  let room = MOST_FINDINGS;
  [...groups].forEach(([entry, group], at) => {
    const share = Math.min(MOST_FINDINGS_OF_AN_ENTRY, Math.max(room, 1));
    const shown = at < MOST_ENTRIES ? group.slice(0, share) : [];
    room -= shown.length;
    folded.push(...group.slice(shown.length));
    if (shown.length === 0) return;
    const others = new Set(group.flatMap(({ entries }) => entries)).size - 1;
    const name = entry === "." ? "The main entry" : `import ${plain(JSON.stringify(entry))}`;
    const shared = others > 0 ? `, of which ${others} other ${others === 1 ? "entry loads" : "entries load"} some` : "";
    blocks.push(
      paint("bold", `${name}: ${count(group.length, "finding")}${shared}`),
      ...shown.map((finding) => formatFinding(finding, paint)),
    );
  });
  if (folded.length === 0) return blocks;
  const entries = [...new Set(folded.map(({ entries: [entry] }) => plain(entry!)))];
  const names = entries.slice(0, 3).join(", ") + (entries.length > 3 ? ` and ${entries.length - 3} more` : "");
  return [...blocks, `Not shown: ${count(folded.length, "finding")} in ${names}. \`--json\` lists them all.`];
}

function formatFindings(findings: readonly ReachedFinding[], paint: Paint): string {
  const [effects, doubts, harmless] = (["effect", "doubt", "harmless"] as const).map(
    (each) => findings.filter(({ kind }) => kind === each).length,
  ) as [number, number, number];
  const freed = findings.filter(({ code }) => code === "unannotated").length;
  const fate = freed === harmless ? " that `shakedown fix` would free" : `, of which \`fix\` would free ${freed}`;
  const parts = [
    effects > 0 && count(effects, "real effect"),
    doubts > 0 && count(doubts, "doubt"),
    harmless > 0 && count(harmless, "harmless statement") + fate,
  ];
  const summary = `${parts.filter(Boolean).join(", and ")}.`;
  return `${[...formatGroups(findings, paint), summary].join("\n\n")}\n`;
}

const placeAsJson = ({ file, line, column }: Place): Place => ({ file, line, column });

function findingAsJson({ place, kind, code, reason, remedy, bytes, isHidden, chain, entries }: ReachedFinding): object {
  const steps = chain.map((step) => ({ ...placeAsJson(step.place), function: step.within ?? null }));
  const hiddenBySideEffects = isHidden;
  return { ...placeAsJson(place), kind, code, reason, remedy, bytes, hiddenBySideEffects, chain: steps, entries };
}

export function printCheck({ entries, findings, gain }: CheckResult, asJson: boolean): number {
  const clean = findings.length === 0;
  if (asJson) printJson({ clean, entries, findings: findings.map(findingAsJson) });
  else if (!clean) process.stderr.write(formatFindings(findings, painter(process.stderr)));
  else if (process.stdout.isTTY) {
    const files = count(new Set(entries.map(({ file }) => file)).size, "entry file");
    process.stdout.write(
      `${painter(process.stdout)("green", "Tree-shakable:")} a bare import leaves nothing behind (${files}).\n`,
    );
  }
  if (gain) {
    const change = `from ${formatBytes(gain.before)} to ${formatBytes(gain.after)}`;
    say(`\`shakedown fix\` would take an import of ${gain.name} ${change}. \`shakedown size\` shows every export.`);
  }
  return clean ? EXIT.clean : EXIT.findings;
}
