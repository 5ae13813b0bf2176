import { Command, CommanderError, InvalidArgumentError, Option } from "commander";
import { existsSync } from "node:fs";
import { setFlagsFromString } from "node:v8";
import { version } from "../../../package.json";
import { UserError } from "../../commands/errors";
import type { Bundler } from "../../commands/package/bundle";
import type { Resolution } from "../../commands/package/entries";
import type { PackageJob } from "../../commands/package/open";
import { commandSettings, TRUST_LEVELS, type AnnotateOptions } from "../../options";
import { addCallee } from "./callees";
import { printCheck } from "./print/check";
import { printFix } from "./print/fix";
import { printFlags } from "./print/flags";
import { printPlatforms } from "./print/platforms";
import { printSideEffects } from "./print/side-effects";
import { printSizes, printWeight } from "./print/size";
import { printVerify } from "./print/verify";
import { printWhy } from "./print/why";
import { EXIT, warn, withProgress } from "./terminal";

/** The flags of all commands, as Commander gives them. */
interface Flags extends AnnotateOptions {
  resolution?: Resolution;
  bundler: Bundler;
  strict?: boolean;
  json?: boolean;
  outDir?: string;
  dryRun?: boolean;
  check?: boolean;
  dropEmpty?: boolean;
  import?: string[];
  max?: number;
  timeout: number;
  strip?: string;
  why?: string;
  write?: boolean;
}

const PATH = "a package's folder, or one file";
const EXIT_CODES = "\nExit codes: 0 when all is well, 1 when a command has findings, 2 when the job could not be done.";

const resolution = () =>
  new Option("--resolution <kind>", "web prefers the `browser` field and .web.js files")
    .choices(["base", "web"])
    .default("base");

const analysing = (command: Command) =>
  command
    .addOption(new Option("--trust <level>", "what to assume of imports").choices(TRUST_LEVELS).default("source"))
    .option("--keep <callee>", "a call that must always run, as `name` or `module#name`; repeatable", addCallee)
    .option("--pure <callee>", "a call that has no effect, written the same way; repeatable", addCallee);

const onPackage = <Result>(path: string, flags: Flags, run: (job: PackageJob) => Result) =>
  withProgress((progress) =>
    run({ path, resolution: flags.resolution ?? "base", settings: commandSettings(flags), progress }),
  );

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
analysing(program.command("check", { isDefault: !isMistyped }))
  .description("say what a bare import of the package leaves in a bundle, and why")
  .argument("[path]", PATH, ".")
  .addOption(resolution())
  .addOption(new Option("--bundler <name>", "who gives the verdict").choices(["esbuild", "rollup"]).default("esbuild"))
  .option("--strict", "ignore the package's `sideEffects` field")
  .option("--json", "print the findings to stdout as JSON")
  .action(async (path: string, flags: Flags) => {
    const { bundler, strict: isStrict = false, json = false } = flags;
    const { check } = await import("../../commands/check");
    process.exitCode = printCheck(
      await onPackage(path, flags, (job) => check({ ...job, bundler, isStrict, wantsGain: !json })),
      json,
    );
  });

analysing(program.command("fix"))
  .description("annotate and tether built ES modules, so that bundlers can drop what is unused")
  .argument("<paths...>", "files or folders")
  .option("--out-dir <folder>", "write a fixed copy there, and leave the originals alone")
  .option("--dry-run", "say what would change, and write nothing")
  .option("--check", "write nothing, and exit with 1 if a file would change")
  .option("--drop-empty", "delete the modules that have no runtime code, and the lines that load them")
  .action(async (paths: string[], flags: Flags) => {
    const { outDir, dryRun, check = false, dropEmpty: dropsEmpty = false } = flags;
    const job = {
      paths,
      outDir,
      writes: !dryRun && !check,
      dropsEmpty,
      wantsCost: !check,
      settings: commandSettings(flags),
    };
    const { fix } = await import("../../commands/fix");
    process.exitCode = printFix(await withProgress((progress) => fix({ ...job, progress })), job, check);
  });

analysing(program.command("size"))
  .description("show what each export costs an application, today and after `fix`")
  .argument("[path]", PATH, ".")
  .addOption(resolution())
  .option("--import <names>", "weigh these exports together, as `a,b`", (names) =>
    names.split(",").map((name) => name.trim()),
  )
  .option("--max <bytes>", "exit with 1 if they weigh more than this, minified and gzipped", wholeNumber)
  .option("--json", "print the sizes as JSON")
  .action(async (path: string, flags: Flags) => {
    const { import: names, max, json = false } = flags;
    const { sizeOfEach, sizeTogether } = await import("../../commands/size");
    process.exitCode =
      (names ?? max !== undefined)
        ? printWeight(
            await onPackage(path, flags, (job) => sizeTogether(job, names)),
            names?.join(", ") ?? "All exports",
            max,
            json,
          )
        : printSizes(await onPackage(path, flags, sizeOfEach), json);
  });

analysing(program.command("why"))
  .description("say what makes an export heavy, and which statements tie that in")
  .argument("<export>", "the export's name")
  .argument("[path]", PATH, ".")
  .addOption(resolution())
  .action(async (name: string, path: string, flags: Flags) => {
    const { why } = await import("../../commands/why");
    process.exitCode = printWhy(name, await onPackage(path, flags, (job) => why(job, name)));
  });

analysing(program.command("verify"))
  .description("compare each export before and after `fix`, changing no file. This RUNS the package's code")
  .argument("[path]", PATH, ".")
  .addOption(resolution())
  .option("--timeout <seconds>", "how long one export may take to load", wholeNumber, 20)
  .action(async (path: string, flags: Flags) => {
    const { verify } = await import("../../commands/verify");
    process.exitCode = printVerify(await onPackage(path, flags, (job) => verify(job, flags.timeout)));
  });

program
  .command("platforms")
  .description("check the build of every platform at once, and say what each leaves out")
  .argument("<entries...>", "the files that the bundler starts from")
  .option("--strip <file>", "the option `strip`, as JSON or a default export, if it is not in Babel's configuration")
  .option("--why <file or package>", "show the chain of imports that keeps it in each build")
  .option("--json", "print all of it to stdout as JSON")
  .action(async (given: string[], { strip: file, why, json = false }: Flags) => {
    const { findEntries, platforms } = await import("../../commands/platforms");
    const entries = findEntries(given);
    const option = await (await import("./strip-option")).readStripOption(file, entries[0]!);
    process.exitCode = printPlatforms(
      await withProgress((progress) => platforms({ entries, ...option, why, progress })),
      json,
      why,
    );
  });

program
  .command("flags")
  .description("find what looks like a test of the platform or the edition, and suggest the option `strip`")
  .argument("<entries...>", "the files that the bundler starts from")
  .option("--json", "print all of it to stdout as JSON")
  .action(async (given: string[], { json = false }: Flags) => {
    const { findEntries } = await import("../../commands/platforms");
    const { flags } = await import("../../commands/flags");
    process.exitCode = printFlags(await withProgress((progress) => flags(findEntries(given), progress)), json);
  });

analysing(program.command("side-effects"))
  .description("check the `sideEffects` field of package.json, or work one out")
  .argument("[path]", "a package's folder", ".")
  .option("--write", "put it into package.json, and change nothing else there")
  .action(async (path: string, flags: Flags) => {
    const { write = false } = flags;
    const { sideEffects } = await import("../../commands/side-effects");
    process.exitCode = printSideEffects(await onPackage(path, flags, (job) => sideEffects(job, write)), write);
  });

export async function main(): Promise<void> {
  // esbuild's process inherits this. It lives for seconds, so collecting its garbage often only costs time,
  // until it holds this much.
  process.env.GOGC ??= "400";
  process.env.GOMEMLIMIT ??= "200MiB";
  // V8 would let the heap grow to four times what is in use, and one large file's tree is hundreds of megabytes.
  setFlagsFromString("--heap-growing-percent=30");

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
