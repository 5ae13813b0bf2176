#!/usr/bin/env node
import { Command, CommanderError, Option } from "commander";
import { existsSync } from "node:fs";
import { version } from "../../package.json";
import { TRUST_LEVELS } from "../options";
import { addCallee } from "./callees";
import type { CheckOptions } from "./check";
import { EXIT, UserError } from "./errors";
import type { FixOptions } from "./fix";
import type { SideEffectsOptions } from "./side-effects";
import type { SizeOptions } from "./size";
import { warn } from "./terminal";

const PATH = "a package's folder, or one file";
const EXIT_CODES =
  "\nExit codes: 0 when all is well, 1 when `check` or `side-effects` has findings, 2 when the job could not be done.";

const resolution = () =>
  new Option("--resolution <kind>", "web prefers the `browser` field and .web.js files")
    .choices(["base", "web"])
    .default("base");

// `shakedown dist` checks a folder. With no default command, Commander answers `shakedown szie` with the nearest.
const [first = "-"] = process.argv.slice(2);
const isMistyped = /^[a-z][\w-]*$/i.test(first) && !existsSync(first);

const program = new Command("shakedown")
  .description("Finds what blocks tree shaking in a package, and frees what is harmless.")
  .version(version)
  .addHelpText("afterAll", EXIT_CODES)
  .configureOutput({
    outputError: (message) =>
      warn(message.trimEnd().replace(/unknown command .*/, "$&, and there is no such file or folder")),
  })
  .showHelpAfterError("Run `shakedown --help` to see what it takes.")
  .exitOverride();

// Each command loads its own code, so that `--help` need not wait for Babel.
program
  .command("check", { isDefault: !isMistyped })
  .description("say what a bare import of the package leaves in a bundle, and why")
  .argument("[path]", PATH, ".")
  .addOption(resolution())
  .addOption(new Option("--bundler <name>", "who gives the verdict").choices(["esbuild", "rollup"]).default("esbuild"))
  .option("--strict", "ignore the package's `sideEffects` field")
  .option("--json", "print the findings to stdout as JSON")
  .action(async (path: string, options: CheckOptions) => {
    process.exitCode = await (await import("./check")).check(path, options);
  });

program
  .command("fix")
  .description("annotate and tether built ES modules, so that bundlers can drop what is unused")
  .argument("<paths...>", "files or folders")
  .option("--out-dir <folder>", "write a fixed copy there, and leave the originals alone")
  .option("--dry-run", "say what would change, and write nothing")
  .addOption(new Option("--trust <level>", "what to assume of imports").choices(TRUST_LEVELS).default("source"))
  .option("--keep <callee>", "a call that must always run, as `name` or `module#name`; repeatable", addCallee)
  .option("--pure <callee>", "a call that has no effect, written the same way; repeatable", addCallee)
  .action(async (paths: string[], options: FixOptions) => {
    process.exitCode = await (await import("./fix")).fix(paths, options);
  });

program
  .command("size")
  .description("show what each export costs an application, today and after `fix`")
  .argument("[path]", PATH, ".")
  .addOption(resolution())
  .option("--json", "print the sizes as JSON")
  .action(async (path: string, options: SizeOptions) => {
    process.exitCode = await (await import("./size")).size(path, options);
  });

program
  .command("side-effects")
  .description("work out the true `sideEffects` field of package.json")
  .argument("[path]", "a package's folder", ".")
  .option("--write", "put it into package.json, and change nothing else there")
  .action(async (path: string, options: SideEffectsOptions) => {
    process.exitCode = await (await import("./side-effects")).sideEffects(path, options);
  });

// esbuild's process inherits this. It lives for seconds, so collecting its garbage often only costs time.
process.env.GOGC ??= "400";

// `shakedown size | head` closes the pipe early, which is no fault.
for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE") throw error;
  });
}

try {
  await program.parseAsync();
} catch (error) {
  const isCommander = error instanceof CommanderError;
  if (error instanceof UserError) warn(error.message);
  else if (!isCommander) warn(`shakedown has hit a bug of its own. Please report it.\n${(error as Error).stack}`);
  process.exitCode = isCommander && error.exitCode === 0 ? EXIT.clean : EXIT.failed;
}
