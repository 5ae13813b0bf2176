import { parse, stringify } from "yaml";

const settings = parse(
  "base: &base\n  retries: 3\nhosts:\n  - *base\n  - { name: b, note: 'it''s' }\ntext: |\n  two\n  lines\n",
);
console.log(stringify({ ...settings, checked: true }));
