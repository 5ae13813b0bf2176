import type * as t from "@babel/types";
import { forEachChild, importOf, type Bindings } from "../../syntax";
import type { Flag } from "../../options";
import type { Loading } from "./loading";
import { jsxName } from "./markers";
import { literalOf, replaceChild } from "./nodes";

/**
 * Takes the children out of each element, such as `<BrowserView>`, that does not show them on this platform.
 * Returns the elements that changed. The element itself stays, since it may show a `fallback`, and since its parent may
 * count on its place among the children.
 */
export function emptyHiddenElements(tags: ReadonlyMap<t.Node, Flag>, bindings: Bindings, loading: Loading): t.Node[] {
  return [...tags].flatMap(([tag, { value }]) => {
    const element = bindings.parentOf(tag) as t.JSXElement;
    const parent = bindings.parentOf(element)!;
    if (value !== false) return [];
    if (isNothingButFlag(element, parent, bindings, loading)) {
      const nothing = literalOf(null);
      const standIn = /^JSX(Element|Fragment|Attribute)$/.test(parent.type)
        ? ({ type: "JSXExpressionContainer", expression: nothing } as const)
        : nothing;
      forEachChild(parent, (child, key) => child === element && replaceChild(parent, key, child, standIn));
      return element;
    }
    return element.children.splice(0).length > 0 ? element : [];
  });
}

/** `null` in its place lets the component's module go, if that may go. Another component could tell the two apart. */
function isNothingButFlag(element: t.JSXElement, parent: t.Node, bindings: Bindings, loading: Loading): boolean {
  const { name, attributes } = element.openingElement;
  const isChildOfComponent = parent.type === "JSXElement" && !/^[a-z][^.]*$/.test(jsxName(parent.openingElement.name));
  const from = importOf(name.type === "JSXMemberExpression" ? name.object : name, bindings);
  return attributes.length === 0 && !isChildOfComponent && from !== undefined && loading.mayDrop(from.module);
}
