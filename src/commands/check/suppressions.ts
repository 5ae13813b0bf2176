import type * as t from "@babel/types";
import { commentBearers, hasComment, walk } from "../../syntax";
import { followsComment } from "../keep-comments";
import type { Places } from "../places";
import type { ModuleFacts, PackageUnit } from "../package/units";

const SUPPRESSION = /is-tree-shakable-suppress|(?<![\w-])shakedown-keep(?![\w-])/;

export const hasSuppression = (node: t.Node | undefined): boolean => hasComment(node, SUPPRESSION);

/** Finds the comments by which an author silences a finding. */
export class Suppressions {
  readonly #silenced = new Map<ModuleFacts, t.Node[]>();

  constructor(private readonly places: Places) {}

  covers(statement: PackageUnit): boolean {
    const isMarked = commentBearers(statement.fact.unit).some(hasSuppression);
    const original = this.places.ofUnit(statement.file.module, statement.fact.unit);
    return isMarked || followsComment(original, SUPPRESSION) || this.#coversEachCause(statement);
  }

  #coversEachCause({ file, fact: { causes } }: PackageUnit): boolean {
    const isSilenced = ({ start, end }: t.Node) =>
      this.#silencedIn(file).some((outer) => outer.start! <= start! && end! <= outer.end!);
    return (
      causes.length > 0 &&
      causes.every((cause) => [cause, ...cause.chain].some(({ node, file }) => !file && isSilenced(node)))
    );
  }

  #silencedIn(file: ModuleFacts): t.Node[] {
    if (!this.#silenced.has(file)) {
      const nodes: t.Node[] = [];
      const note = (node: t.Node) => void (hasSuppression(node) && nodes.push(node));
      if (SUPPRESSION.test(file.module.source)) walk(file.outline.program, note);
      this.#silenced.set(file, nodes);
    }
    return this.#silenced.get(file)!;
  }
}
