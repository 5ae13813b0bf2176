import { minify } from "terser";
import uglify3 from "uglify-js";
import uglify2 from "uglify-js-2";
import { describe, expect, test } from "vitest";
import { compile, env, squeeze, transform } from "../../support/babel";

const comments = (code, babel) => transform(code, { annotate: { tether: false } }, babel).code;
const P = "/*#__PURE__*/";

test.each([
  ["const a = new Set(Object.keys({}));", `const a = ${P} new Set(${P} Object.keys({}));`],
  ["const a = /* why */ new Set();", `const a = /* why */ ${P} new Set();`],
  ["const a = /* @__PURE__ */ new Set();", "const a = /* @__PURE__ */ new Set();"],
  [
    `const a = ${P} Object.keys({}) ? ${P} String(1) + 1 : 0;`,
    `const a = ${P} Object.keys({}) ? ${P} String(1) + 1 : 0;`,
  ],
  ["const a = [1].map(String).join();", `const a = ${P} [1].map(String).join();`],
  ["const a = (track(), Object).keys({});", "const a = (track(), Object).keys({});"],
  ["const a = Object.keys?.({}), b = String.raw`c`;", "const a = Object.keys?.({}), b = String.raw`c`;"],
  ["const a = () => new Set();", "const a = () => new Set();"],
  ["const a = [], b = a.push(1);", "const a = [], b = a.push(1);"],
])("%s", (code, after) => expect(squeeze(comments(code))).toBe(squeeze(after)));

test.each([{ comments: false }, { minified: true, comments: false }, { shouldPrintComment: () => false }])(
  "annotations survive %o, and other comments do not",
  (babel) => expect(squeeze(comments("/* gone */ const a = new Set([]);", babel))).toBe(`consta=${P}newSet([]);`),
);

describe("minifiers drop what is annotated", () => {
  const SOURCE = `
    function make(name) { var made = {}; made[name] = [name]; return made; }
    var plain = /* a note */ make("PLAIN");
    class Shape { area() { return "CLASS"; } }
    class Square extends Shape { static sides = make("STATIC"); }
    Square.prototype.name = "WRITE";
    result(make("USED"));`;
  const babel = { presets: [env({ targets: "ie 11" })] };
  const asScript = ({ code }) => `(function () { ${code} })();`;
  const compress = { passes: 3, warnings: false };

  test.each([
    ["terser", async (code) => (await minify(code, { compress: { passes: 3 } })).code],
    ["UglifyJS 3", (code) => uglify3.minify(code, { compress: { passes: 3 } }).code],
    ["UglifyJS 2.8", (code) => uglify2.minify(code, { fromString: true, compress }).code],
  ])("%s", async (_, shrink) => {
    expect(await shrink(asScript(compile(SOURCE, babel)))).toMatch(/PLAIN.*CLASS.*STATIC.*WRITE/s);
    const code = await shrink(asScript(transform(SOURCE, {}, babel)));
    expect(code).not.toMatch(/PLAIN|CLASS|STATIC|WRITE/);
    const results = [];
    new Function("result", code)((value) => results.push(value));
    expect(results).toEqual([{ USED: ["USED"] }]);
  });
});
