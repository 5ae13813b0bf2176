import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { inFolder } from "./bundlers";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

export const readText = (...path) => readFileSync(join(...path), "utf8");

/** A user's project, in which the built package and all of our tools are installed. */
export const inProject = (files, run) =>
  inFolder({ "package.json": { type: "module" }, ...files }, (folder) => {
    const link = (target, name) => symlinkSync(target, join(folder, "node_modules", name), "junction");
    mkdirSync(join(folder, "node_modules"), { recursive: true });
    for (const name of readdirSync(join(ROOT, "node_modules"))) {
      if (!name.startsWith(".")) link(join(ROOT, "node_modules", name), name);
    }
    link(ROOT, "babel-plugin-shakedown");
    return run(folder);
  });

export function run(cwd, command, args, options) {
  const env = { ...process.env, NODE_ENV: "production", NO_COLOR: "1", ...options?.env };
  const { status, stdout, stderr } = spawnSync(command, args, { cwd, encoding: "utf8", ...options, env });
  return { status, stdout, stderr };
}

/** Runs a command that must succeed, and returns what it printed. */
export function output(cwd, command, args, options) {
  const { status, stdout, stderr } = run(cwd, command, args, options);
  if (status !== 0) throw new Error(`${command} ${args.join(" ")} gave ${status}:\n${stdout}${stderr}`);
  return stdout;
}

export const node = (cwd, ...args) => output(cwd, process.execPath, args);

export const CLI = join(ROOT, "dist/cli.cjs");
export const shakedown = (cwd, ...args) => run(cwd, process.execPath, [CLI, ...args]);
