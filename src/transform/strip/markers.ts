import type * as t from "@babel/types";
import { declarationOf, isTypeOnly, propertyName, unwrap } from "../../syntax";
import { readPlatformList, type FlagValue, type StripSettings } from "../../options";
import { SourceError } from "../../report";

const MARKER = /(?:^|[\s*])@platform(?![\w-])([^\n\r@*]*)/g;

export const isMarkerComment = ({ value }: t.Comment): boolean =>
  value.includes("@platform") && value.search(MARKER) >= 0;

/** A type, or what holds only types. An overload is not one: a marker on it covers the implementation. */
export function isType(node: t.Node): boolean {
  const declaration = declarationOf(node as t.Statement);
  if (declaration.type === "TSDeclareFunction" || declaration.type === "TSDeclareMethod") return false;
  return (
    isTypeOnly(node) ||
    isTypeOnly(declaration) ||
    /TypeAnnotation$|TypeParameter|^TS(TypeLiteral|MappedType)$/.test(node.type)
  );
}

/** A member's name as written, with any `#`. A computed key has none. */
export const memberName = (member: t.Node): string | undefined =>
  "key" in member && !("computed" in member && member.computed) ? propertyName(member) : undefined;

/** `data-desktop` and `data-desktop={true}`. With any other value, an attribute is data. */
export function isBare({ value }: t.JSXAttribute): boolean {
  const given = value?.type === "JSXExpressionContainer" ? unwrap(value.expression) : value;
  return !given || (given.type === "BooleanLiteral" && given.value);
}

export function jsxName(name: t.JSXOpeningElement["name"]): string {
  if (name.type === "JSXIdentifier") return name.name;
  return name.type === "JSXNamespacedName"
    ? `${name.namespace.name}:${name.name.name}`
    : `${jsxName(name.object)}.${name.property.name}`;
}

/** For each marker on a piece of code, whether it takes in the target. */
type Verdicts = boolean[];

/** Decides which code is marked only for other platforms. */
export class Markers {
  /** The offsets of the marker comments that stand where a marker can. */
  readonly placed = new Set<t.Comment["start"]>();
  readonly #names: readonly string[];

  constructor(
    private readonly settings: StripSettings,
    /** Tells a marker from documentation that has `@platform` in it. */
    private readonly isMarker: (comment: t.Comment) => boolean,
    /** The opening tags of the components that are flags. */
    private readonly tags: ReadonlyMap<t.Node, FlagValue>,
  ) {
    this.#names = [...settings.names.keys()];
  }

  excludesElement({ openingElement }: t.JSXElement, comments: readonly t.Comment[] = []): boolean {
    const attributes = openingElement.attributes.filter((attribute) => attribute.type === "JSXAttribute");
    const verdicts = attributes.flatMap((attribute) => this.verdictOf(attribute) ?? []);
    return (
      excludes([...verdicts, ...this.#verdictsOf(comments)]) ||
      this.tags.get(openingElement) === false ||
      attributes.some(({ name }) => jsxName(name) === this.settings.attribute)
    );
  }

  /** Whether a marker such as `data-desktop` takes in the target. Undefined for any other attribute. */
  verdictOf(attribute: t.JSXAttribute): boolean | undefined {
    const name = /^data-(.*)/.exec(jsxName(attribute.name))?.[1] ?? "";
    return this.settings.names.has(name) && isBare(attribute) ? this.#covers(name) : undefined;
  }

  /** A JSX child, after `{/* … *\/}`. */
  excludesChild(child: t.Node, comments: readonly t.Comment[]): boolean {
    return child.type === "JSXElement" ? this.excludesElement(child, comments) : excludes(this.#verdictsOf(comments));
  }

  excludesMember(member: t.Node, previous: t.Node | undefined): boolean {
    const name = memberName(member) ?? "";
    const { methodSuffix } = this.settings;
    const isMethod = member.type.endsWith("Method") && "kind" in member && member.kind !== "constructor";
    const verdicts = [
      ...this.#suffixOf(name).map((suffix) => this.#covers(suffix)),
      ...this.#verdictsBefore(member, previous),
    ];
    return (isMethod && methodSuffix !== undefined && name.endsWith(methodSuffix)) || excludes(verdicts);
  }

  /** Anything else that stands in a list. */
  excludesByComment(node: t.Node, previous: t.Node | undefined): boolean {
    return excludes(this.#verdictsBefore(node, previous));
  }

  /** Does the name itself say that it belongs to one platform? */
  isMarkedName(name: string): boolean {
    const { methodSuffix } = this.settings;
    return this.#suffixOf(name).length > 0 || (methodSuffix !== undefined && name.endsWith(methodSuffix));
  }

  /** Reads `@platform ios, android` and `@platform native !android`. Fails on a name that is not listed. */
  read(comment: t.Comment): Verdicts {
    const fail = (problem: string) => {
      throw new SourceError(comment, `This @platform comment is wrong. ${problem}`);
    };
    return [...comment.value.matchAll(MARKER)].map(([, list]) =>
      readPlatformList(list!.split(/\s[-–—]\s/)[0]!, this.settings.names, fail).includes(this.settings.target!),
    );
  }

  #covers(name: string): boolean {
    return this.settings.names.get(name)!.includes(this.settings.target!);
  }

  /** With the platforms `web` and `mobile_web`, the name `tap_mobile_web` belongs to the longer. */
  #suffixOf(name: string): string[] {
    const matches = this.#names.filter((suffix) => name.endsWith(`_${suffix}`));
    return matches.sort((a, b) => b.length - a.length).slice(0, 1);
  }

  #verdictsOf(comments: readonly t.Comment[]): Verdicts {
    return comments.flatMap((comment) =>
      this.isMarker(comment) ? (this.placed.add(comment.start), this.read(comment)) : [],
    );
  }

  #verdictsBefore(node: t.Node, previous: t.Node | undefined): Verdicts {
    // Between a decorator and its member, a comment belongs to the key.
    const afterDecorators =
      "decorators" in node && node.decorators?.length && "key" in node ? node.key.leadingComments : undefined;
    if (!node.leadingComments && !afterDecorators) return [];
    const comments = [...(node.leadingComments ?? []), ...(afterDecorators ?? [])].filter(this.isMarker);
    for (const comment of comments) {
      const line = comment.loc?.start.line;
      if (line !== undefined && line === previous?.loc?.end.line && comment.loc?.end.line !== node.loc?.start.line) {
        throw new SourceError(
          comment,
          "This @platform comment ends a line of code, but would mark the code below. Put it before the code that it marks.",
        );
      }
    }
    return this.#verdictsOf(comments);
  }
}

const excludes = (verdicts: Verdicts) => verdicts.length > 0 && !verdicts.includes(true);
