import { reasonFor } from "../analysis/effects";
import { traceNeeds } from "../analysis/needs";
import { mainCause } from "../report";
import { DEFAULT_EXPORT } from "../syntax";
import { bundleWithEsbuild } from "./package/bundle";
import { contentsOf } from "./package/contents";
import { consumerOf, findExport, listExports } from "./package/exports";
import { weighExtras, type Extras } from "./package/extras";
import { fixSome } from "./package/fixing";
import { openPackage, type PackageJob } from "./package/open";
import { PackageUnits, type PackageUnit } from "./package/units";
import { Places, type Place } from "./places";

/** One statement on the way from an export to something that it pulls in. */
export interface Step extends Place {
  /** The rest of its first line. */
  readonly text: string;
  /** Why it is in the bundle though the export does not need it. */
  readonly effect: string | undefined;
}

/** All bytes are minified. */
export interface WhyResult {
  readonly bytes: number;
  readonly bytesAfterFix: number;
  readonly extras: Extras | undefined;
  /** The largest statements that stay after `fix`. */
  readonly largest: readonly {
    readonly names: readonly string[];
    readonly bytes: number;
    readonly chain: readonly Step[];
  }[];
  /** The statement that names the most. */
  readonly hub: { readonly step: Step; readonly bytes: number } | undefined;
}

const MOST_SHOWN = 5;

/** Says what makes an export heavy: the largest things that it pulls in, and the statements that tie each in. */
export async function why(job: PackageJob, name: string): Promise<WhyResult> {
  const opened = await openPackage(job);
  const { files } = opened;
  const wanted = findExport(listExports(opened), name);
  const units = new PackageUnits(opened);
  const [today] = await bundleWithEsbuild({ files }, [consumerOf([wanted])], true);
  const sizes = contentsOf(today!, units);
  const overrides = fixSome(opened, [...new Set([...sizes.keys()].map(({ file }) => file.module.path))]);
  const [fixed] = await bundleWithEsbuild({ files, overrides }, [consumerOf([wanted])], true);
  const left = contentsOf(fixed!, units, overrides);

  const own = units.ofExport(wanted.file, name);
  const effects = [...left.keys()].filter(({ fact }) => fact.causes.length > 0);
  const users = traceNeeds(effects, units.neededBy, traceNeeds(own, units.neededBy));
  const sizeOf = (unit: PackageUnit) => (left.has(unit) && sizes.get(unit)) || 0;

  const places = new Places();
  const stepOf = (statement: PackageUnit): Step => {
    const { file, line, column, lines } = places.ofUnit(statement.file.module, statement.unit);
    const isEffect = !own.includes(statement) && !users.get(statement);
    const effect = isEffect ? reasonFor(mainCause(statement.fact.causes)) : undefined;
    return { file, line, column, text: lines?.[line - 1]?.slice(column - 1) ?? "", effect };
  };
  const largest = [...users.keys()]
    .filter(sizeOf)
    .sort((a, b) => sizeOf(b) - sizeOf(a))
    .slice(0, MOST_SHOWN)
    .map((statement) => {
      const chain = [statement];
      for (let user = users.get(statement); user; user = users.get(user)) chain.unshift(user);
      const names = statement.unit.names.map((each) => (each === DEFAULT_EXPORT ? "default" : each));
      return { names, bytes: sizeOf(statement), chain: chain.map(stepOf) };
    });
  const [hub, weight] = findHub(users, sizeOf);
  return {
    bytes: Buffer.byteLength(today!.code),
    bytesAfterFix: Buffer.byteLength(fixed!.code),
    extras: await weighExtras(opened, consumerOf([wanted])),
    largest,
    hub: hub && { step: stepOf(hub), bytes: weight },
  };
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
