// Each folder in fixtures/ shows one output form or marker. `npm run fixtures` writes the outputs and reports again.
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { isBabel8, transform } from "../support/babel";
import { readText, ROOT } from "../support/project";

const FOLDER = join(ROOT, "test/fixtures");
const NAMES = readdirSync(FOLDER).flatMap((group) =>
  readdirSync(join(FOLDER, group)).map((name) => `${group}/${name}`),
);

// Babel 8 spaces its output differently.
test.skipIf(isBabel8).each(NAMES)("%s", async (name) => {
  const path = (file) => join(FOLDER, name, file);
  const options = existsSync(path("options.json")) ? JSON.parse(readText(path("options.json"))) : {};
  const babel = { filename: path("input.js"), parserOpts: { plugins: ["jsx"] } };
  const { code, report } = transform(readText(path("input.js")), options, babel);
  // Which package.json files were looked at depends on where the checkout lies.
  const portable = { ...report, read: report.read.filter((file) => file.startsWith(FOLDER)) };
  await expect(`${code}\n`).toMatchFileSnapshot(path("output.js"));
  await expect(`${JSON.stringify(portable, null, 2).replaceAll(path("/"), "")}\n`).toMatchFileSnapshot(
    path("report.json"),
  );
});
