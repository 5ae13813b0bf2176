import type * as t from "@babel/types";
import type { Analysis } from "../effects";
import { Latch } from "./points-to";
import { Heap } from "./heap";
import { Names } from "./names";
import type { Member, Reason, Region, Site } from "./regions";
import type { Scope, Variable } from "./scopes";

export interface Settings {
  /** False leaves every member in, and only follows bindings. */
  readonly removesMembers: boolean;
  /** Code that the host cannot take out stays, and so counts as live. */
  readonly mayRemove: (site: Site) => boolean;
  readonly keep: readonly (string | RegExp)[];
  /** Under webpack, the ids of the modules that only stand for external ones. */
  readonly externalIds: ReadonlySet<string | number> | undefined;
  /** The chunk that the specifier of an import means, if it is one of the build's. */
  readonly chunkAt: (specifier: t.Node, importer: string) => string | undefined;
  /** What each unit does, for the bodies that are a top level: a chunk, or a function that wraps a module. */
  readonly analysisOf: (
    chunk: string,
    body: t.Program | t.BlockStatement,
    isOuterName: (name: string) => boolean,
  ) => Analysis | undefined;
}

/** The state of the search for live code, over all the chunks of one program. */
export class Graph {
  readonly regions: Region[] = [];
  readonly members: Member[] = [];
  readonly heap: Heap;
  readonly names: Names;
  /** Live code mentions `Symbol.hasInstance`, so `instanceof` on an untracked class may be a call. */
  readonly instanceOfIsHooked = new Latch();

  constructor(readonly settings: Settings) {
    const keep = (member: Member, reason: Reason) => this.keep(member, reason);
    this.heap = new Heap(settings.removesMembers, keep);
    this.names = new Names(settings.keep, keep);
  }

  markLive(region: Region): void {
    if (region.isLive) return;
    region.isLive = true;
    this.heap.later(region.visit);
  }

  keep(member: Member, reason: Reason): void {
    member.reason ??= reason;
    this.markLive(member);
  }

  use({ needed, taken }: Variable): void {
    this.heap.raise(needed);
    this.heap.raise(taken);
  }

  /** Registers code that is dead until one of these latches is raised. */
  defer(site: Site, latches: readonly Latch[], visit: () => void): void {
    const region = { ...site, isLive: false, visit };
    this.regions.push(region);
    if (!this.settings.mayRemove(site)) return this.markLive(region);
    for (const latch of latches) this.heap.when(latch, () => this.markLive(region));
  }

  addMember(member: Member): void {
    this.members.push(member);
    this.regions.push(member);
    this.names.wait(member);
    if (!member.isLive && !this.settings.mayRemove(member)) this.keep(member, { code: "not-editable" });
  }

  mention(name: string, node: t.Node, scope: Scope): void {
    if (name === "hasInstance") this.heap.raise(this.instanceOfIsHooked);
    if (!this.names.isLive(name)) this.names.mention(name, { code: "named", site: siteOf(node, scope) });
  }
}

export const siteOf = (node: t.Node, { chunk }: Scope): Site => ({ chunk: chunk.name, node });
