import { parse } from "acorn";

for (const code of [
  "const a = async ({ b }) => /(?<c>x)+/u.test(`${await b}`);",
  "class A { #b = 1; static {} }",
  "let = = 1",
]) {
  try {
    console.log(JSON.stringify(parse(code, { ecmaVersion: "latest" })));
  } catch (error) {
    console.log(error.message);
  }
}
