import { Command, CommanderError, InvalidArgumentError, Option } from "commander";
import { existsSync } from "node:fs";
import { version } from "../../../package.json";
import { TRUST_LEVELS } from "../../options";
import { addCallee } from "./callees";
import type { CheckOptions } from "./check";
import { EXIT, UserError } from "./errors";
import type { FixOptions } from "./fix";
import type { PlatformsOptions } from "./platforms";
import type { SideEffectsOptions } from "./side-effects";
import type { SizeOptions } from "./size";
import { warn } from "./terminal";
import type { VerifyOptions } from "./verify";
import type { WhyOptions } from "./why";

const PATH = "a package's folder, or one file";
const EXIT_CODES = "\nExit codes: 0 when all is well, 1 when a command has findings, 2 when the job could not be done.";

const resolution = () =>
  new Option("--resolution <kind>", "web prefers the `browser` field and .web.js files")
    .choices(["base", "web"])
    .default("base");

const withFlagsOfFix = (command: Command) =>
  command
    .addOption(new Option("--trust <level>", "what to assume of imports").choices(TRUST_LEVELS).default("source"))
    .option("--keep <callee>", "a call that must always run, as `name` or `module#name`; repeatable", addCallee)
    .option("--pure <callee>", "a call that has no effect, written the same way; repeatable", addCallee);

function wholeNumber(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError("Write a whole number.");
  return Number(text);
}

// `shakedown dist` checks a folder. With no default command, Commander answers `shakedown szie` with the nearest.
const [first = "-"] = process.argv.slice(2);
const isMistyped = /^[a-z][\w-]*$/i.test(first) && !existsSync(first);

const program = new Command("shakedown")
  .description("Frees a library's unused code for tree shaking, and checks an application's platform builds.")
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

withFlagsOfFix(program.command("fix"))
  .description("annotate and tether built ES modules, so that bundlers can drop what is unused")
  .argument("<paths...>", "files or folders")
  .option("--out-dir <folder>", "write a fixed copy there, and leave the originals alone")
  .option("--dry-run", "say what would change, and write nothing")
  .option("--check", "write nothing, and exit with 1 if a file would change")
  .option("--drop-empty", "delete the modules that have no runtime code, and the lines that load them")
  .action(async (paths: string[], options: FixOptions) => {
    process.exitCode = await (await import("./fix")).fix(paths, options);
  });

program
  .command("size")
  .description("show what each export costs an application, today and after `fix`")
  .argument("[path]", PATH, ".")
  .addOption(resolution())
  .option("--import <names>", "weigh these exports together, as `a,b`", (names) =>
    names.split(",").map((name) => name.trim()),
  )
  .option("--max <bytes>", "exit with 1 if they weigh more than this, minified and gzipped", wholeNumber)
  .option("--json", "print the sizes as JSON")
  .action(async (path: string, options: SizeOptions) => {
    process.exitCode = await (await import("./size")).size(path, options);
  });

program
  .command("why")
  .description("say what makes an export heavy, and which statements tie that in")
  .argument("<export>", "the export's name")
  .argument("[path]", PATH, ".")
  .addOption(resolution())
  .action(async (name: string, path: string, options: WhyOptions) => {
    process.exitCode = await (await import("./why")).why(name, path, options);
  });

withFlagsOfFix(program.command("verify"))
  .description("compare each export before and after `fix`, changing no file. This RUNS the package's code")
  .argument("[path]", PATH, ".")
  .addOption(resolution())
  .option("--timeout <seconds>", "how long one export may take to load", wholeNumber, 20)
  .action(async (path: string, options: VerifyOptions) => {
    process.exitCode = await (await import("./verify")).verify(path, options);
  });

program
  .command("platforms")
  .description("check the build of every platform at once, and say what each leaves out")
  .argument("<entries...>", "the files that the bundler starts from")
  .option("--strip <file>", "the option `strip`, as JSON or a default export, if it is not in Babel's configuration")
  .option("--json", "print all of it to stdout as JSON")
  .action(async (entries: string[], options: PlatformsOptions) => {
    process.exitCode = await (await import("./platforms")).platforms(entries, options);
  });

program
  .command("side-effects")
  .description("work out the true `sideEffects` field of package.json")
  .argument("[path]", "a package's folder", ".")
  .option("--write", "put it into package.json, and change nothing else there")
  .action(async (path: string, options: SideEffectsOptions) => {
    process.exitCode = await (await import("./side-effects")).sideEffects(path, options);
  });

export async function main(): Promise<void> {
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
}
