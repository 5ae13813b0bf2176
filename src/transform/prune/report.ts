import { isAbsolute, relative, sep } from "node:path";
import type { Liveness, Member, ReasonCode, Site } from "../../analysis/liveness";
import { packageOf } from "../../project";
import type { Origins, SourceLine } from "./origins";

export interface ReportedMember {
  name: string;
  /** Its class or object, as the bundle spells it. */
  owner: string | null;
  /** Null for the project's own code. */
  package: string | null;
  /** In the original source. The file is relative to the project's root. */
  location: SourceLine;
  chunk: string;
  bytes: number;
}

export interface KeptMember extends ReportedMember {
  code: ReasonCode;
  /** Why it stays, in words. */
  reason: string;
  /** The code that keeps it, with its start as the bundle spells it. */
  cause: (SourceLine & { excerpt: string }) | null;
}

/** Plain JSON. Bytes are those of the linked code, before it is minified. */
export interface AppReport {
  bytes: number;
  removedBytes: number;
  /** The members that were removed, or that would be under `trace`. */
  members: ReportedMember[];
  kept: KeptMember[];
  files: { file: string; package: string | null; bytes: number; removedBytes: number }[];
  warnings: string[];
}

const REASONS: Readonly<Record<ReasonCode, string>> = {
  named: "live code mentions its name",
  "built-key": "live code builds a key that starts or ends like its name",
  "keep-option": "`app.keep` lists it",
  host: "the language or the browser may call it",
  "not-editable": "its source cannot be edited, or has a keep comment",
  setter: "a setter and a function share its name",
  "extends-outside": "its class extends one from outside the build",
  "handed-out": "its object is handed to code outside the build",
  indexed: "its object is read with a key that is not written out",
  enumerated: "its object's keys are listed",
  copied: "a copy, or a write with an unknown key, may run it",
  lost: "its object goes where the analysis cannot follow, and may be enumerated there",
};

export interface ReportedChunk {
  readonly code: string;
  readonly origins: Origins;
}

export const bytesOf = (code: string, { node }: Site): number => Buffer.byteLength(code.slice(node.start!, node.end!));

export function describe(
  chunks: ReadonlyMap<string, ReportedChunk>,
  { dead, members }: Liveness,
  root: string,
): Pick<AppReport, "members" | "kept" | "files"> {
  const shorten = (file: string) => (isAbsolute(file) ? relative(root, file).replaceAll(sep, "/") : file);
  const portable = (place: SourceLine): SourceLine => ({ ...place, file: shorten(place.file) });
  const packageName = (file: string) =>
    /node_modules[\\/]((?:@[^\\/]+[\\/])?[^\\/]+)$/.exec(packageOf(`/${file}`))?.[1]?.replace("\\", "/") ?? null;

  const describeMember = (member: Member): ReportedMember => {
    const { name, owner, node, chunk } = member;
    const { code, origins } = chunks.get(chunk)!;
    const place = origins.placeOf(node);
    return {
      name,
      owner: owner ?? null,
      package: packageName(place.file),
      location: portable(place),
      chunk,
      bytes: bytesOf(code, member),
    };
  };
  const describeCause = ({ chunk, node }: Site) => {
    const { code, origins } = chunks.get(chunk)!;
    const excerpt = code.slice(node.start!, Math.min(node.end!, node.start! + 80)).replace(/\s+/g, " ");
    return { ...portable(origins.placeOf(node)), excerpt };
  };
  const [removed, kept]: [ReportedMember[], KeptMember[]] = [[], []];
  for (const member of members.toSorted((a, b) => a.node.start! - b.node.start!)) {
    if (!member.reason) removed.push(describeMember(member));
    else {
      const { code, site } = member.reason;
      kept.push({ ...describeMember(member), code, reason: REASONS[code], cause: site ? describeCause(site) : null });
    }
  }

  const files = new Map<string, AppReport["files"][number]>();
  for (const { code, origins } of chunks.values()) {
    origins.spans.forEach(({ start, file }, at) => {
      if (!files.has(file)) {
        files.set(file, { file: shorten(file), package: packageName(file), bytes: 0, removedBytes: 0 });
      }
      files.get(file)!.bytes += Buffer.byteLength(code.slice(start, origins.spans[at + 1]?.start));
    });
  }
  for (const region of dead) {
    const { code, origins } = chunks.get(region.chunk)!;
    files.get(origins.fileAt(region.node.start!))!.removedBytes += bytesOf(code, region);
  }
  return { members: removed, kept, files: [...files.values()].filter(({ bytes }) => bytes > 0) };
}
