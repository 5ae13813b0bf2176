import { codeFrameColumns } from "@babel/code-frame";
import type { Excerpt, Place } from "../places";
import { count, formatBytes, plain, type Paint } from "../terminal";
import type { Finding } from "./findings";

const WIDEST_LINE = 140;
const LONGEST_CHAIN = 8;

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
  const verdict = kind === "harmless" ? paint("yellow", "harmless") : paint("red", "real effect");
  const consequence = isHidden
    ? "is lost, because `sideEffects` says that there is none"
    : `stays in every bundle (${formatBytes(bytes)})`;
  const cause = chain.at(-1);
  const details = [...frame(place), ...formatChain(chain), ...(cause ? frame(cause.place) : []), paint("dim", remedy)];
  return [
    `${paint("bold", spell(place))}  ${verdict}, ${consequence}: ${plain(reason)}`,
    ...details.map((line) => `  ${line}`),
  ].join("\n");
}

export function formatFindings(findings: readonly Finding[], paint: Paint): string {
  const harmless = findings.filter(({ kind }) => kind === "harmless").length;
  const effects = count(findings.length - harmless, "real effect");
  const summary =
    harmless > 0
      ? `${effects}, and ${count(harmless, "harmless statement")} that \`shakedown fix\` would free.`
      : `${effects}.`;
  return `${[...findings.map((finding) => formatFinding(finding, paint)), summary].join("\n\n")}\n`;
}

const placeAsJson = ({ file, line, column }: Place): Place => ({ file, line, column });

export function findingAsJson({ place, kind, code, reason, remedy, bytes, isHidden, chain }: Finding): object {
  const steps = chain.map((step) => ({ ...placeAsJson(step.place), function: step.within ?? null }));
  return { ...placeAsJson(place), kind, code, reason, remedy, bytes, hiddenBySideEffects: isHidden, chain: steps };
}
