import { styleText } from "node:util";
import type { Progress } from "../../commands/progress";

type Stream = NodeJS.WriteStream;

function hasColour(stream: Stream): boolean {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  return !NO_COLOR && (FORCE_COLOR ? FORCE_COLOR !== "0" : stream.isTTY && TERM !== "dumb");
}

export type Paint = (style: "bold" | "dim" | "red" | "green" | "yellow", text: string) => string;

export const painter =
  (stream: Stream): Paint =>
  (style, text) =>
    hasColour(stream) ? styleText(style, text, { validateStream: false }) : text;

/** The user's text stays text: a control character in a name or a source line must not steer the terminal. */
export const plain = (text: string): string => text.replace(/(?![\n\t])[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, "\ufffd");

export const formatBytes = (bytes: number): string => (bytes < 1000 ? `${bytes} B` : `${(bytes / 1000).toFixed(1)} kB`);

export const count = (amount: number, noun: string): string => `${amount} ${noun}${amount === 1 ? "" : "s"}`;

export const say = (message: string): void => void process.stdout.write(`${plain(message)}\n`);
export const warn = (message: string): void => void process.stderr.write(`${plain(message)}\n`);

export const printJson = (data: object): void => void process.stdout.write(`${JSON.stringify(data, null, 2)}\n`);

export const EXIT = { clean: 0, findings: 1, failed: 2 } as const;

/** Since the process began. */
const PATIENCE_MS = 1000;

/** Runs a command with a line on the terminal that shows how far it has got. */
export async function withProgress<Result>(run: (progress: Progress) => Result): Promise<Awaited<Result>> {
  let shownAt: number | undefined;
  const clear = () => shownAt !== undefined && process.stderr.write("\r\x1b[K");
  const show: Progress["show"] = (activity, done, total) => {
    const now = performance.now();
    if (!process.stderr.isTTY || now < PATIENCE_MS || now - (shownAt ?? 0) < 50) return;
    shownAt = now;
    process.stderr.write(`\r\x1b[K${activity} ${done === total ? done : `${done}/${total}`}`);
  };
  try {
    return await run({ show, note: (message) => (clear(), warn(message)) });
  } finally {
    clear();
  }
}
