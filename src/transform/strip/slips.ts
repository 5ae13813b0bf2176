import type * as t from "@babel/types";
import { markerKindsOf, platformNamesOf, type StripOptions } from "../../options";
import { SourceError } from "../../report";
import { walk } from "../../syntax";
import { isBare, jsxName, memberName } from "./markers";

/** Another case, or two letters swapped. In a longer name also one letter more, less or different: `ids` is no slip for `ios`. */
function isSlipFor(word: string, name: string): boolean {
  const [a, b] = [word.toLowerCase(), name.toLowerCase()];
  if (a === b) return true;
  let at = 0;
  while (a[at] === b[at]) at++;
  const agreeFrom = (left: number, right: number) => a.slice(at + left) === b.slice(at + right);
  const isSwap = a[at] === b[at + 1] && a[at + 1] === b[at] && agreeFrom(2, 2);
  return isSwap || (name.length > 4 && (agreeFrom(1, 1) || agreeFrom(1, 0) || agreeFrom(0, 1)));
}

/** The attributes and suffixes that are nearly markers, and so ship to every platform. */
export function findSlips(program: t.Program, options: StripOptions): SourceError[] {
  const [names, kinds] = [platformNamesOf(options), markerKindsOf(options)];
  const slips: SourceError[] = [];
  const known = [...names.keys()];
  const check = (node: t.Node, prefix: string, word: string | undefined) => {
    const meant = word === undefined || names.has(word) ? undefined : known.find((name) => isSlipFor(word, name));
    if (meant) {
      slips.push(
        new SourceError(
          node,
          `\`${prefix}${word}\` marks nothing, so every platform gets this. Did you mean \`${prefix}${meant}\`?`,
        ),
      );
    }
  };
  walk(program, (node) => {
    if (node.type === "JSXAttribute" && isBare(node) && kinds.includes("attributes")) {
      check(node, "data-", /^data-(.+)/.exec(jsxName(node.name))?.[1]);
    }
    for (const member of node.type === "ClassBody" && kinds.includes("names") ? node.body : []) {
      const name = memberName(member) ?? "";
      if (!known.some((each) => name.endsWith(`_${each}`))) check(member, "_", /._([^_]+)$/.exec(name)?.[1]);
    }
  });
  return slips;
}
