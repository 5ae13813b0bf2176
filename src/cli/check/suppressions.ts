import type * as t from "@babel/types";
import { commentBearers, hasComment, walk } from "../../effects";
import type { Places } from "./places";
import type { ModuleFacts, Statement } from "./statements";

const SUPPRESSION = /is-tree-shakable-suppress|(?<![\w-])shakedown-keep(?![\w-])/;
const ENDS_IN_COMMENT = /(\/\*((?!\*\/)[^])*\*\/|\/\/.*)\s*$/;

export const hasSuppression = (node: t.Node | undefined): boolean => hasComment(node, SUPPRESSION);

/** Finds the comments by which an author silences a finding. */
export class Suppressions {
  readonly #silenced = new Map<ModuleFacts, t.Node[]>();

  constructor(private readonly places: Places) {}

  covers(statement: Statement): boolean {
    const isMarked = commentBearers(statement.fact.unit).some(hasSuppression);
    return isMarked || this.#isMarkedInOriginal(statement) || this.#coversEachCause(statement);
  }

  /** The build may have removed the comment. */
  #isMarkedInOriginal(statement: Statement): boolean {
    const { lines = [], line, column } = this.places.ofStatement(statement);
    const nearby = [...lines.slice(Math.max(0, line - 4), line - 1), lines[line - 1]?.slice(0, column - 1)];
    const before = nearby.join("\n").slice(-400);
    return SUPPRESSION.test(before) && SUPPRESSION.test(ENDS_IN_COMMENT.exec(before)?.[0] ?? "");
  }

  #coversEachCause({ owner, fact: { causes } }: Statement): boolean {
    const isSilenced = ({ start, end }: t.Node) =>
      this.#silencedIn(owner).some((outer) => outer.start! <= start! && end! <= outer.end!);
    return (
      causes.length > 0 && causes.every(({ node, chain }) => [node, ...chain.map((call) => call.node)].some(isSilenced))
    );
  }

  #silencedIn(owner: ModuleFacts): t.Node[] {
    if (!this.#silenced.has(owner)) {
      const nodes: t.Node[] = [];
      const note = (node: t.Node) => void (hasSuppression(node) && nodes.push(node));
      if (SUPPRESSION.test(owner.module.source)) walk(owner.outline.program, note);
      this.#silenced.set(owner, nodes);
    }
    return this.#silenced.get(owner)!;
  }
}
