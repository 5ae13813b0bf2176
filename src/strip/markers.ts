import { findSuggestion } from "@babel/helper-validator-option";
import type * as t from "@babel/types";
import { nameOf } from "../effects";
import type { StripSettings } from "../options";

export type Fail = (at: t.Node | t.Comment, message: string) => never;

const MARKER = /(?:^|[\s*])@platform(?![\w-])([^\n\r@*]*)/g;

const isMarkerComment = ({ value }: t.Comment): boolean => value.includes("@platform") && value.search(MARKER) >= 0;

/** A member's name as written, with any `#`. A computed key has none. */
export function memberName(member: t.Node): string | undefined {
  if (!("key" in member) || ("computed" in member && member.computed)) return undefined;
  const { key } = member;
  if (key.type === "PrivateName") return `#${key.id.name}`;
  return key.type === "Identifier" || key.type === "StringLiteral" ? nameOf(key) : undefined;
}

export function jsxName(name: t.JSXOpeningElement["name"]): string {
  if (name.type === "JSXIdentifier") return name.name;
  return name.type === "JSXNamespacedName"
    ? `${name.namespace.name}:${name.name.name}`
    : `${jsxName(name.object)}.${name.property.name}`;
}

/** Decides which code is marked only for other platforms. */
export class Markers {
  /** The marker comments that stand where a marker can. */
  readonly placed = new Set<t.Comment>();

  constructor(
    private readonly settings: StripSettings,
    private readonly fail: Fail,
  ) {}

  excludesElement({ openingElement }: t.JSXElement): boolean {
    const names = openingElement.attributes.flatMap((attribute) =>
      attribute.type === "JSXAttribute" ? jsxName(attribute.name) : [],
    );
    const { attribute, platforms } = this.settings;
    return (
      (attribute !== undefined && names.includes(attribute)) ||
      this.#excludes(platforms.filter((platform) => names.includes(`data-${platform}`)))
    );
  }

  excludesMember(member: t.Node, previous: t.Node | undefined): boolean {
    const name = memberName(member) ?? "";
    const { methodSuffix } = this.settings;
    const isMethod = member.type.endsWith("Method") && "kind" in member && member.kind !== "constructor";
    const marks = [...this.#platformsInName(name), ...this.#platformsBefore(member, previous)];
    return (isMethod && methodSuffix !== undefined && name.endsWith(methodSuffix)) || this.#excludes(marks);
  }

  excludesStatement(statement: t.Node, previous: t.Node | undefined): boolean {
    return this.#excludes(this.#platformsBefore(statement, previous));
  }

  /** Does the name itself say that it belongs to one platform? */
  isMarkedName(name: string): boolean {
    const { methodSuffix } = this.settings;
    return this.#platformsInName(name).length > 0 || (methodSuffix !== undefined && name.endsWith(methodSuffix));
  }

  platformsIn(comment: t.Comment): string[] {
    const { platforms } = this.settings;
    if (platforms.length === 0 || !isMarkerComment(comment)) return [];
    return [...comment.value.matchAll(MARKER)].flatMap(([, list]) => {
      const names = list!
        .split(/\s[-–—]\s/)[0]!
        .split(/[\s,|]+/)
        .filter(Boolean);
      if (names.length === 0) {
        this.fail(comment, `This @platform comment names no platform. Add one of: ${platforms.join(", ")}.`);
      }
      const unknown = names.find((name) => !platforms.includes(name));
      if (unknown === undefined) return names;
      return this.fail(
        comment,
        `Unknown platform ${JSON.stringify(unknown)}. Did you mean "${findSuggestion(unknown, platforms)}"? If it is new, add it to \`strip.platforms\`.`,
      );
    });
  }

  #excludes(marks: readonly string[]): boolean {
    return marks.length > 0 && !marks.includes(this.settings.target!);
  }

  /** With the platforms `web` and `mobile_web`, the name `tap_mobile_web` belongs to the longer. */
  #platformsInName(name: string): string[] {
    const matches = this.settings.platforms.filter((platform) => name.endsWith(`_${platform}`));
    return matches.sort((a, b) => b.length - a.length).slice(0, 1);
  }

  #platformsBefore(node: t.Node, previous: t.Node | undefined): string[] {
    // Between a decorator and its member, a comment belongs to the key.
    const afterDecorators =
      "decorators" in node && node.decorators?.length && "key" in node ? node.key.leadingComments : undefined;
    if (!node.leadingComments && !afterDecorators) return [];
    return [...(node.leadingComments ?? []), ...(afterDecorators ?? [])].flatMap((comment) => {
      const platforms = this.platformsIn(comment);
      if (platforms.length === 0) return [];
      const line = comment.loc?.start.line;
      if (line !== undefined && line === previous?.loc?.end.line && comment.loc?.end.line !== node.loc?.start.line) {
        this.fail(
          comment,
          "This @platform comment ends a line of code, but would mark the code below. Put it before the code that it marks.",
        );
      }
      this.placed.add(comment);
      return platforms;
    });
  }
}

/** Matches any text that may hold a marker. */
export function markerPattern({ platforms, attribute, methodSuffix }: StripSettings): RegExp {
  const spellings = [
    "@platform",
    attribute,
    methodSuffix,
    ...platforms.flatMap((name) => [`_${name}`, `data-${name}`]),
  ];
  const escaped = spellings.flatMap(
    (text) => text?.replace(/[^\w-]/g, (sign) => `\\u${sign.charCodeAt(0).toString(16).padStart(4, "0")}`) ?? [],
  );
  return new RegExp(escaped.join("|"));
}
