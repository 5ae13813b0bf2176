import type * as t from "@babel/types";
import { forEachChild, freeNames, isFunction, isReassigned, patternNames } from "../../syntax";
import * as form from "./forms";
import { become } from "./relocation";

/** Makes each assignment to `name` inside the node's functions update its copy too, which keeps an export live. */
export function mirrorAssignments(root: t.Node, name: string, copy: string, isInFunction = false): void {
  const update = () => form.assignment(form.name(copy), form.name(name));
  const children: t.Node[] = [];
  forEachChild(root, (child) => isReassigned(freeNames(child).get(name)) && children.push(child));
  const isLater = isInFunction || isFunction(root) || root.type === "ClassBody";
  for (const child of children) {
    mirrorAssignments(child, name, copy, isLater);
    if (!isLater) continue;
    if (child.type === "ForInStatement" || child.type === "ForOfStatement") {
      if (patternNames(child.left).includes(name)) child.body = form.block([form.statement(update()), child.body]);
      continue;
    }
    const target =
      child.type === "AssignmentExpression"
        ? child.left
        : child.type === "UpdateExpression"
          ? child.argument
          : undefined;
    if (!target || !patternNames(target).includes(name)) continue;
    const both = [{ ...(child as t.Expression), leadingComments: null, trailingComments: null }, update()];
    become(
      child,
      root.type === "ExpressionStatement" ? { type: "SequenceExpression", expressions: both } : form.firstOf(both),
    );
  }
}
