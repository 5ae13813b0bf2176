import type * as t from "@babel/types";
import { commentBearers, hasComment, walk } from "../../effects";
import { followsComment } from "../keep-comments";
import type { Places } from "../places";
import type { ModuleFacts, Statement } from "./statements";

const SUPPRESSION = /is-tree-shakable-suppress|(?<![\w-])shakedown-keep(?![\w-])/;

export const hasSuppression = (node: t.Node | undefined): boolean => hasComment(node, SUPPRESSION);

/** Finds the comments by which an author silences a finding. */
export class Suppressions {
  readonly #silenced = new Map<ModuleFacts, t.Node[]>();

  constructor(private readonly places: Places) {}

  covers(statement: Statement): boolean {
    const isMarked = commentBearers(statement.fact.unit).some(hasSuppression);
    const original = this.places.ofUnit(statement.owner.module, statement.fact.unit);
    return isMarked || followsComment(original, SUPPRESSION) || this.#coversEachCause(statement);
  }

  #coversEachCause({ owner, fact: { causes } }: Statement): boolean {
    const isSilenced = ({ start, end }: t.Node) =>
      this.#silencedIn(owner).some((outer) => outer.start! <= start! && end! <= outer.end!);
    return (
      causes.length > 0 &&
      causes.every((cause) => [cause, ...cause.chain].some(({ node, file }) => !file && isSilenced(node)))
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
