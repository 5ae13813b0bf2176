import { h, render } from "preact";
import { useState } from "preact/hooks";

function List() {
  const [items, setItems] = useState(["milk"]);
  return h(
    "ul",
    { onClick: () => setItems([...items, "eggs"]) },
    items.map((item) => h("li", { key: item }, item)),
  );
}

render(h(List), document.body);
document.querySelector("ul").click();
await new Promise((later) => setTimeout(later, 50));
console.log(document.querySelector("ul").outerHTML);
