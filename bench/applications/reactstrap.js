import { createElement as h, useState } from "react";
import { flushSync } from "react-dom";
import { createRoot } from "react-dom/client";
import { Badge, Button, Card, CardBody } from "reactstrap";

function Basket() {
  const [count, setCount] = useState(0);
  return h(
    Card,
    null,
    h(CardBody, null, h(Button, { onClick: () => setCount(count + 1) }, "Add"), h(Badge, null, count)),
  );
}

flushSync(() => createRoot(document.body.appendChild(document.createElement("main"))).render(h(Basket)));
flushSync(() => document.querySelector("button").click());
console.log(document.querySelector("main").innerHTML);
