// Random TypeScript that is mostly types. If it is called runtime-free, neither tsc nor Babel may emit code for it.
import fc from "fast-check";
import ts from "typescript";
import { expect, test } from "vitest";
import { compile, transform, typescript } from "../../support/babel";

const { MODULES = 2000, SEED = 1 } = process.env;

const pick = (...choices) => fc.constantFrom(...choices);
const name = pick("A", "B", "C", "D");
const text = (parts, ...values) => fc.tuple(...values).map((chosen) => String.raw(parts, ...chosen));
const exported = pick("", "export ");

const { declaration } = fc.letrec((tie) => {
  const body = fc.array(tie("declaration"), { maxLength: 2 }).map((all) => all.join(" "));
  return {
    declaration: fc.oneof(
      { maxDepth: 3 },
      text`${exported}interface ${name} {}`,
      text`${exported}type ${name} = ${name};`,
      text`${exported}declare ${pick("const", "let", "var")} ${name}: 1;`,
      text`${exported}declare ${pick("class", "enum", "const enum", "abstract class")} ${name} {}`,
      text`${exported}declare function ${name}(): void;`,
      text`${exported}${pick("enum", "const enum", "abstract class", "namespace")} ${name} {}`,
      text`${exported}namespace ${name}${pick("", ".Inner")} { ${body} }`,
      text`${exported}declare namespace ${name} { ${pick("", "type T = 1;", "const v: 1;", "function f(): void;")} }`,
      text`${exported}import ${name} = ${name}.Inner;`,
      pick(";"),
    ),
  };
});

const statement = fc.oneof(
  declaration,
  text`import ${pick("", "type ")}{ ${pick("", "type ")}${name} } from "a";`,
  text`import ${pick("", "type ")}${pick("", "* as ")}${name} from "a";`,
  text`import ${pick("", "type ")}${name} = require("a");`,
  text`export ${pick("", "type ")}{ ${pick("", "type ")}${name} as X${name} }${pick("", ` from "a"`)};`,
  text`export ${pick("default", "=")} ${name};`,
  pick(
    "export {};",
    `export {} from "a";`,
    `import {} from "a";`,
    `export type * from "a";`,
    "export default interface E {}",
    "declare global { var g: 1 }",
  ),
);

function orNothing(run) {
  try {
    return run();
  } catch {
    // It is no valid TypeScript.
    return undefined;
  }
}

const property = (isFree) =>
  fc.property(fc.array(statement, { minLength: 1, maxLength: 3 }), fc.boolean(), (statements, verbatimModuleSyntax) => {
    const code = statements.join("\n");
    const options = { filename: "a.ts", presets: [[typescript[0], { onlyRemoveTypeImports: verbatimModuleSyntax }]] };
    const byBabel = orNothing(() => compile(code, options).code);
    fc.pre(byBabel !== undefined);
    if (!isFree(code, verbatimModuleSyntax)) return;
    const byTsc = ts.transpile(code, { target: "esnext", module: "preserve", verbatimModuleSyntax });
    // For a namespace of types, Babel 7 declares a variable that it never sets.
    const emitted = [byBabel, byTsc].map((output) =>
      output.replace(/"use strict"|(export )?let \w;|export \{\s*\}(?! from)|[;\s]/g, ""),
    );
    expect(emitted, code).toEqual(["", ""]);
  });

const classify = (code, verbatimModuleSyntax) =>
  transform(
    code,
    { annotate: false, verbatimModuleSyntax },
    { filename: "a.ts", parserOpts: { plugins: ["typescript"] } },
  ).report.runtimeFree;

test(`no compiler emits code for any of ${MODULES} random files that are called runtime-free`, { timeout: 0 }, () => {
  fc.assert(property(classify), { numRuns: Number(MODULES), seed: Number(SEED) });
});

test("the property fails for a classifier that takes every namespace for a type", () => {
  const careless = (code) => /^(export )?namespace [^\n]*declare[^\n]*$/.test(code);
  const result = fc.check(property(careless), { numRuns: 5000, seed: 1, endOnFailure: true });
  expect(result.errorInstance?.message).toMatch(/namespace.*to deeply equal/s);
});
