// In the manual, a comment such as `<!-- before -->` says what the block of code after it must be.
import { Linter } from "eslint";
import { existsSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { EXPLANATIONS, LIMITS } from "../../src/analysis/effects";
import plugin from "../../src/hosts/eslint";
import { MESSAGES } from "../../src/hosts/eslint/messages";
import { squeeze, transform } from "../support/babel";
import { inFolder } from "../support/bundlers";
import { readText, ROOT, shakedown } from "../support/project";

const PAGES = [
  "README.md",
  ...readdirSync(join(ROOT, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

const blocksOf = (page) =>
  [...readText(ROOT, page).matchAll(/<!-- (\w+):? ?(.*?) ?-->\n\n```\w+\n([^]*?)```/g)].map(
    ([, kind, argument, code]) => ({ kind, argument, code }),
  );

const isInput = ({ kind }) => kind === "before" || kind === "file";

const run = ({ code, argument }) =>
  transform(code, JSON.parse(argument || "{}"), { filename: "/app/src/index.js", parserOpts: { plugins: ["jsx"] } });

/** Each gets a block, and the last input before it. */
const CHECKS = {
  after: ({ code }, before) => expect(squeeze(code)).toBe(squeeze(run(before).code)),
  report: ({ code }, before) => expect(JSON.parse(code)).toEqual(run(before).report),
  excerpt: ({ code }, before) => expect(run(before).report).toMatchObject(JSON.parse(code)),
  copy: ({ code, argument }) => expect(code).toBe(readText(ROOT, argument)),

  terminal: ({ code }, file) =>
    inFolder({ "package.json": { type: "module", main: file.argument }, [file.argument]: file.code }, (folder) => {
      const shown = [...code.matchAll(/^\$ shakedown (.*)/gm)].map(([line, args]) => {
        const { stdout, stderr } = shakedown(folder, ...args.split(" "));
        return `${line}\n${stderr}${stdout}`;
      });
      expect(code).toBe(shown.join("\n"));
    }),

  lint({ code }) {
    const expected = code
      .split("\n")
      .flatMap((text, at) => [...text.matchAll(/reported: (\w+)/g)].map(([, id]) => [at + 1, id]));
    expect(
      new Linter().verify(code, [plugin.configs.recommended]).map(({ line, messageId }) => [line, messageId]),
    ).toEqual(expected);
  },
};

const anchorOf = (heading) =>
  heading
    .replace(/^#+ /, "")
    .toLowerCase()
    .replace(/[^\w -]/g, "")
    .replaceAll(" ", "-");

const anchorsOf = (path) =>
  readText(path)
    .match(/^#+ .*/gm)
    .map(anchorOf);

describe.each(PAGES)("%s", (page) => {
  blocksOf(page).forEach((block, at, blocks) => {
    if (isInput(block)) return;
    test(`block ${at + 1}: ${block.kind}`, () => CHECKS[block.kind](block, blocks.slice(0, at).findLast(isInput)));
  });

  test("its links lead somewhere", () => {
    const broken = [...readText(ROOT, page).matchAll(/\]\(([^)#]*)#?([^)]*)\)/g)].filter(([, file, anchor]) => {
      const path = file ? join(ROOT, dirname(page), file) : join(ROOT, page);
      return !existsSync(path) || (anchor && !anchorsOf(path).includes(anchor));
    });
    expect(broken.map(([link]) => link)).toEqual([]);
  });
});

test.each([
  ["docs/annotate.md", Object.keys(EXPLANATIONS)],
  ["docs/eslint.md", Object.keys(MESSAGES)],
])("%s explains every code", (page, codes) => {
  expect(codes.filter((code) => !readText(ROOT, page).includes(`\`${code}\``))).toEqual([]);
});

test("docs/limits.md states the limits that hold", () => {
  const stated = [...readText(ROOT, "docs/limits.md").matchAll(/\(`(\w+)`\) *\| *([\d,]+)/g)];
  expect(Object.fromEntries(stated.map(([, name, value]) => [name, Number(value.replaceAll(",", ""))]))).toEqual(
    LIMITS,
  );
});

const figuresIn = (text) => text.replace(/× ([\d.]+)/g, "$1 times").match(/\d[\d,.]*(%| kB| times)/g) ?? [];

test("each figure in the README stands in the section of the benchmark that was last linked", () => {
  const sections = readText(ROOT, "docs/benchmark.md").split(/^(?=#+ )/m);
  const sectionAt = (anchor) => sections.find((text) => anchorOf(text.split("\n")[0]) === anchor);
  const [opening, ...linked] = readText(ROOT, "README.md").split(/(?=\[[^\]]*\]\(docs\/benchmark\.md#)/);
  expect(figuresIn(opening)).toEqual([]);
  expect(linked.flatMap(figuresIn)).not.toEqual([]);
  for (const text of linked) {
    const section = sectionAt(/benchmark\.md#([\w-]+)/.exec(text)[1]);
    for (const line of text.split("\n")) {
      // A table's row is held against the row of the same name.
      const name = /^\| ([^|]*\S) +\|/.exec(line)?.[1];
      const source = name ? (section.split("\n").find((row) => row.startsWith(`| ${name} `)) ?? "") : section;
      expect(figuresIn(source), line).toEqual(expect.arrayContaining(figuresIn(line)));
    }
  }
});
