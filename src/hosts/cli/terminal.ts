import { styleText } from "node:util";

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

/** Since the process began. */
const PATIENCE_MS = 1000;

/** A line on the terminal that shows how far long work has got. */
export class Progress {
  #isShown = false;

  show(activity: string, done: number, total: number): void {
    if (performance.now() >= PATIENCE_MS) this.announce(`${activity} ${done}/${total}`);
  }

  /** For work that cannot be counted, or that gives no chance to speak once it has begun. */
  announce(activity: string): void {
    if (!process.stderr.isTTY) return;
    this.#isShown = true;
    process.stderr.write(`\r\x1b[K${activity}`);
  }

  clear(): void {
    if (this.#isShown) process.stderr.write("\r\x1b[K");
    this.#isShown = false;
  }
}
