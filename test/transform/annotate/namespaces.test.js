// A read of a namespace import gets a wrapper only where some bundler needs one.
import { expect, test } from "vitest";
import { transform } from "../../support/babel";
import { bundlers } from "../../support/bundlers";
import { fateOf } from "../../support/shaking";

test.each([
  ["./inner.mjs", "export const a = inner.a;", "as written"],
  ["./inner.mjs", `export default inner["a"];`, "as written"],
  ["./inner.mjs", "export const a = inner[key];", "annotated"],
  ["./inner.mjs", "export const a = inner?.a;", "annotated"],
  ["./inner.mjs", "export const a = { a: inner.a };", "annotated"],
  ["./inner.mjs", "export const a = inner.a.name;", "annotated"],
  ["./inner.cjs", "export const a = inner.a;", "annotated"],
  ["kit", "export const a = inner.a;", "annotated"],
])("from %s, %j is %s", (specifier, code, fate) => {
  expect(fateOf(`import * as inner from "${specifier}";\n${code}`)).toBe(fate);
});

test.each(Object.keys(bundlers))("%s drops the read that is left as written", async (name) => {
  const source = `import * as inner from "./inner.mjs"; export const a = inner.a, b = inner.b; export default inner["c"];`;
  const bundle = await bundlers[name]({
    "entry.mjs": `import { a } from "./lib.mjs"; console.log(a);`,
    "lib.mjs": transform(source).code,
    "inner.mjs": `export const a = () => "USED", b = () => "CARGO 1", c = () => "CARGO 2";`,
  });
  expect(bundle).toContain("USED");
  expect(bundle).not.toContain("CARGO");
});
