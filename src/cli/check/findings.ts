import type * as t from "@babel/types";
import { commentBearers, EXPLANATIONS, hasComment, reasonFor, walk, type Cause, type CauseCode } from "../../effects";
import { mainCause } from "../../report";
import { display } from "../errors";
import type { Graph } from "../package/graph";
import { importOf } from "../package/modules";
import { Places, type Excerpt } from "./places";
import type { ModuleFacts, Statement } from "./statements";

export interface Finding {
  readonly place: Excerpt;
  /** "harmless" code is freed by `shakedown fix`. */
  readonly kind: "effect" | "harmless";
  readonly code: CauseCode | "unannotated" | "build-time-constant" | "commonjs" | "stylesheet";
  readonly reason: string;
  readonly remedy: string;
  /** The minified bytes that it keeps in a bundle, its own included. */
  readonly bytes: number;
  /** The `sideEffects` field makes bundlers drop this effect. */
  readonly isHidden: boolean;
  /** From the statement down to the cause. Each place lies in the function that is named. */
  readonly chain: readonly { readonly place: Excerpt; readonly within: string | undefined }[];
}

const SUPPRESSION = /is-tree-shakable-suppress|(?<![\w-])shakedown-keep(?![\w-])/;
const ENDS_IN_COMMENT = /(\/\*((?!\*\/)[^])*\*\/|\/\/.*)\s*$/;
const LIST_THE_FILE = "List this file in `sideEffects`, or move the effect into a function that callers run.";

/** Puts root causes into words. */
export class Explainer {
  readonly #places = new Places();
  readonly #silenced = new Map<ModuleFacts, t.Node[]>();

  constructor(private readonly graph: Graph) {}

  #placeOf({ owner, fact: { unit } }: Statement): Excerpt {
    const isFirst =
      unit.kind === "declarator" ? unit.declaration.declarations[0] === unit.node : unit.kind !== "expression";
    return this.#places.of(owner.module, isFirst ? unit.statement : unit.node);
  }

  /** Has the author silenced the statement, or each of its causes? The build may have removed the comment. */
  isSuppressed(statement: Statement): boolean {
    const { owner, fact } = statement;
    if (commentBearers(fact.unit).some((node) => hasComment(node, SUPPRESSION))) return true;
    const { lines = [], line, column } = this.#placeOf(statement);
    const before = [...lines.slice(Math.max(0, line - 4), line - 1), lines[line - 1]?.slice(0, column - 1)]
      .join("\n")
      .slice(-400);
    if (SUPPRESSION.test(before) && SUPPRESSION.test(ENDS_IN_COMMENT.exec(before)?.[0] ?? "")) return true;

    if (fact.causes.length === 0) return false;
    const silenced = this.#silencedIn(owner);
    const isSilenced = ({ start, end }: t.Node) =>
      silenced.some((outer) => outer.start! <= start! && end! <= outer.end!);
    return fact.causes.every(({ node, chain }) => isSilenced(node) || chain.some((call) => isSilenced(call.node)));
  }

  #silencedIn(owner: ModuleFacts): t.Node[] {
    if (!this.#silenced.has(owner)) {
      const nodes: t.Node[] = [];
      const note = (node: t.Node) => void (hasComment(node, SUPPRESSION) && nodes.push(node));
      if (SUPPRESSION.test(owner.module.source)) walk(owner.outline.program, note);
      this.#silenced.set(owner, nodes);
    }
    return this.#silenced.get(owner)!;
  }

  ofStatement(statement: Statement, bytes: number): Finding {
    const { owner, fact } = statement;
    if (fact.causes.length > 0) return this.#ofCause(statement, mainCause(fact.causes), bytes);
    const common = { place: this.#placeOf(statement), bytes, isHidden: false, chain: [] };
    if (owner.inertness.isInert(fact.unit)) {
      const reason = "the bundler does not fold it, and wrapping it would stop an application's bundler from doing so";
      return {
        ...common,
        kind: "effect",
        code: "build-time-constant",
        reason,
        remedy: "Replace its build-time variables when you build, or read them inside a function.",
      };
    }
    const owners = [...new Set([...fact.assigned, ...fact.mutated])].map((name) => `\`${name}\``);
    const does =
      owners.length > 0
        ? `changes ${owners.slice(0, 3).join(", ")}${owners.length > 3 ? ` and ${owners.length - 3} more` : ""}`
        : "builds a value";
    return {
      ...common,
      kind: "harmless",
      code: "unannotated",
      reason: `it only ${does}, but the bundler cannot tell`,
      remedy: "Run `shakedown fix` on the built files to free it.",
    };
  }

  /** An effect that the `sideEffects` field hides, if the statement certainly has one. */
  ofHiddenEffect(statement: Statement): Finding | undefined {
    const { causes, unit } = statement.fact;
    const cause = causes.find(({ code, culprit }) => {
      if (code === "outside-write") return culprit?.source === "global" || culprit?.source === "import";
      // A stored `new Intl.Collator()` proves nothing, but nobody calls a global and ignores its result for no reason.
      return (
        code === "debugger" || (code === "outside-call" && culprit?.source === "global" && unit.names.length === 0)
      );
    });
    return cause && !this.isSuppressed(statement)
      ? { ...this.#ofCause(statement, cause, 0), isHidden: true, remedy: LIST_THE_FILE }
      : undefined;
  }

  #ofCause(statement: Statement, cause: Cause, bytes: number): Finding {
    const place = this.#placeOf(statement);
    const steps = [...cause.chain.map(({ node }) => node), cause.node];
    const chain = steps.map((node, at) => ({
      place: this.#places.of(statement.owner.module, node),
      within: cause.chain[at - 1]?.name,
    }));
    // The outermost call is on the line that we show anyway.
    const shown = chain.filter((step, at) => at > 0 || (chain.length === 1 && step.place.line !== place.line));
    return {
      place,
      kind: "effect",
      code: cause.code,
      reason: reasonFor(cause),
      remedy: EXPLANATIONS[cause.code].remedy,
      bytes,
      isHidden: false,
      chain: shown,
    };
  }

  /** A stylesheet or a CommonJS file, which no bundler can take apart. */
  ofWholeFile(path: string, isHidden: boolean): Finding | undefined {
    const module = this.graph.modules.get(path);
    if (module?.kind === "commonjs" && !isHidden) {
      const place = { file: display(path), line: 1, column: 1, lines: undefined };
      const remedy = "Publish an ES module build, and name it in `exports` or `module`.";
      return {
        place,
        kind: "effect",
        code: "commonjs",
        reason: "it is CommonJS, which bundlers cannot shake",
        remedy,
        bytes: module.bytes,
        isHidden,
        chain: [],
      };
    }
    const place = module?.kind === "stylesheet" && this.#unsuppressedImportOf(path, isHidden);
    if (!place) return undefined;
    const remedy = isHidden
      ? 'List the stylesheet in `sideEffects`, for example as "*.css".'
      : "Let applications import the stylesheet, or mark the import with /* shakedown-keep */.";
    return {
      place,
      kind: "effect",
      code: "stylesheet",
      reason: `it imports the stylesheet ${display(path)}`,
      remedy,
      bytes: module.bytes,
      isHidden,
      chain: [],
    };
  }

  #unsuppressedImportOf(path: string, mustBeBare: boolean): Excerpt | undefined {
    for (const importer of this.graph.modules.values()) {
      if (importer.kind !== "module") continue;
      for (const [specifier, imported] of this.graph.links.get(importer.path) ?? []) {
        if (imported !== path) continue;
        const node = importOf(importer, specifier);
        // A stylesheet whose class names are used stays with the code that uses them.
        const isUsed = mustBeBare && node?.type === "ImportDeclaration" && node.specifiers.length > 0;
        if (!isUsed && !hasComment(node, SUPPRESSION)) return this.#places.of(importer, node);
      }
    }
    return undefined;
  }
}
