// Other plugins run between the analysis and the rewrite. The analysis is used again only if it still holds.
import { expect, test, vi } from "vitest";
import { analyze } from "../../../src/analysis/effects";
import { babel, react, transform, typescript } from "../../support/babel";

vi.mock("../../../src/analysis/effects", async (original) => {
  const effects = await original();
  return { ...effects, analyze: vi.fn(effects.analyze) };
});

function run(source, options) {
  analyze.mockClear();
  const { report } = transform(source, { annotate: { cycles: false } }, options);
  return {
    analyses: analyze.mock.calls.length,
    kept: report.kept.map(({ code }) => code),
    owners: report.tethered.flatMap(({ owners }) => owners),
  };
}

test.each([
  ["automatic", react],
  ["classic", [react[0], { ...react[1], runtime: "classic" }]],
])("types and JSX in the %s runtime cost no second analysis", (_, preset) => {
  const source = `import { memo, type FC } from "react";
    interface Props { size?: number }
    export const Chip: FC<Props> = memo<Props>((props?: Props) => <b key="a" {...props} />);
    Chip.sizes = [1, 2] as const;`;
  expect(run(source, { filename: "a.tsx", presets: [preset, typescript] })).toEqual({
    analyses: 1,
    kept: [],
    owners: ["Chip"],
  });
});

const statement = (code) => babel.template.statement.ast(code);
const inBodyOf = (name, code) => ({
  FunctionDeclaration: ({ node }) => void (node.id.name === name && node.body.body.push(statement(code))),
});

test.each([
  [
    "adds to a function that runs at load",
    "function set(a) { a.k = 1; } export const a = {}; set(a);",
    inBodyOf("set", "track();"),
    ["outside-call"],
  ],
  [
    "makes a function that escapes mention an object",
    "function later() {} export const a = {}; track(later); a.k = 1;",
    inBodyOf("later", "a.k;"),
    ["outside-call", "shared-write"],
  ],
  [
    "renames in place",
    "export const a = {}, b = {}; b.k = 1;",
    { MemberExpression: ({ node }) => void (node.object.name = "window") },
    ["outside-write"],
  ],
  [
    "changes a literal in place",
    "export const a = {}; a.k = 0 && track();",
    { NumericLiteral: ({ node }) => void (node.value = 1) },
    ["outside-call"],
  ],
  [
    "redirects an import",
    `import { memo } from "react"; export const a = memo({}); a.k = 1;`,
    { ImportDeclaration: ({ node }) => void (node.source.value = "other") },
    ["import-call", "outside-write"],
  ],
])("a plugin that %s causes another", (_, source, visitor, kept) => {
  expect(run(source, {}).owners).not.toEqual([]);
  expect(run(source, { plugins: [() => ({ visitor })] })).toMatchObject({ analyses: 2, kept, owners: [] });
});
