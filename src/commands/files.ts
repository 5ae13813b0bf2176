import { isUtf8 } from "node:buffer";
import { existsSync, readFileSync, statSync } from "node:fs";
import { display, fileError, UserError } from "./errors";

export const BYTE_ORDER_MARK = "\ufeff";

export const isFile = (path: string): boolean => existsSync(path) && statSync(path).isFile();

export function readBytes(path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    throw fileError("read", path, error);
  }
}

/** The one place where text is decoded. Anything but UTF-8 is refused, since a guess could corrupt it. */
export function readText(path: string): { text: string; hasByteOrderMark: boolean } {
  const bytes = readBytes(path);
  const problem = encodingProblem(bytes);
  if (problem) throw new UserError(`${display(path)}${problem}. Save it as UTF-8.`);
  const text = bytes.toString();
  const hasByteOrderMark = text.startsWith(BYTE_ORDER_MARK);
  return { text: hasByteOrderMark ? text.slice(1) : text, hasByteOrderMark };
}

function encodingProblem(bytes: Buffer): string | undefined {
  const start = bytes.subarray(0, 4).toString("hex");
  if (/^(fffe0000|0000feff)/.test(start)) return ": its encoding is UTF-32";
  if (/^(fffe|feff)/.test(start)) return ": its encoding is UTF-16";
  if (bytes.subarray(0, 2).includes(0)) return ": its encoding looks like UTF-16 or UTF-32";
  if (isUtf8(bytes)) return undefined;
  const line =
    bytes
      .toString("latin1")
      .split("\n")
      .findIndex((text) => !isUtf8(Buffer.from(text, "latin1"))) + 1;
  return `:${line}: its encoding is not UTF-8, and may be a code page such as Windows-1252`;
}

export function parseJson(text: string, path: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new UserError(`${display(path)}: it is not valid JSON (${(error as Error).message}).`);
  }
}
