import type { Rule } from "eslint";
import { reasonFor, type Callee, type Cause } from "../../analysis/effects";

import { findCauses } from "./causes";
import { MESSAGES, problemOf } from "./messages";
import { parseLoadTimeCode } from "./script";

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

      const [{ noSideEffectsWhenCalled = [] } = {}] = context.options as [{ noSideEffectsWhenCalled?: Callee[] }?];
      const reported = new Set<string>();
      for (const cause of causesIn(context, noSideEffectsWhenCalled)) {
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

function causesIn(context: Rule.RuleContext, pure: readonly Callee[]): Cause[] {
  try {
    return parseLoadTimeCode(context).flatMap((program) => findCauses(program, pure));
  } catch (error) {
    if (!(error instanceof SyntaxError || error instanceof RangeError)) throw error;
    const { pos = 0, message } = error as Error & { pos?: number };
    const reason = error instanceof RangeError ? "it nests too deeply" : message.replace(/\.? \(\d+:\d+\)$/, "");
    context.report({ messageId: "unreadable", loc: context.sourceCode.getLocFromIndex(pos), data: { reason } });
    return [];
  }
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
