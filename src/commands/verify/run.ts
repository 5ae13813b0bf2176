import { spawn } from "node:child_process";
import { createRequire } from "node:module";
import type { Readable } from "node:stream";
import { text } from "node:stream/consumers";

/** A consumer that shows an export to the observer. */
export const probeOf = (file: string, name: string, label: string): string =>
  `import { ${JSON.stringify(name)} as value } from ${JSON.stringify(file)}; globalThis[Symbol.for("shakedown")](${JSON.stringify(label)}, value);`;

/** Runs a bundle in a process of its own. Gives lines of "what: how it is", the export or what was thrown first. */
export async function observe(code: string, root: string, seconds: number): Promise<string[]> {
  const observer = createRequire(import.meta.url).resolve("./observer.cjs");
  const child = spawn(process.execPath, ["--no-warnings", "--require", observer, "--input-type=module"], {
    cwd: root,
    env: { ...process.env, NODE_ENV: "production" },
    stdio: ["pipe", "pipe", "pipe", "pipe"],
    timeout: seconds * 1000,
    killSignal: "SIGKILL",
  });
  const ended = new Promise<string>((resolve) =>
    child.on("exit", (status, signal) =>
      resolve(signal ? `did not finish within ${seconds} s` : `exited with ${status}`),
    ),
  );
  // The process may end before it has read all of its program.
  child.stdin.on("error", () => {}).end(code);
  const [stdout, stderr, report] = await Promise.all(child.stdio.slice(1).map((stream) => text(stream as Readable)));
  const printed = (stream: string, output = "") =>
    output
      .split("\n")
      .filter(Boolean)
      .map((line) => `prints to ${stream}: ${line}`);
  const shape = report?.endsWith("]") ? (JSON.parse(report) as string[]) : [`throws: the process ${await ended}`];
  return [...shape, ...printed("stdout", stdout), ...printed("stderr", stderr)];
}
