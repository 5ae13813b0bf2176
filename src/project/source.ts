import type * as t from "@babel/types";
import type { UnreadReason } from "../analysis/effects";
import { mayHaveDrain } from "../syntax";
import { lexLinks, linksOf, mayHaveJsx, type Links } from "./links";
import { parseFile } from "./parse";

/** One version of a module's text, which is lexed and parsed no sooner than needed. */
export class SourceText {
  #links: Links | UnreadReason | undefined;
  #mayHaveDrain: boolean | undefined;
  #program: t.Program | "unparsable" | undefined;

  constructor(
    readonly path: string,
    readonly text: string,
  ) {}

  get links(): Links | UnreadReason {
    return (this.#links ??= this.#findLinks());
  }

  get mayHaveDrain(): boolean {
    return (this.#mayHaveDrain ??= mayHaveDrain(this.text));
  }

  get program(): t.Program | "unparsable" {
    try {
      return (this.#program ??= parseFile(this.text, this.path).program);
    } catch {
      return (this.#program = "unparsable");
    }
  }

  #findLinks(): Links | UnreadReason {
    const { path, text } = this;
    // A `.ts` file cannot have JSX, though its generics often look like it.
    let links = lexLinks(text, !/\.m?ts$/.test(path) && mayHaveJsx(text));
    if (!links) {
      if (this.program === "unparsable") return "unparsable";
      links = linksOf(this.program);
    }
    const isCommonJs = !links.hasModuleSyntax && !/\.m[jt]s$/.test(path) && /\b(require|exports)\b/.test(text);
    return isCommonJs ? "commonjs" : links;
  }
}
