import type { Metafile } from "esbuild";
import { MagicString } from "magic-string";

const LABEL = /\b__(?:commonJS|esm)\d*\(\{\n *(?:async )?("(?:[^"\\\n]|\\["\\]|\\u[\dA-F]{4})*")/dg;

/**
 * Unless it shortens names, esbuild labels a wrapped module for profilers: `__commonJS({ "src/a.js"(exports) { … } })`.
 * We link with long names, so the paths would stay in the minified file. Undefined if there are none.
 */
export function withoutModuleLabels(code: string, { inputs }: Metafile): MagicString | undefined {
  // A package that was itself bundled has labels of its own, which esbuild would leave too.
  const labels = [...code.matchAll(LABEL)].filter(([, label]) => Object.hasOwn(inputs, JSON.parse(label!) as string));
  if (labels.length === 0) return undefined;
  const text = new MagicString(code);
  for (const { indices } of labels) text.update(...indices![1]!, "_");
  return text;
}
