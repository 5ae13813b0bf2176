import { marked } from "marked";

console.log(
  marked.parse(
    "# Notes\n\n- *one*\n- [two](#two)\n\n| a | b |\n| - | - |\n| `1` | ~~2~~ |\n\n> three\n\n```js\nfour\n```",
  ),
);
