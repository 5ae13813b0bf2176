import type * as t from "@babel/types";
import type { Rule } from "eslint";
import { parseFile } from "../../project";

type Range = readonly [start: number, end: number];

/** What vue-eslint-parser and svelte-eslint-parser say of a `<script>`. */
interface Element {
  readonly type: string;
  readonly name?: unknown;
  readonly startTag: { readonly range: Range };
  readonly endTag: { readonly range: Range } | null;
}

/** A component's scripts, if the parser knows of such things. */
function scriptsOf({ sourceCode }: Rule.RuleContext): Element[] | undefined {
  const services = sourceCode.parserServices as
    { isSvelte?: boolean; getDocumentFragment?: () => { children: Element[] } | null } | undefined;
  if (services?.isSvelte) {
    return (sourceCode.ast.body as unknown as Element[]).filter(({ type }) => type === "SvelteScriptElement");
  }
  return services?.getDocumentFragment?.()?.children.filter(({ name }) => name === "script");
}

function attributesIn(tag: string): Map<string, string> {
  const attributes = tag.slice("<script".length).matchAll(/([\w-]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s>]+)))?/g);
  return new Map([...attributes].map(([, name, ...values]) => [name!, values.join("")]));
}

/** ESLint's parser has accepted the file, so an error that leaves a whole tree is not ours to report. */
const LENIENT = { sourceType: "module", errorRecovery: true } as const;

/** Blanks all else, so that offsets stay those of the file. */
const only = (text: string, [start, end]: Range) => " ".repeat(start) + text.slice(start, end);

/**
 * The code that runs when the file loads, as Babel's tree, whichever parser ESLint used. Vue's `<script setup>` and
 * Svelte's plain `<script>` run for each instance instead. Throws if the code cannot be read.
 */
export function parseLoadTimeCode(context: Rule.RuleContext): t.Program[] {
  const {
    sourceCode: { text, ast },
    filename,
  } = context;
  if (/\.d(\.\w+)?\.[cm]?ts$/.test(filename)) return [];
  const scripts = scriptsOf(context);
  if (scripts) {
    return scripts.flatMap(({ type, startTag, endTag }) => {
      const attributes = attributesIn(text.slice(...startTag.range));
      const runsAtLoad =
        type === "SvelteScriptElement"
          ? attributes.has("module") || attributes.get("context") === "module"
          : !attributes.has("setup");
      if (!runsAtLoad || !endTag) return [];
      return parseFile(
        only(text, [startTag.range[1], endTag.range[0]]),
        `script.${attributes.get("lang") ?? "js"}`,
        LENIENT,
      ).program;
    });
  }

  const options = ast.sourceType === "module" ? LENIENT : { errorRecovery: true };
  // Under another parser for markup, only the stretch that holds statements is script.
  const stretch: Range = [ast.body[0]?.range?.[0] ?? 0, ast.body.at(-1)?.range?.[1] ?? 0];
  const parseStretch = () => [parseFile(only(text, stretch), filename, options).program];
  if (/\.(astro|html?)$/.test(filename) || text.trimStart().startsWith("<script")) return parseStretch();
  try {
    return [parseFile(text, filename, options).program];
  } catch {
    return parseStretch();
  }
}
