import { reasonFor } from "../../analysis/effects";
import { mainCause } from "../../report";
import { DEFAULT_EXPORT } from "../../syntax";
import { EXIT } from "./errors";
import { bundleWithEsbuild } from "./package/bundle";
import { findTarget, type Resolution } from "./package/entries";
import { consumerOf, findExport, listExports } from "./package/exports";
import { openPackage } from "./package/open";
import { PackageUnits, type PackageUnit } from "./package/units";
import { Places } from "./places";
import { formatBytes, Progress, say } from "./terminal";

export interface WhyOptions {
  readonly resolution: Resolution;
}

const MOST_SHOWN = 5;
const LONGEST_EXCERPT = 70;

/** Says what makes an export heavy: the largest things that it pulls in, and the statements that tie each in. */
export async function why(name: string, path: string, { resolution }: WhyOptions): Promise<number> {
  const opened = await openPackage(findTarget(path, resolution), resolution);
  const wanted = findExport(await listExports(opened), name);
  const [bundle] = await bundleWithEsbuild({ graph: opened.graph, isStrict: false }, [consumerOf([wanted])], true);
  const progress = new Progress();
  const units = new PackageUnits(opened.graph, progress);
  const sizes = units.leftIn(bundle!);
  const own = units.ofExport(wanted.file, name);
  const effects = [...sizes.keys()].filter(({ fact }) => fact.causes.length > 0);
  const users = findUsers([own, effects], units);
  progress.clear();

  const sizeOf = (unit: PackageUnit) => sizes.get(unit) ?? 0;
  const total = Buffer.byteLength(bundle!.code);
  const freed = [...sizes].reduce((sum, [unit, bytes]) => sum + (users.has(unit) ? 0 : bytes), 0);
  say(`${name} costs ${formatBytes(total)} minified, without its dependencies.`);
  if (freed > 0) say(`Nothing ties in about ${formatBytes(freed)} of that, which \`shakedown fix\` would free.`);

  const places = new Places();
  const describe = (unit: PackageUnit) => {
    const { file, line, column, lines } = places.ofUnit(unit.file.module, unit.fact.unit);
    const text = lines?.[line - 1]?.slice(column - 1) ?? "";
    const effect =
      !own.includes(unit) && !users.get(unit)
        ? `\n      is in every bundle, because ${reasonFor(mainCause(unit.fact.causes))}`
        : "";
    return `${file}:${line}:${column}  ${text.length > LONGEST_EXCERPT ? `${text.slice(0, LONGEST_EXCERPT)}…` : text}${effect}`;
  };
  const largest = [...users.keys()]
    .filter(sizeOf)
    .sort((a, b) => sizeOf(b) - sizeOf(a))
    .slice(0, MOST_SHOWN);
  for (const unit of largest) {
    const chain = [unit];
    for (let user = users.get(unit); user; user = users.get(user)) chain.unshift(user);
    const names = unit.fact.unit.names.map((each) => (each === DEFAULT_EXPORT ? "default" : each));
    say(`\n${formatBytes(sizeOf(unit))}  ${names.join(", ") || "a statement"}`);
    chain.forEach((step, at) => say(`  ${at > 0 ? "→" : " "} ${describe(step)}`));
  }

  const [hub, weight] = findHub(users, sizeOf);
  if (hub) say(`\nThe statement that names the most brings in ${formatBytes(weight)}:\n    ${describe(hub)}`);
  return EXIT.clean;
}

/** For each statement that stays even after `fix`, the one that needs it on a shortest way from a root. */
function findUsers(
  roots: readonly (readonly PackageUnit[])[],
  units: PackageUnits,
): Map<PackageUnit, PackageUnit | undefined> {
  const users = new Map<PackageUnit, PackageUnit | undefined>();
  for (const group of roots) {
    const pending = group.filter((root) => !users.has(root) && users.set(root, undefined));
    for (const unit of pending) {
      pending.push(...units.neededBy(unit).filter((next) => !users.has(next) && users.set(next, unit)));
    }
  }
  return users;
}

/** A registry is seldom large itself. It is the statement that brings in the most, not counting its heaviest item. */
function findHub(
  users: ReadonlyMap<PackageUnit, PackageUnit | undefined>,
  sizeOf: (unit: PackageUnit) => number,
): [PackageUnit | undefined, number] {
  const [weights, heaviest] = [new Map<PackageUnit, number>(), new Map<PackageUnit, number>()];
  for (const [unit, user] of [...users].reverse()) {
    const weight = sizeOf(unit) + (weights.get(unit) ?? 0);
    if (!user) continue;
    weights.set(user, (weights.get(user) ?? 0) + weight);
    heaviest.set(user, Math.max(heaviest.get(user) ?? 0, weight));
  }
  const spreadOf = (unit: PackageUnit) => weights.get(unit)! - heaviest.get(unit)!;
  const [hub] = [...weights.keys()].filter(spreadOf).sort((a, b) => spreadOf(b) - spreadOf(a));
  return [hub, hub ? weights.get(hub)! : 0];
}
