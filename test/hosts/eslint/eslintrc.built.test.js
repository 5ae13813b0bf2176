import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { inProject, ROOT, run } from "../../support/project";

test("an .eslintrc finds the rule when the package is installed under the old plugin's name", () => {
  const config = {
    root: true,
    plugins: ["tree-shaking"],
    rules: { "tree-shaking/no-side-effects-in-initialization": 2 },
  };
  return inProject({ ".eslintrc.json": config, "a.js": "track();" }, (folder) => {
    symlinkSync(ROOT, join(folder, "node_modules/eslint-plugin-tree-shaking"), "junction");
    const { status, stdout } = run(folder, process.execPath, ["node_modules/eslint8/bin/eslint.js", "a.js"]);
    expect(stdout).toMatch(/1:1 +error +Cannot determine side-effects of calling global function/);
    expect(status).toBe(1);
  });
});
