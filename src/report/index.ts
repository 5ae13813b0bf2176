import type * as t from "@babel/types";
import { forEachChild } from "../syntax";
import { reasonFor, remedyFor, type CallSite, type Cause, type CauseCode, type Fact } from "../analysis/effects";

/** A place in the source. Both count from 1. */
export interface Location {
  line: number;
  column: number;
  /** Only for a place in another file, which was read. */
  file?: string;
}

export interface Stripped {
  location: Location;
  /** A "branch" cannot run once the platform is folded. An "import" or a "declaration" went because only stripped code used it. */
  kind:
    | "member"
    | "element"
    | "statement"
    | "property"
    | "item"
    | "case"
    | "attribute"
    | "export"
    | "branch"
    | "import"
    | "declaration";
  name: string | null;
}

export interface Annotated {
  location: Location;
  /** A "comment" marks one call. A "wrapper" covers an initialiser that a comment alone cannot free. */
  form: "comment" | "wrapper";
  /** The callee, or the name that the wrapper declares. */
  name: string | null;
}

export interface Tethered {
  location: Location;
  /** The statement stays in a bundle exactly when one of these names does. */
  owners: string[];
}

export interface Kept {
  location: Location;
  code: CauseCode;
  message: string;
  /** The calls that lead to the cause, outermost first. */
  chain: { location: Location; name: string | null }[];
  cause: Location;
}

export interface Warning {
  location: Location;
  code: "stripped-member-used" | "misplaced-marker" | "marked-branch" | "direct-eval" | "too-entangled";
  message: string;
}

/** Plain JSON, so that it survives a loader's cache. */
export interface Report {
  filename: string | null;
  runtimeFree: boolean;
  stripped: Stripped[];
  annotated: Annotated[];
  tethered: Tethered[];
  kept: Kept[];
  warnings: Warning[];
  /** The other files on which the output depends. */
  read: string[];
}

export function createReport(filename: string | null | undefined): Report {
  return {
    filename: filename ?? null,
    runtimeFree: false,
    stripped: [],
    annotated: [],
    tethered: [],
    kept: [],
    warnings: [],
    read: [],
  };
}

/** A node that another plugin made has no place of its own, so it takes that of the nearest source inside it. */
export function locate(node: t.Node | t.Comment): Location {
  let { loc } = node;
  const nodes = loc ? [] : [node as t.Node];
  for (const next of nodes) {
    if ((loc = next.loc)) break;
    forEachChild(next, (child) => nodes.push(child));
  }
  return loc ? { line: loc.start.line, column: loc.start.column + 1 } : { line: 1, column: 1 };
}

/** A fault in the user's code that ends the build. Each host shows it in its own way. */
export class SourceError extends Error {
  readonly location: Location;

  constructor(at: t.Node | t.Comment | Location, message: string) {
    super(message);
    this.location = "type" in at ? locate(at) : at;
  }
}

/** The cause to show when there is room for one: a real effect explains more than what follows from it. */
export const mainCause = (causes: readonly Cause[]): Cause =>
  causes.find(({ code }) => code !== "shared-write" && code !== "may-throw") ?? causes[0]!;

export function describeKept({ unit, causes }: Fact): Kept {
  const cause = mainCause(causes);
  const place = ({ node, file }: CallSite | Cause): Location => (file ? { ...locate(node), file } : locate(node));
  return {
    location: locate(unit.node),
    code: cause.code,
    message: `This statement stays because ${reasonFor(cause)}.${cause.unread ? ` ${remedyFor(cause)}` : ""}`,
    chain: cause.chain.map((call) => ({ location: place(call), name: call.name ?? null })),
    cause: place(cause),
  };
}

export const byLocation = ({ location: a }: { location: Location }, { location: b }: { location: Location }): number =>
  a.line - b.line || a.column - b.column;

export const describeWarning = (
  file: string | undefined,
  { location, message }: Pick<Warning, "location" | "message">,
): string => `${file ?? "unknown"}:${location.line}:${location.column}: ${message}`;
