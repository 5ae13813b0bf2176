import {
  chmodSync,
  chownSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join, relative } from "node:path";
import { setImmediate, setTimeout } from "node:timers/promises";
import { digest } from "../project";
import { splitMapLink } from "../project/source-maps";
import { display, fileError, UserError } from "./errors";
import { isFile } from "./files";
import type { Progress } from "./progress";
import { findMapFile } from "./source-maps";

// No system call replaces two files at once. So a file and its map are both written beside their places, and then renamed,
// the map first. A staged file's name holds a digest of the old code and the new map. If a run is killed between the
// two renames, the next finds just those on the disk, and finishes the job.

export interface NewFile {
  readonly path: string;
  readonly content: string | Buffer;
  /** The file whose mode it takes. */
  readonly like: string;
}

const STAGED = /^\.(.+)\.([\da-f]{16})\.shakedown$/;

export const isStaged = (path: string): boolean => STAGED.test(basename(path));

const textIn = (path: string | undefined) => (path !== undefined && isFile(path) ? readFileSync(path, "utf8") : "");
const sealOf = (oldCode: string, newMap: string) => digest(oldCode, newMap).slice(0, 16);

/** Writes a file, or a map and then its file. A reader never sees half of one, and a symbolic link stays one. */
export function writeTogether(files: readonly NewFile[]): void {
  const { path } = files.at(-1)!;
  const seal = sealOf(textIn(path), files.length > 1 ? files[0]!.content.toString() : "none");
  const staged = files.map((file) => {
    const target = existsSync(file.path) ? realpathSync(file.path) : file.path;
    return { ...file, target, temporary: join(dirname(target), `.${basename(target)}.${seal}.shakedown`) };
  });
  try {
    for (const { path: own, target, temporary, content, like } of staged) {
      const { mode, uid, gid } = statSync(like);
      if (own === like && !(mode & 0o200)) {
        throw new UserError(`${display(own)}: it is read-only. Make it writable, or write a copy.`);
      }
      mkdirSync(dirname(target), { recursive: true });
      writeFileSync(temporary, content);
      const made = statSync(temporary);
      if (own === like && (made.uid !== uid || made.gid !== gid)) chownSync(temporary, uid, gid);
      chmodSync(temporary, mode);
    }
    for (const { target, temporary } of staged) renameSync(temporary, target);
  } catch (error) {
    for (const { temporary } of staged) if (existsSync(temporary)) rmSync(temporary);
    throw error instanceof UserError ? error : fileError("write", path, error);
  }
}

/** Finishes or clears away what a run that was killed has left in these folders. */
export function recover(folders: Iterable<string>): void {
  for (const folder of folders) {
    for (const name of existsSync(folder) && !isFile(folder) ? readdirSync(folder).filter(isStaged) : []) {
      const [, own, seal] = STAGED.exec(name)!;
      const [temporary, path] = [join(folder, name), join(folder, own!)];
      const code = textIn(path);
      const map = findMapFile(path, splitMapLink(code).link);
      if (map !== undefined && seal === sealOf(code, textIn(map))) renameSync(temporary, path);
      else rmSync(temporary);
    }
  }
}

/** Runs a job that writes to its end, even if Ctrl-C is pressed. */
export async function withoutInterruption(job: () => void): Promise<void> {
  const signals = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
  let received: NodeJS.Signals | undefined;
  const note = (signal: NodeJS.Signals) => void (received = signal);
  for (const signal of signals) process.on(signal, note);
  try {
    job();
  } finally {
    // Signals are delivered in the turn of the event loop between these two.
    await setImmediate().then(() => setImmediate());
    for (const signal of signals) process.off(signal, note);
    if (received) process.kill(process.pid, received);
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

/**
 * Lets one run at a time work on a package. Each puts up a file with its process id, and goes ahead if it sees no other.
 * So one that was killed leaves nothing that two others could race to clear.
 */
export async function withLock<Result>(root: string, progress: Progress, job: () => Promise<Result>): Promise<Result> {
  const prefix = `shakedown-${digest(root).slice(0, 16)}-`;
  const own = join(tmpdir(), prefix + process.pid);
  const isRival = (pid: number) => pid !== process.pid && isRunning(pid);
  for (let tries = 0; ; tries++) {
    writeFileSync(own, "");
    const rival = readdirSync(tmpdir()).find(
      (name) => name.startsWith(prefix) && isRival(Number(name.slice(prefix.length))),
    );
    if (!rival) return job().finally(() => rmSync(own, { force: true }));
    rmSync(own);
    if (tries === 10) {
      progress.note(
        `Waiting for another run of fix in ${display(root)}. If there is none, delete ${join(tmpdir(), rival)}.`,
      );
    }
    await setTimeout(50 + Math.random() * 100);
  }
}

export function writeLink(path: string, target: string): void {
  try {
    mkdirSync(dirname(path), { recursive: true });
    rmSync(path, { force: true });
    symlinkSync(relative(dirname(path), target), path);
  } catch (error) {
    throw fileError("write", path, error);
  }
}

export function deleteFile(path: string): void {
  try {
    rmSync(path, { force: true });
  } catch (error) {
    throw fileError("write", path, error);
  }
}
