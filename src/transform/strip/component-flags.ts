import type * as t from "@babel/types";
import {
  calleeOf,
  isFunction,
  walk,
  childrenStyleOf,
  dottedName,
  forEachChild,
  importOf,
  isMember,
  propertyName,
  type Bindings,
} from "../../syntax";
import type { Flag } from "../../options";
import type { Loading } from "./loading";
import { jsxName } from "./markers";
import { literalOf, replaceChild } from "./nodes";

/** An element as it is written in JSX, or as the call that it was compiled to. */
interface Element {
  readonly node: t.Node;
  readonly tag: t.Node;
  readonly hasProps: boolean;
  /** Returns whether there were any. */
  removeChildren(): boolean;
}

/**
 * Takes the children out of each element, such as `<BrowserView>`, that does not show them on this platform.
 * Returns the elements that changed. The element itself stays, since it may show a `fallback`, and since its parent may
 * count on its place among the children.
 */
export function emptyHiddenElements(tags: ReadonlyMap<t.Node, Flag>, bindings: Bindings, loading: Loading): t.Node[] {
  return [...tags].flatMap(([use, { value }]) => {
    if (value !== false) return [];
    const { node, tag, hasProps, removeChildren } = elementAt(use, bindings);
    if (changesState(node)) return [];
    const from = importOf(tag.type === "JSXMemberExpression" || isMember(tag) ? tag.object : tag, bindings);
    // `null` in its place lets the component's module go. Another component could tell the two apart.
    if (hasProps || isChildOfComponent(node, bindings) || !from || !loading.mayDrop(from.module)) {
      return removeChildren() ? node : [];
    }
    const [parent, nothing] = [bindings.parentOf(node)!, literalOf(null)];
    const standIn: t.Node = /^JSX(Element|Fragment|Attribute)$/.test(parent.type)
      ? { type: "JSXExpressionContainer", expression: nothing }
      : nothing;
    forEachChild(parent, (child, key) => child === node && replaceChild(parent, key, child, standIn));
    return node;
  });
}

/** A hook or an assignment in an element counts even where the element shows nothing. */
function changesState(element: t.Node): boolean {
  let changes = false;
  walk(element, (node) => {
    changes ||= /^(Assignment|Update|Await|Yield)Expression$/.test(node.type);
    changes ||= node.type === "CallExpression" && /(^|\.)use([A-Z]|$)/.test(dottedName(calleeOf(node)) ?? "");
    return !isFunction(node);
  });
  return changes;
}

function elementAt(use: t.Node, bindings: Bindings): Element {
  if (use.type === "JSXOpeningElement") {
    const node = bindings.parentOf(use) as t.JSXElement;
    const removeChildren = () => node.children.splice(0).length > 0;
    return { node, tag: use.name, hasProps: use.attributes.length > 0, removeChildren };
  }
  const node = use as t.CallExpression;
  const [tag, props] = node.arguments as [t.Node, t.Node?];
  if (childrenStyleOf(node, bindings) === "arguments") {
    const hasProps = props !== undefined && props.type !== "NullLiteral";
    return { node, tag, hasProps, removeChildren: () => node.arguments.splice(2).length > 0 };
  }
  const properties = props?.type === "ObjectExpression" ? props.properties : undefined;
  const at = properties?.findIndex((each) => propertyName(each) === "children") ?? -1;
  const hasProps = !properties || properties.length > (at < 0 ? 0 : 1);
  return { node, tag, hasProps, removeChildren: () => at >= 0 && properties!.splice(at, 1).length > 0 };
}

function isChildOfComponent(element: t.Node, bindings: Bindings): boolean {
  const [, ...around] = bindings.ancestorsOf(element);
  const parent = around.find(({ type }) => !/^(ArrayExpression|ObjectProperty|ObjectExpression)$/.test(type))!;
  if (parent.type === "JSXElement") return !/^[a-z][^.]*$/.test(jsxName(parent.openingElement.name));
  const tag = childrenStyleOf(parent, bindings) && (parent as t.CallExpression).arguments[0];
  return Boolean(tag && tag.type !== "StringLiteral" && !dottedName(tag)?.endsWith("Fragment"));
}
