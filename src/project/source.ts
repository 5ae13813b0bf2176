import type * as t from "@babel/types";
import type { UnreadReason } from "../analysis/effects";
import { mayHaveDrain } from "../syntax";
import { lexLinks, linksOf, mayHaveJsx, type Links } from "./links";
import { parseFile, type Parse } from "./parse";

let lentParser: Parse | undefined;

/**
 * The engine has compiled the parser of the Babel that runs us. Ours may be another copy, which starts several times
 * slower, so it then gets only the syntax that is too new for that one.
 */
export const lendParser = (parse: Parse): void => void (lentParser = parse);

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
    return (this.#program ??= (lentParser && this.#parse(lentParser)) ?? this.#parse() ?? "unparsable");
  }

  #parse(parse?: Parse): t.Program | undefined {
    try {
      return parseFile(this.text, this.path, {}, parse).program;
    } catch {
      return undefined;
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
