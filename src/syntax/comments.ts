import type * as t from "@babel/types";

const PURE = /^\s*[#@]__PURE__\s*$/;
const NO_SIDE_EFFECTS = /[#@]__NO_SIDE_EFFECTS__/;
export const KEEP = /(?<![\w-])shakedown-keep(?![\w-])/;
const HARMLESS_WHEN_CALLED = /^\s*tree-shaking\s+no-side-effects-when-called\s*$/;

export const hasComment = (node: t.Node | null | undefined, pattern: RegExp): boolean =>
  node?.leadingComments?.some(({ value }) => pattern.test(value)) ?? false;

export const hasPureComment = (node: t.Node): boolean => hasComment(node, PURE);
export const hasKeepComment = (node: t.Node): boolean => hasComment(node, KEEP);
export const hasNoSideEffectsComment = (node?: t.Node | null): boolean => hasComment(node, NO_SIDE_EFFECTS);
export const hasWhenCalledComment = (node?: t.Node | null): boolean => hasComment(node, HARMLESS_WHEN_CALLED);

function firstOperand(node: t.Node): t.Node | undefined {
  switch (node.type) {
    case "ExpressionStatement":
      return node.expression;
    case "BinaryExpression":
    case "LogicalExpression":
      return node.left;
    case "ConditionalExpression":
      return node.test;
    case "SequenceExpression":
      return node.expressions[0];
    default:
      return undefined;
  }
}

/** The parser gives a comment to the largest node that starts there, but before `f() + 1` an annotation is for `f()`. */
export function annotatedWithin(node: t.Node): t.Node | undefined {
  if (!hasPureComment(node)) return undefined;
  for (let inner = firstOperand(node); inner; inner = firstOperand(inner)) node = inner;
  return node;
}

/** Is this the text of a comment that bundlers act on? */
export const isAnnotation = (text: string): boolean => PURE.test(text) || NO_SIDE_EFFECTS.test(text);

const LICENCE = /^!|@(licen[cs]e|preserve|copyright)\b|\bCopyright\b|SPDX-/;
const PRAGMA = /@(jsx\w*|(no)?flow|ts-(no)?check|refresh|\w+-environment)\b|^\/\s*<reference\b/;

/** A licence, or a pragma such as `@jsxImportSource`, is about the whole file, and outlives the code that it stands on. */
export const isAboutFile = ({ value }: t.Comment): boolean => LICENCE.test(value) || PRAGMA.test(value);
