import { fork, type ChildProcess } from "node:child_process";
import { createRequire } from "node:module";
import { RECEIVER, tooLate, type Reply, type Request } from "./protocol";

/** A consumer that shows an export to the observer. */
export const probeOf = (file: string, name: string, label: string): string =>
  `import { ${JSON.stringify(name)} as value } from ${JSON.stringify(file)}; globalThis[Symbol.for("${RECEIVER}")](${JSON.stringify(label)}, value);`;

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** The time that a process gets to start, and to describe what it saw, beside the time for loading. */
const GRACE_MS = 1000;

/** Runs bundles in other processes. One process runs many, each in a new realm, until one leaves a trace in it. */
export class Runner {
  readonly #started = new Set<ChildProcess>();
  readonly #idle: ChildProcess[] = [];

  constructor(
    private readonly root: string,
    private readonly dependencies: string,
    private readonly seconds: number,
  ) {
    for (const signal of SIGNALS) process.once(signal, this.#onSignal);
  }

  /** Gives lines of "what: how it is", the export or what was thrown first. */
  async run(code: string, inOwnRealm: boolean): Promise<string[]> {
    const { seconds } = this;
    const used = this.#idle.pop();
    const child = used ?? this.#start();
    let timer: NodeJS.Timeout | undefined;
    const { lines, isSpent } = await new Promise<Reply>((resolve) => {
      const fail = (line: string) => resolve({ lines: [line], isSpent: true });
      timer = setTimeout(fail, seconds * 1000 + GRACE_MS, tooLate(seconds));
      child.removeAllListeners("exit").removeAllListeners("message");
      child.on("exit", (status, signal) => fail(`throws: the process exited with ${status ?? signal}`));
      // The package's own code may call `process.send` too.
      child.on("message", (reply: Partial<Reply> | null) => reply?.lines && resolve(reply as Reply));
      const request: Request = { code, dependencies: used ? undefined : this.dependencies, inOwnRealm, seconds };
      child.send(request, () => {});
    });
    clearTimeout(timer);
    if (isSpent) this.#stop(child);
    else this.#idle.push(child);
    return lines;
  }

  close(): void {
    for (const signal of SIGNALS) process.off(signal, this.#onSignal);
    for (const child of this.#started) this.#stop(child);
  }

  readonly #onSignal = (signal: NodeJS.Signals) => {
    this.close();
    process.kill(process.pid, signal);
  };

  /** Each leads a group of its own, so that what the package starts can be stopped with it. */
  #start(): ChildProcess {
    const child = fork(createRequire(import.meta.url).resolve("./observer.cjs"), {
      cwd: this.root,
      env: { ...process.env, NODE_ENV: "production" },
      execArgv: ["--no-warnings"],
      stdio: ["ignore", "ignore", "ignore", "ipc"],
      serialization: "advanced",
      detached: process.platform !== "win32",
    });
    this.#started.add(child);
    return child;
  }

  #stop(child: ChildProcess): void {
    this.#started.delete(child);
    try {
      process.kill(-child.pid!, "SIGKILL");
    } catch {
      // The group has ended already, or this is Windows, which has none.
      child.kill("SIGKILL");
    }
  }
}
