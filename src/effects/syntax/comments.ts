import type * as t from "@babel/types";

const PURE = /^\s*[#@]__PURE__\s*$/;
const NO_SIDE_EFFECTS = /[#@]__NO_SIDE_EFFECTS__/;
const KEEP = /(?<![\w-])shakedown-keep(?![\w-])/;
const HARMLESS_WHEN_CALLED = /^\s*tree-shaking\s+no-side-effects-when-called\s*$/;

export const hasComment = (node: t.Node | null | undefined, pattern: RegExp): boolean =>
  node?.leadingComments?.some(({ value }) => pattern.test(value)) ?? false;

export const hasPureComment = (node: t.Node): boolean => hasComment(node, PURE);
export const hasKeepComment = (node: t.Node): boolean => hasComment(node, KEEP);
export const hasNoSideEffectsComment = (node?: t.Node | null): boolean => hasComment(node, NO_SIDE_EFFECTS);
export const hasWhenCalledComment = (node?: t.Node | null): boolean => hasComment(node, HARMLESS_WHEN_CALLED);

/** Is this the text of a comment that bundlers act on? */
export const isAnnotation = (text: string): boolean => PURE.test(text) || NO_SIDE_EFFECTS.test(text);

export const isLicence = ({ value }: t.Comment): boolean =>
  /^!|@(licen[cs]e|preserve|copyright)\b|\bCopyright\b|SPDX-/.test(value);
