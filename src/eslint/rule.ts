import type * as t from "@babel/types";
import type { Rule } from "eslint";
import { reasonFor, type Callee, type Cause } from "../effects";
import { parseFile } from "../modules";
import { findCauses } from "./causes";
import { MESSAGES, problemOf } from "./messages";

const name = { type: "string" } as const;
const entry = (properties: object) => ({
  type: "object",
  properties,
  required: Object.keys(properties),
  additionalProperties: false,
});
const CALLEE = {
  anyOf: [
    entry({ function: name }),
    entry({ module: name, functions: { anyOf: [{ enum: ["*"] }, { type: "array", items: name }] } }),
  ],
};

export const rule: Rule.RuleModule = {
  meta: {
    type: "problem",
    docs: {
      description: "Disallow effects when a module loads, which keep it in every bundle",
      recommended: true,
      url: new URL("../docs/eslint.md", import.meta.url).href,
    },
    hasSuggestions: true,
    messages: MESSAGES,
    schema: [
      {
        type: "object",
        properties: { noSideEffectsWhenCalled: { type: "array", items: CALLEE } },
        additionalProperties: false,
      },
    ],
  },

  create: (context) => ({
    Program() {
      const { sourceCode } = context;
      const program = parseAgain(context);
      const [{ noSideEffectsWhenCalled = [] } = {}] = context.options as [{ noSideEffectsWhenCalled?: Callee[] }?];
      const reported = new Set<string>();
      for (const cause of program ? findCauses(program, noSideEffectsWhenCalled) : []) {
        const problem = problemOf(cause);
        if (!problem) continue;
        const { messageId, node } = problem;
        const key = `${messageId} ${node.start} ${node.end}`;
        if (reported.has(key)) continue;
        reported.add(key);
        const loc = { start: sourceCode.getLocFromIndex(node.start!), end: sourceCode.getLocFromIndex(node.end!) };
        const data = messageId === "gaveUp" ? { reason: reasonFor(cause) } : undefined;
        context.report({ messageId, loc, data, suggest: suggestPure(cause, sourceCode.text) });
      }
    },
  }),
};

/** The analysis reads Babel's tree, whichever parser ESLint used. Offsets in the two agree. */
function parseAgain({ sourceCode: { text, ast }, filename }: Rule.RuleContext): t.Program | undefined {
  // In a .vue or .svelte file, only the stretch that holds statements is script.
  const start = ast.body[0]?.range?.[0] ?? 0;
  const script = () => " ".repeat(start) + text.slice(start, ast.body.at(-1)?.range?.[1] ?? 0);
  for (const source of /\.(vue|svelte|astro|html?)$/.test(filename) ? [script] : [() => text, script]) {
    try {
      return parseFile(source(), filename).program;
    } catch {
      // Syntax is the business of ESLint's own parser, which has accepted this text.
    }
  }
  return undefined;
}

/** Never an automatic fix: only the author can promise that a call has no effect. */
function suggestPure({ code, node }: Cause, text: string): Rule.SuggestionReportDescriptor[] {
  const isCall =
    node.type === "NewExpression" ||
    (node.type === "CallExpression" && node.callee.type !== "Import" && node.callee.type !== "Super");
  if (!isCall || (code !== "import-call" && code !== "outside-call")) return [];
  // Before `a().b()` the comment would speak for the outer call.
  if (/^[\s)!]*([.([`]|\?\.)/.test(text.slice(node.end!, node.end! + 200))) return [];
  const start = node.start!;
  const comment = `${text[start - 1] === "/" ? " " : ""}/*#__PURE__*/ `;
  return [{ messageId: "markPure", fix: (fixer) => fixer.insertTextBeforeRange([start, start], comment) }];
}
