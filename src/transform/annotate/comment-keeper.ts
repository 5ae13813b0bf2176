import type * as t from "@babel/types";
import { isAnnotation } from "../../syntax";

const isAnnotationComment = ({ value }: t.Comment) => isAnnotation(value);

/** Looks after the comments of statements that are taken apart. */
export class CommentKeeper {
  /** Those whose comments have not found a new statement yet. */
  readonly #due: Set<t.Statement>;

  constructor(body: readonly t.Statement[], dissolved: ReadonlySet<t.Statement>) {
    this.#due = new Set(dissolved);
    // A comment between two statements is attached to both, and printed with the first. Anything that we insert
    // between them would then part the comment from the statement that it is about.
    body.forEach((statement, at) => {
      const next = body[at + 1];
      const shared = next?.leadingComments;
      if (!shared || !statement.trailingComments) return;
      if (dissolved.has(statement) || dissolved.has(next) || shared.some(isAnnotationComment)) {
        statement.trailingComments = statement.trailingComments.filter((comment) => !shared.includes(comment));
      }
    });
  }

  /** Gives a statement's comments to the first of those that stand in for it. */
  handOver(from: t.Statement, to: t.Statement): void {
    if (from === to || !this.#due.delete(from)) return;
    // An expression statement's annotation is for its call, and goes there.
    const leading = from.leadingComments?.filter(
      (comment) => from.type !== "ExpressionStatement" || !isAnnotationComment(comment),
    );
    if (leading?.length) to.leadingComments = leading;
    if (from.trailingComments?.length) to.trailingComments = from.trailingComments;
    from.leadingComments = from.trailingComments = null;
  }
}

/** Takes the comments that open the file, such as its licence, off a statement that will no longer be first. */
export function takeHeader(first: t.Statement): t.Comment[] {
  const comments = first.leadingComments ?? [];
  first.leadingComments = comments.filter(isAnnotationComment);
  return comments.filter((comment) => !isAnnotationComment(comment));
}
