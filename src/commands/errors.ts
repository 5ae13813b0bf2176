import { join, relative } from "node:path";

/** A mistake in the user's input. Its message says what to do, so it is shown with no stack trace. */
export class UserError extends Error {}

/** A path as the user would type it here. */
export const display = (path: string): string => relative(process.cwd(), path).replaceAll("\\", "/") || ".";

const FILE_PROBLEMS: Partial<Record<string, string>> = {
  EACCES: "permission is denied",
  EEXIST: "a file is in the way",
  EISDIR: "it is a folder",
  ENOENT: "it does not exist",
  ENOSPC: "the disk is full",
  ENOTDIR: "a part of the path is not a folder",
  EPERM: "it belongs to another user",
  EROFS: "the file system is read-only",
};

export function fileError(action: "read" | "write", path: string, error: unknown): UserError {
  const { code = "", message } = error as NodeJS.ErrnoException;
  return new UserError(`${display(path)}: cannot ${action} it, because ${FILE_PROBLEMS[code] ?? message}.`);
}

export function syntaxError(
  path: string,
  { line, column }: { line: number; column: number },
  problem: string,
): UserError {
  const remedy = "Correct the syntax, or point at files that are compiled to standard JavaScript.";
  return new UserError(`${display(path)}:${line}:${column + 1}: ${problem}. ${remedy}`);
}

export function notBuilt(root: string, field: string, target: string): UserError {
  return new UserError(
    `${display(join(root, "package.json"))}: \`${field}\` names ${target}, which does not exist. Build the package first.`,
  );
}
