import { createHook } from "node:async_hooks";
import { createRequire, isBuiltin, Module } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { Script } from "node:vm";
import { RECEIVER, tooLate, type Reply, type Request } from "./protocol";
import { createRealm, OWN_REALM, readLazyGlobals, type Realm } from "./realm";
import { shapeOf } from "./shape";
import { Watch } from "./watch";

// This is the process that runs bundles, one after another, and says what each held and did.

type Loaders = Partial<Record<string, () => unknown>>;

const PARAMETERS = "require, __meta, __filename, __dirname, module";
const PASSED = Symbol.for("shakedown.arguments");

/** The call is inside the script, so that the script's time limit covers it. */
const compile = (head: string, body: string) =>
  new Script(`(${head}(${PARAMETERS}) {${body}\n}).apply(undefined, globalThis[Symbol.for("${PASSED.description}")])`);

/** Promises and ticks end by themselves. A timer, a socket or a process could reach into the next run. */
const SHORT_LIVED = /^(PROMISE|TickObject|Microtask|RANDOMBYTESREQUEST)$/;

class Observer {
  /** What all realms share: Node's own globals and modules. */
  readonly #shared = new Watch();
  readonly #filename = join(process.cwd(), "bundle.js");
  readonly #nodeRequire = createRequire(this.#filename);
  #dependencies: Script | undefined;
  #printed: string[] = [];
  #hasStartedWork = false;
  #fail: (error: unknown) => void = () => {};

  constructor() {
    for (const name of ["stdout", "stderr"] as const) {
      process[name].write = (text: unknown) => {
        const lines = String(text).split("\n").filter(Boolean);
        this.#printed.push(...lines.map((line) => `prints to ${name}: ${line}`));
        return true;
      };
    }
    process.on("uncaughtException", (error) => this.#fail(error));
    readLazyGlobals();
    this.#shared.addWithMembers(globalThis, "globalThis", "");
    this.#shared.add(process.env, "process.env");
  }

  async observe({ code, dependencies, inOwnRealm, seconds }: Request): Promise<Reply> {
    if (dependencies !== undefined) this.#dependencies = compile("function", dependencies);
    [this.#printed, this.#hasStartedWork] = [[], false];
    const own = new Watch();
    const realm = inOwnRealm ? OWN_REALM : createRealm(own, this.#shared);
    const hook = createHook({ init: (_, type) => void (this.#hasStartedWork ||= !SHORT_LIVED.test(type)) }).enable();
    let outcome: readonly [path: string, value: unknown];
    try {
      outcome = await this.#load(code, realm, inOwnRealm ? this.#shared : own, seconds);
      // What loading has queued gets its turn first.
      await new Promise((done, fail) => {
        this.#fail = fail;
        // Our own timer is no work of the bundle's.
        hook.disable();
        setTimeout(done, 1);
        hook.enable();
      });
    } catch (error) {
      const isLate = (error as NodeJS.ErrnoException | undefined)?.code === "ERR_SCRIPT_EXECUTION_TIMEOUT";
      if (isLate) return { lines: [tooLate(seconds)], isSpent: true };
      outcome = ["throws", String(error)];
    } finally {
      hook.disable();
    }
    const shared = this.#shared.changes();
    const lines = shapeOf([outcome, ...own.changes(), ...shared], new Map([...this.#shared.names, ...own.names]));
    return { lines: [...lines, ...this.#printed], isSpent: inOwnRealm || this.#hasStartedWork || shared.length > 0 };
  }

  #load(code: string, realm: Realm, watch: Watch, seconds: number): Promise<[label: string, value: unknown]> {
    const hide = (key: symbol, value: unknown) => {
      Object.defineProperty(realm.global, key, { value, configurable: true });
      watch.accept(realm.global, key);
    };
    const [filename, dirname] = [this.#filename, process.cwd()];
    const run = (script: Script, require: (specifier: string) => unknown, module?: object) => {
      hide(PASSED, [require, { url: pathToFileURL(filename).href, filename, dirname }, filename, dirname, module]);
      return realm.run(script, seconds);
    };
    return new Promise((receive, fail) => {
      this.#fail = fail;
      hide(Symbol.for(RECEIVER), (...given: [string, unknown]) => receive(given));
      const module = { exports: {} as Loaders };
      run(this.#dependencies!, (specifier) => this.#require(specifier), module);
      const require = (specifier: string) =>
        Object.hasOwn(module.exports, specifier) ? module.exports[specifier]!() : this.#require(specifier);
      (run(compile("async function", `"use strict";${code}`), require) as Promise<void>).catch(fail);
    });
  }

  /** Whatever Node loads stays loaded. Its own modules are watched, and anything else ends the process. */
  #require(specifier: string): unknown {
    const loaded: unknown = this.#nodeRequire(specifier);
    if (isBuiltin(specifier)) this.#shared.addWithMembers(loaded as object, specifier, `${specifier}.`);
    else this.#hasStartedWork = true;
    // Node fills this cache at each `require.resolve`, which is no effect of the package's.
    this.#shared.names.delete((Module as unknown as { _pathCache: object })._pathCache);
    return loaded;
  }
}

export function serve(): void {
  const send = process.send!.bind(process);
  const end = process.kill.bind(process, process.platform === "win32" ? process.pid : -process.pid, "SIGKILL");
  // If `verify` itself is killed, nobody else would stop this process and those that it started.
  process.on("disconnect", end);
  process.on("message", (request: Request) => void observer.observe(request).then((reply) => send(reply)));
  const observer = new Observer();
}
