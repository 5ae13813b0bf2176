import type * as t from "@babel/types";
import { declarationOf, isTypeOnly, propertyName, surroundingsIn, unwrap, type Surroundings } from "../../syntax";
import { readPlatformList, type MarkerKind, type StripSettings } from "../../options";
import { byLocation, locate, SourceError, type Location } from "../../report";

// `@platform/session` is a package's name.
const MARKER = /(?<=^|[\s*])@platform(?=[\s*]|$)([^\n\r@*]*)/g;

/** A type, or what holds only types. An overload is not one: a marker on it covers the implementation. */
function isType(node: t.Node): boolean {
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

/** React Native's own doc comments say `@platform ios` of types that exist everywhere. */
function findMarkerComments({ comments }: t.File, surroundingsOf: (comment: t.Comment) => Surroundings): t.Comment[] {
  return (comments ?? []).filter((comment) => {
    if (!comment.value.includes("@platform") || comment.value.search(MARKER) < 0) return false;
    const { path, next } = surroundingsOf(comment);
    return !path.some(isType) && !(next && isType(next));
  });
}

/** One marker on a piece of code. */
interface Marker {
  readonly at: t.Node | t.Comment;
  readonly text: string;
  readonly coversTarget: boolean;
}

/** Decides which code is marked only for other platforms. */
export class Markers {
  /** The marker comments by their offsets, since React Native's parser makes copies of a comment. */
  readonly #comments: Map<t.Comment["start"], t.Comment>;
  /** Those that stand where a marker can. */
  readonly #placed = new Set<t.Comment>();
  readonly #surroundingsOf: (comment: t.Comment) => Surroundings;
  readonly #unasked: { readonly location: Location; readonly text: string }[] = [];

  constructor(
    ast: t.File,
    private readonly settings: StripSettings,
  ) {
    this.#surroundingsOf = surroundingsIn(ast.program);
    const comments = this.#isOn("comments") ? findMarkerComments(ast, this.#surroundingsOf) : [];
    this.#comments = new Map(comments.map((comment) => [comment.start, comment]));
  }

  get isInUse(): boolean {
    const { markers, attribute, methodSuffix } = this.settings;
    return markers.length > 0 || (attribute ?? methodSuffix) !== undefined;
  }

  excludesElement({ openingElement }: t.JSXElement, comments: readonly t.Comment[] = []): boolean {
    const attributes = openingElement.attributes.filter((attribute) => attribute.type === "JSXAttribute");
    return (
      attributes.some(({ name }) => jsxName(name) === this.settings.attribute) ||
      this.#excludes([...attributes.flatMap((each) => this.#ofAttribute(each)), ...this.#ofComments(comments)])
    );
  }

  /** Is this an attribute such as `data-desktop`, which the options say is a marker? */
  isMarkerAttribute(attribute: t.JSXAttribute): boolean {
    return !this.settings.asksAboutMarkers && this.#ofAttribute(attribute).length > 0;
  }

  /** A JSX child, after `{/* … *\/}`. */
  excludesChild(child: t.Node, comments: readonly t.Comment[]): boolean {
    if (child.type === "JSXElement") return this.excludesElement(child, comments);
    return this.#excludes(this.#ofComments(comments));
  }

  excludesMember(member: t.Node, previous: t.Node | undefined): boolean {
    const name = memberName(member) ?? "";
    const isMethod = member.type.endsWith("Method") && "kind" in member && member.kind !== "constructor";
    if (isMethod && this.#hasMethodSuffix(name)) return true;
    const named = this.#suffixOf(name).map((suffix) => this.#marker(member, name, suffix));
    return this.#excludes([...named, ...this.#before(member, previous)]);
  }

  /** Anything else that stands in a list. */
  excludesByComment(node: t.Node, previous: t.Node | undefined): boolean {
    return this.#excludes(this.#before(node, previous));
  }

  /** Does the name itself say that it belongs to one platform? */
  isMarkedName(name: string): boolean {
    return this.#suffixOf(name).length > 0 || this.#hasMethodSuffix(name);
  }

  /** Throws if something would be stripped as a marker, though the options do not say that markers are meant. */
  refuseUnasked(): void {
    const [first] = this.#unasked.sort(byLocation);
    if (!first) return;
    throw new SourceError(
      first.location,
      `\`${first.text}\` looks like a marker, which would strip this code from the build for ${this.settings.target}. ` +
        "If it is one, set `strip.markers` to true. If it is not, set `strip.markers` to false, or to the kinds that you use.",
    );
  }

  /** The marker comments that stand before nothing that can be stripped. Throws if one names an unknown platform. */
  misplacedOutside(stripped: readonly t.Node[]): t.Comment[] {
    if (this.settings.asksAboutMarkers) return [];
    const gone = new Set(stripped);
    const misplaced = [...this.#comments.values()].filter((comment) => !this.#placed.has(comment));
    for (const comment of misplaced) this.#read(comment);
    return misplaced.filter((comment) => !this.#surroundingsOf(comment).path.some((node) => gone.has(node)));
  }

  /** A comment can outlive its code, and would then mark what follows if the output were stripped again. */
  eraseComments(): void {
    for (const comment of this.settings.asksAboutMarkers ? [] : this.#placed) {
      comment.value = comment.value.replace(MARKER, (marker) => " ".repeat(marker.length));
      comment.ignore = /^[\s*]*$/.test(comment.value);
    }
  }

  #excludes(markers: readonly Marker[]): boolean {
    const [first] = markers;
    if (!first || markers.some(({ coversTarget }) => coversTarget)) return false;
    if (this.settings.asksAboutMarkers) this.#unasked.push({ location: locate(first.at), text: first.text });
    return !this.settings.asksAboutMarkers;
  }

  #isOn(kind: MarkerKind): boolean {
    return this.settings.markers.includes(kind);
  }

  #hasMethodSuffix(name: string): boolean {
    const { methodSuffix } = this.settings;
    return methodSuffix !== undefined && name.endsWith(methodSuffix);
  }

  #marker(at: t.Node, text: string, platform: string): Marker {
    return { at, text, coversTarget: this.settings.names.get(platform)!.includes(this.settings.target!) };
  }

  #ofAttribute(attribute: t.JSXAttribute): Marker[] {
    const [text = "", name = ""] = /^data-(.*)/.exec(jsxName(attribute.name)) ?? [];
    const isMarker = this.#isOn("attributes") && this.settings.names.has(name) && isBare(attribute);
    return isMarker ? [this.#marker(attribute, text, name)] : [];
  }

  /** With the platforms `web` and `mobile_web`, the name `tap_mobile_web` belongs to the longer. */
  #suffixOf(name: string): string[] {
    if (!this.#isOn("names")) return [];
    const matches = [...this.settings.names.keys()].filter((suffix) => name.endsWith(`_${suffix}`));
    return matches.sort((a, b) => b.length - a.length).slice(0, 1);
  }

  /** Reads `@platform ios, android` and `@platform native !android`. Fails on a name that is not listed. */
  #read(comment: t.Comment): Marker[] {
    const { names, target, asksAboutMarkers } = this.settings;
    const fail = (problem: string) => {
      throw new SourceError(comment, `This @platform comment is wrong. ${problem} A note goes after " - ".`);
    };
    try {
      return [...comment.value.matchAll(MARKER)].map(([text, list]) => {
        const platforms = readPlatformList(list!.split(/\s[-–—]\s/)[0]!, names, fail);
        return { at: comment, text: text.trim(), coversTarget: platforms.includes(target!) };
      });
    } catch (error) {
      // Where nobody has asked for markers, `@platform tvos` is documentation.
      if (asksAboutMarkers) return [];
      throw error;
    }
  }

  #ofComments(comments: readonly t.Comment[]): Marker[] {
    return comments.flatMap((comment) => {
      if (!this.#comments.has(comment.start)) return [];
      this.#placed.add(comment).add(this.#comments.get(comment.start)!);
      return this.#read(comment);
    });
  }

  #before(node: t.Node, previous: t.Node | undefined): Marker[] {
    if (this.#comments.size === 0) return [];
    // Between a decorator and its member, a comment belongs to the key.
    const afterDecorators =
      "decorators" in node && node.decorators?.length && "key" in node ? node.key.leadingComments : undefined;
    const comments = [...(node.leadingComments ?? []), ...(afterDecorators ?? [])];
    const endsLine = ({ start, loc }: t.Comment) =>
      this.#comments.has(start) &&
      loc != null &&
      loc.start.line === previous?.loc?.end.line &&
      loc.end.line !== node.loc?.start.line;
    const stray = comments.find(endsLine);
    if (!stray || this.settings.asksAboutMarkers) return this.#ofComments(comments.filter((each) => !endsLine(each)));
    throw new SourceError(
      stray,
      "This @platform comment ends a line of code, but would mark the code below. Put it before the code that it marks.",
    );
  }
}

/** The first marker for other platforms in a text that we cannot parse, such as a template. */
export function findMarkerIn(markup: string, { names, target, markers }: StripSettings): RegExpExecArray | undefined {
  const others = [...names].flatMap(([name, platforms]) => (platforms.includes(target!) ? [] : name)).join("|");
  const patterns = {
    attributes: `(?<=\\s)data-(${others})(?=[\\s/>])`,
    comments: `(?<=(<!--|/[/*]|\\*)\\s*)@platform[ \\t]+(${others}|!${target})(?![\\w-])`,
    names: "(?!)",
  };
  return (others && new RegExp(markers.map((kind) => patterns[kind]).join("|") || "(?!)").exec(markup)) || undefined;
}
