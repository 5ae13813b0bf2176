import type * as t from "@babel/types";
import { originalPositionFor, type TraceMap } from "@jridgewell/trace-mapping";
import { MagicString } from "magic-string";
import type { Liveness, Member, Site } from "../../analysis/liveness";
import { parseFile } from "../../project";
import {
  Bindings,
  declarationOf,
  dottedName,
  forEachChild,
  hoistedVars,
  isFunction,
  lineStartsOf,
  Outline,
  positionAt,
  unwrap,
  walk,
} from "../../syntax";
import { addTraces, keptUnits, removeFromText } from "../../transform/prune";
import type { LoadedFile } from "./sources";

// Finds the source of each piece of a rehearsal's chunks, and takes the dead pieces out there. A piece is matched by its
// place and by its shape, so what esbuild has compiled into something else has no source, and stays.

export interface MappedChunk {
  readonly name: string;
  readonly code: string;
  readonly map: TraceMap;
  readonly pathOf: (source: string) => string;
}

interface Editable {
  readonly source: LoadedFile;
  readonly isCommonJs: boolean;
}

/** Where a node's name stands, which is the place that a source map is surest to have. */
const anchorOf = (node: t.Node): number => (("key" in node && node.key) || ("id" in node && node.id) || node).start!;

/** What a node is, in terms that hold both in a source and in esbuild's output. */
function shapeOf(node: t.Node, parent: t.Node | undefined): string | undefined {
  if (node.type === "ClassDeclaration") return "declares ClassExpression";
  if (node.type === "VariableDeclarator") {
    const type = node.id.type === "Identifier" && node.init && unwrap(node.init).type;
    return type ? `declares ${type.startsWith("JSX") ? "CallExpression" : type}` : undefined;
  }
  if (!node.type.endsWith("Expression") || isFunction(node)) return node.type;
  return (
    parent && `${node.type} in ${parent.type} ${parent.type === "SequenceExpression" ? parent.expressions.length : ""}`
  );
}

const HOLDS_PIECES = /^(ExpressionStatement|(Sequence|Logical|Array)Expression)$/;

/** It does nothing where it stands, so it can count as dead though it stays. */
function isInert(node: t.Node): boolean {
  if (node.type === "VariableDeclarator") return node.id.type === "Identifier" && (!node.init || isInert(node.init));
  return isFunction(node)
    ? !("key" in node)
    : /^Identifier$|Specifier$|^(Null|Numeric|String|Boolean)Literal$/.test(node.type);
}

/** A getter of esbuild's own namespace object, as in `__export(kit, { a: () => a })`. */
const isNamespaceGetter = (site: Site) =>
  !("owner" in site) &&
  site.node.type === "ObjectProperty" &&
  isFunction(site.node.value) &&
  dottedName(site.node.value.body) !== undefined;

class SourceTree {
  readonly lineStarts: number[];
  readonly #program: t.Program | undefined;
  readonly #pieces = new Map<string, t.Node>();
  /** Other modules, or code that esbuild has dropped already, may name these. So they are emptied, and not removed. */
  readonly #named = new Set<t.Node>();

  constructor(private readonly file: Editable) {
    const { path, text } = file.source;
    this.lineStarts = lineStartsOf(text);
    try {
      this.#program = parseFile(text, path).program;
    } catch {
      return;
    }
    const fixed = new Set<t.Node>(
      text.includes("shakedown-keep") ? keptUnits(this.#program).map(({ node }) => node) : [],
    );
    for (const { kind, node, names } of file.isCommonJs ? [] : new Outline(this.#program).units) {
      if (names.length > 0) this.#named.add(node);
      if (kind === "statement" && hoistedVars([node]).length > 0) fixed.add(node);
    }
    walk(this.#program, (parent) =>
      forEachChild(parent, (node) => {
        if ("key" in node && node.key.type === "PrivateName") this.#named.add(node);
        const isPiece =
          !fixed.has(node) && !("decorators" in node && node.decorators?.length) && node.type !== "Identifier";
        const shape = isPiece && shapeOf(node, HOLDS_PIECES.test(parent.type) ? parent : undefined);
        if (shape) this.#pieces.set(`${anchorOf(node)} ${shape}`, node);
      }),
    );
  }

  find(offset: number, shape: string | undefined): t.Node | undefined {
    return this.#pieces.get(`${offset} ${shape}`);
  }

  edit(dead: readonly t.Node[], traced: Parameters<typeof addTraces>[1]): LoadedFile {
    const { source } = this.file;
    const text = new MagicString(source.text);
    const program = this.#program!;
    if (traced.length > 0) addTraces(text, traced);
    removeFromText(
      text,
      program,
      dead.filter((node) => !this.#named.has(node)),
    );
    for (const node of dead) if (this.#named.has(node)) empty(text, node);
    if (/tsx?$/.test(source.path)) text.append(usesOfImports(program, source.text));
    const step = () => text.generateMap({ source: source.path, hires: "boundary", includeContent: true });
    return { ...source, text: text.toString(), steps: [step, ...source.steps] };
  }
}

function empty(text: MagicString, node: t.Node): void {
  const value = node.type === "VariableDeclarator" ? node.init : "value" in node ? (node.value as t.Node) : node;
  const inner = unwrap(value!);
  if (node.type === "ClassDeclaration") text.update(node.id!.end!, node.end!, " {}");
  else if (isFunction(inner)) text.update(inner.body.start!, inner.body.end!, "{}");
  else text.update(value!.start!, value!.end!, "0");
}

/** TypeScript drops an import that has no use left, and the module's effects with it. esbuild drops this function. */
function usesOfImports(program: t.Program, text: string): string {
  const bindings = new Bindings(program);
  const imports = program.body
    .map(declarationOf)
    .flatMap((node) => (node.type === "TSImportEqualsDeclaration" ? node.id.name : []));
  const isValue = (name: string) =>
    bindings.in(program, name).reads.some((node) => bindings.parentOf(node)!.type !== "ExportSpecifier");
  const used = [...new Outline(program).imported, ...imports].filter(isValue);
  let name = "__shakedownUses";
  while (text.includes(name)) name += "_";
  return used.length > 0 ? `\n;function ${name}() { return [${used.join(", ")}]; }\n` : "";
}

export class SourceEditor {
  readonly #chunks: ReadonlyMap<string, MappedChunk & { lineStarts: number[]; parents?: Map<t.Node, t.Node> }>;
  readonly #files: ReadonlyMap<string, Editable>;
  readonly #trees = new Map<string, SourceTree>();

  constructor(chunks: readonly MappedChunk[], files: readonly Editable[]) {
    this.#chunks = new Map(chunks.map((chunk) => [chunk.name, { ...chunk, lineStarts: lineStartsOf(chunk.code) }]));
    this.#files = new Map(files.map((file) => [file.source.path, file]));
  }

  mayRemove(site: Site, program: t.Program): boolean {
    const chunk = this.#chunks.get(site.chunk)!;
    if (!chunk.parents) {
      const parents = (chunk.parents = new Map<t.Node, t.Node>());
      walk(
        program,
        (node) => void (HOLDS_PIECES.test(node.type) && forEachChild(node, (child) => parents.set(child, node))),
      );
    }
    return isInert(site.node) || isNamespaceGetter(site) || this.#sourceOf(site) !== undefined;
  }

  /** The files that change, by their paths. */
  edit({ dead, members }: Liveness, isTracing: boolean): Map<string, LoadedFile> {
    const work = new Map<SourceTree, { dead: t.Node[]; traced: Member[] }>();
    for (const region of isTracing ? members.filter(({ isLive }) => !isLive) : dead) {
      const [tree, node] = (!isNamespaceGetter(region) && this.#sourceOf(region)) || [];
      if (!tree || !node) continue;
      if (!work.has(tree)) work.set(tree, { dead: [], traced: [] });
      if (isTracing) work.get(tree)!.traced.push({ ...(region as Member), node, values: valuesOf(node) });
      else work.get(tree)!.dead.push(node);
    }
    const sources = [...work].map(([tree, { dead, traced }]) => tree.edit(dead, traced));
    return new Map(sources.map((source) => [source.path, source]));
  }

  #sourceOf({ chunk: name, node }: Site): [SourceTree, t.Node] | undefined {
    const { map, pathOf, lineStarts, parents } = this.#chunks.get(name)!;
    const { source, line, column } = originalPositionFor(map, positionAt(lineStarts, anchorOf(node)));
    const file = source === null ? undefined : this.#files.get(pathOf(source));
    if (!file) return undefined;
    if (!this.#trees.has(file.source.path)) this.#trees.set(file.source.path, new SourceTree(file));
    const tree = this.#trees.get(file.source.path)!;
    const found = tree.find(tree.lineStarts[line! - 1]! + column!, shapeOf(node, parents!.get(node)));
    return found && [tree, found];
  }
}

/** The functions of a member: itself, what it is set to, or those of its descriptor. */
function valuesOf(node: t.Node): t.Node[] {
  if (isFunction(node) || node.type === "Identifier") return [node];
  if (node.type === "ObjectExpression") return node.properties.flatMap(valuesOf).filter(isFunction);
  const inner =
    node.type === "CallExpression" ? node.arguments[2] : "right" in node ? node.right : "value" in node && node.value;
  return typeof inner === "object" && inner && "type" in inner ? valuesOf(unwrap(inner)) : [];
}
