import { callbacks, fields } from "./host-names.json";
import type { Member, Reason, Site } from "./regions";

/** What the language and custom elements call, and TypeScript's types have no interface for. */
const PROTOCOLS = `constructor toString toLocaleString valueOf toJSON toISOString join exec catch finally raw flags source lastIndex
  connectedCallback disconnectedCallback adoptedCallback attributeChangedCallback connectedMoveCallback observedAttributes
  formAssociated formAssociatedCallback formDisabledCallback formResetCallback formStateRestoreCallback disabledFeatures
  add resolve done index groups maxByteLength process paint parameterDescriptors inputProperties`;

let hostNames: { methods: Set<string>; accessors: Set<string> } | undefined;

export function isCalledByHost(name: string, isAccessor: boolean): boolean {
  hostNames ??= { methods: new Set(`${callbacks} ${PROTOCOLS}`.split(/\s+/)), accessors: new Set(fields.split(" ")) };
  return hostNames.methods.has(name) || (isAccessor && hostNames.accessors.has(name));
}

/** `table[n]`, `table[a < b]` and `table[a && b]` reach keys such as "-1", "true" and "" without spelling them. */
export const namesPrimitive = (key: string): boolean =>
  /^(-?(\d.*|Infinity)|NaN|true|false|null|undefined)?$/.test(key);

const WORD = /[\p{ID_Start}$_][\p{ID_Continue}$]*/gu;

/** The fixed starts, or ends, of keys that the program builds. */
class Affixes {
  readonly #reasons = new Map<string, Reason>();
  /** The members' names by their first, or last, one and two characters. */
  readonly #buckets = new Map<string, string[]>();

  constructor(private readonly cut: (name: string, length: number) => string) {}

  /** Returns the names seen so far that have the affix. */
  add(affix: string, reason: Reason): string[] {
    if (this.#reasons.has(affix)) return [];
    this.#reasons.set(affix, reason);
    return this.#buckets.get(this.cut(affix, 2))?.filter((name) => this.cut(name, affix.length) === affix) ?? [];
  }

  /** Notes a new name, and returns why it is live if it has one of the affixes. */
  meet(name: string): Reason | undefined {
    for (let length = 1; length <= name.length; length++) {
      const affix = this.cut(name, length);
      if (this.#reasons.has(affix)) return this.#reasons.get(affix);
      if (length > 2) continue;
      if (!this.#buckets.has(affix)) this.#buckets.set(affix, []);
      this.#buckets.get(affix)!.push(name);
    }
    return undefined;
  }
}

/** The names that live code mentions, and the members that are waiting for theirs. */
export class Names {
  readonly #live = new Map<string, Reason>();
  readonly #waiting = new Map<string, Member[]>();
  readonly #prefixes = new Affixes((name, length) => name.slice(0, length));
  readonly #suffixes = new Affixes((name, length) => name.slice(-length));

  constructor(
    private readonly keepList: readonly (string | RegExp)[],
    private readonly keep: (member: Member, reason: Reason) => void,
  ) {}

  isLive(name: string): boolean {
    return this.#live.has(name);
  }

  mention(name: string, reason: Reason): void {
    if (this.#live.has(name)) return;
    this.#live.set(name, reason);
    for (const member of this.#waiting.get(name) ?? []) this.keep(member, reason);
    this.#waiting.delete(name);
  }

  /** `"tick tock".split(" ")` names two members, and `"font-size"` may come to name `fontSize`. */
  mentionWords(text: string, site: Site): void {
    const reason: Reason = { code: "named", site };
    this.mention(text, reason);
    const camelCased =
      text.length < 100 ? text.replace(/[-_](\w)/g, (_, letter: string) => letter.toUpperCase()) : text;
    for (const word of text.match(WORD) ?? []) this.mention(word, reason);
    if (camelCased !== text) for (const word of camelCased.match(WORD) ?? []) this.mention(word, reason);
  }

  mentionAffix(end: "start" | "end", affix: string, site: Site): void {
    const reason: Reason = { code: "built-key", site };
    for (const name of (end === "start" ? this.#prefixes : this.#suffixes).add(affix, reason)) {
      this.mention(name, reason);
    }
  }

  wait(member: Member): void {
    const { name } = member;
    if (this.#live.has(name)) return this.keep(member, this.#live.get(name)!);
    const others = this.#waiting.get(name);
    if (others) others.push(member);
    else this.#waiting.set(name, [member]);

    // `a.onDone = function () {}` runs a setter of that name, if `a` has one.
    const meetsSetter =
      others && others[0]!.isAccessor !== member.isAccessor && (others[0]!.isEnumerable || member.isEnumerable);
    const reason = meetsSetter ? { code: "setter" as const } : others ? undefined : this.#reasonFor(name);
    if (reason) this.mention(name, reason);
    else if (isCalledByHost(name, member.isAccessor) || namesPrimitive(name)) this.keep(member, { code: "host" });
  }

  #reasonFor(name: string): Reason | undefined {
    const isListed = this.keepList.some((entry) =>
      typeof entry === "string" ? entry === name : name.search(entry) >= 0,
    );
    return isListed ? { code: "keep-option" } : (this.#prefixes.meet(name) ?? this.#suffixes.meet(name));
  }
}
