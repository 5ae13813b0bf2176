import { decodedMappings, originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import { mapOf } from "../../project/source-maps";
import type { Reprinted } from "../../syntax/printer";
import { moduleAt, type Bundle } from "./bundle";
import type { ModuleFacts, PackageUnit, PackageUnits } from "./units";

interface Position {
  readonly line: number;
  readonly column: number;
}

/**
 * The statements that a bundle holds, each with its bytes there. It is read off the bundle's source map.
 * `fixed` is the code that the bundler was given in place of some modules' own.
 */
export function contentsOf(
  { code, map }: Bundle,
  units: PackageUnits,
  fixed?: ReadonlyMap<string, Reprinted>,
): Map<PackageUnit, number> {
  const paths = [...units.opened.files.modules.keys()];
  const trace = new TraceMap(map);
  const finders = trace.sources.map((source) => {
    const file = units.of(paths[moduleAt(source)]);
    return file && finderFor(file, fixed?.get(file.module.path));
  });
  const lines = code.split(/\r\n|[\n\r\u2028\u2029]/);
  const left = new Map<PackageUnit, number>();
  decodedMappings(trace).forEach((segments, line) => {
    segments.forEach((segment, at) => {
      const statement =
        segment.length === 1 ? undefined : finders[segment[1]]?.({ line: segment[2] + 1, column: segment[3] });
      if (!statement || statement.unit.kind === "passive") return;
      const bytes = Buffer.byteLength(lines[line]?.slice(segment[0], segments[at + 1]?.[0]) ?? "");
      left.set(statement, (left.get(statement) ?? 0) + bytes);
    });
  });
  return left;
}

/** Finds the statement at a position in the code that the bundler was given. */
function finderFor({ module, statements }: ModuleFacts, fixed: Reprinted | undefined) {
  const maps = [fixed && mapOf(fixed, module.path), module.compiled.map].flatMap((map) =>
    map ? new TraceMap(map) : [],
  );
  return (position: Position): PackageUnit | undefined => {
    for (const map of maps) {
      const original = originalPositionFor(map, position);
      if (original.line === null) return undefined;
      position = original;
    }
    const isPast = ({ line, column }: Position) =>
      line < position.line || (line === position.line && column <= position.column);
    let [low, high] = [0, statements.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (isPast(statements[middle]!.unit.node.loc!.end)) low = middle + 1;
      else high = middle;
    }
    const statement = statements[low];
    return statement && isPast(statement.unit.node.loc!.start) ? statement : undefined;
  };
}
