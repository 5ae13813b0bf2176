// Packages as their authors publish them. Each gets `verify`, and a copy of it gets `fix`.
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { resolve } from "node:path";
import { geometricMean, kilobytes, median, percent, sum, table } from "./report.js";

const CLI = resolve(import.meta.dirname, "../dist/cli.cjs");
const INSTALLED = resolve(import.meta.dirname, "published/node_modules");
/** For each package, the names that a typical program imports. */
export const TYPICAL = JSON.parse(readFileSync(new URL("published/typical.json", import.meta.url), "utf8"));

function shakedown(cwd, ...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, ...args], {
    cwd,
    encoding: "utf8",
    maxBuffer: 1e8,
  });
  const isVerdict = args[0] === "verify" && stdout.includes("load the same");
  if (status !== 0 && !isVerdict) throw new Error(`${args[0]} failed in ${cwd}:\n${stderr}`);
  return { status, stdout, stderr };
}

function measure(name) {
  console.error(`Measuring ${name}`);
  const [original, copy] = [`${INSTALLED}/${name}`, resolve("work/published", name)];
  rmSync(copy, { recursive: true, force: true });
  cpSync(original, copy, { recursive: true });
  shakedown(copy, "fix", ".");

  const sizeIn = (folder, ...args) =>
    JSON.parse(shakedown(folder, "size", "--json", "--resolution", "web", ...args).stdout);
  const { exports } = sizeIn(original);
  const [before, after] = [original, copy].map((folder) => sizeIn(folder, "--import", TYPICAL[name]).minified);
  const [wholeBefore, wholeAfter] = [original, copy].map((folder) => sizeIn(folder, "--max", "99999999").minified);
  const mean = (when) => sum(exports.map((row) => row[when].minified)) / exports.length;

  const { status, stdout, stderr } = shakedown(original, "verify", "--resolution", "web");
  if (status !== 0) console.error(stderr);
  const countIn = (text, pattern) => Number(pattern.exec(text)?.[1].replaceAll(",", "") ?? 0);
  const same = countIn(stdout, /([\d,]+) of [\d,]+ export/);
  const all = countIn(stdout, / of ([\d,]+) export/) + countIn(stderr, /([\d,]+) exports? cannot be loaded/);
  return {
    name,
    single: [mean("today"), mean("afterFix")],
    typical: [before, after],
    whole: [wholeBefore, wholeAfter],
    same,
    all,
    differs: status === 1,
  };
}

export function measurePublished(names = Object.keys(TYPICAL)) {
  // So that each copy finds its dependencies.
  cpSync("published/package.json", "work/published/package.json");
  if (!existsSync("work/published/node_modules")) symlinkSync(INSTALLED, "work/published/node_modules", "junction");
  const results = names.map(measure);
  const ratios = (key) => results.map(({ [key]: [before, after] }) => after / before);
  const totals = Object.entries({
    single: "One export",
    typical: "A typical import",
    whole: "All of the main entry",
  }).map(([key, label]) => [
    label,
    ...[geometricMean(ratios(key)), median(ratios(key)), Math.max(...ratios(key))].map(
      (ratio) => `${(ratio * 100).toFixed(1)}%`,
    ),
  ]);
  const rows = results.map(({ name, single, typical, same, all, differs }) => [
    name,
    ...[...single, ...typical].map(kilobytes),
    differs ? "DIFFERS" : all === 0 ? "unchanged" : `${same} of ${all}`,
  ]);
  const differing = results.filter(({ differs }) => differs).length;
  const [same, all] = ["same", "all"].map((key) => sum(results.map((result) => result[key])));
  const text = [
    table(["Bytes that remain after `fix`", "Geometric mean", "Median", "Worst"], totals),
    `\`verify\` finds a difference in ${differing} of the ${results.length} packages. \`fix\` changes the bundles of ${all} exports, and ${percent(same / all)} of those are seen to load the same.`,
    table(["Package's kB", "One export", "after fix", "Typical import", "after fix", "Verified"], rows),
  ].join("\n\n");
  return { text, isBroken: differing > 0 };
}
