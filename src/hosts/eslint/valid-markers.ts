import type { Rule } from "eslint";
import { checkStripOptions, type StripOptions } from "../../options";
import { DiskSnapshot } from "../../project";
import { SourceError } from "../../report";
import { stripConfigsFor, variantOf, type Fault } from "../../transform/platforms";
import { findSlips } from "../../transform/strip";

export const validMarkers: Rule.RuleModule = {
  meta: {
    type: "problem",
    docs: {
      description:
        "Disallow platform markers that are misspelt or misplaced, and uses of what a platform's build strips",
      url: new URL("../docs/eslint.md", import.meta.url).href,
    },
    messages: { everywhere: "{{message}}", somewhere: "For {{platforms}}: {{message}}" },
    schema: { type: "array", items: [{ type: "object", required: ["platforms"] }], minItems: 1, maxItems: 1 },
  },

  create(context) {
    const options = context.options[0] as StripOptions;
    checkStripOptions(options, "strip");
    return {
      Program() {
        for (const { location, message, platforms } of faultsIn(context, options)) {
          const messageId = platforms.length < options.platforms.length ? "somewhere" : "everywhere";
          const loc = { line: location.line, column: location.column - 1 };
          context.report({ loc, messageId, data: { message, platforms: platforms.join(" and ") } });
        }
      },
    };
  },
};

function faultsIn({ sourceCode: { text }, filename, cwd }: Rule.RuleContext, options: StripOptions) {
  const snapshot = new DiskSnapshot();
  const path = snapshot.realPath(filename);
  const found = new Map<string, Fault & { platforms: string[] }>();
  try {
    const slips = variantOf(text, path, undefined, snapshot).programs.flatMap((program) => findSlips(program, options));
    for (const [platform, config] of stripConfigsFor(options, cwd, path)) {
      const faults = config.mayChange(path, text) ? variantOf(text, path, config, snapshot).faults : [];
      for (const { location, message } of [...slips, ...faults]) {
        const key = JSON.stringify([location, message]);
        found.set(key, { location, message, platforms: [...(found.get(key)?.platforms ?? []), platform] });
      }
    }
  } catch (error) {
    // ESLint's parser knows a language that ours does not. A build would strip it once it is compiled.
    if (!(error instanceof SourceError)) throw error;
  }
  return found.values();
}
