// The examples that the manual shows, run on the library in fixtures/.
import { cpSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { inProject, node, readText, ROOT } from "../support/project";
import { originOf } from "../support/source-maps";

const RENDER = `import { createElement } from "react"; import { renderToStaticMarkup } from "react-dom/server";`;

const withExample = (name, files, run) =>
  inProject({ [name]: readText(ROOT, "fixtures/examples", name), ...files }, (folder) => {
    cpSync(join(ROOT, "fixtures/library"), folder, { recursive: true });
    return run(folder);
  });

test.each(["transformFileSync", "transformFileAsync"])("babel.config.js, through %s", (method) => {
  const script = `import babel from "@babel/core";
    const { code, map, metadata } = await babel.${method}("src/Button.tsx", { sourceMaps: true });
    console.log(JSON.stringify({ code, map, metadata }));`;
  return withExample("babel.config.js", { "run.js": script }, (folder) => {
    const { code, map, metadata } = JSON.parse(node(folder, "run.js"));
    expect(code).toContain("/*#__PURE__*/forwardRef");
    expect(metadata.shakedown.tethered).toMatchObject([{ owners: ["Button"] }]);
    expect(originOf("Button.displayName", code, map)).toBe("Button.tsx:7");
  });
});

test("a build script leaves runtime-free files out, and the result loads", () => {
  const script = `${RENDER} import { Button, Tone } from "./dist/index.js";
    console.log(Button.displayName, renderToStaticMarkup(createElement(Button, { tone: Tone.Danger })));`;
  return withExample("build.js", { "run.js": script }, (folder) => {
    node(folder, "build.js");
    expect(readdirSync(join(folder, "dist"))).toContain("theme.js");
    expect(readdirSync(join(folder, "dist"))).not.toContain("types.js");
    expect(node(folder, "run.js")).toBe('Button <button class="button button-danger"></button>\n');
    const [code, map] = ["theme.js", "theme.js.map"].map((name) => readText(folder, "dist", name));
    expect(originOf("ThemeContext.displayName", code, map)).toBe("../src/theme.ts:18");
  });
});

test("webpack builds for mobile and desktop, and reports arrive from the loader's cache too", () => {
  const main = `${RENDER} import { App } from "./app.js"; console.log(renderToStaticMarkup(createElement(App)));`;
  // The spy logs only when Babel really runs.
  const babelConfig = `{ "plugins": ["./spy.cjs"] }`;
  const spy = `module.exports = () => ({ pre: () => console.log("compiling"), visitor: {} });`;
  const script = `import webpack from "webpack"; import configs from "./webpack.config.js";
    const forNode = (config) => ({ ...config, target: "node", output: { filename: config.name + ".cjs" } });
    webpack(configs.map(forNode), (error, stats) => { if (error || stats.hasErrors()) throw error ?? stats.toString(); });`;
  const files = { "main.tsx": main, "run.js": script, "babel.config.json": babelConfig, "spy.cjs": spy };

  return withExample("webpack.config.js", files, (folder) => {
    const [first, second] = [node(folder, "run.js"), node(folder, "run.js")];
    expect(first).toContain("compiling");
    expect(second).not.toContain("compiling");
    for (const log of [first, second]) {
      expect(log).toMatch(/mobile: 6 stripped from .*Menu\.tsx/);
      expect(log).toMatch(/desktop: 1 stripped from .*Menu\.tsx/);
    }

    const [mobile, desktop] = ["mobile", "desktop"].map((name) => node(folder, `dist/${name}.cjs`));
    expect(mobile).toContain("Swipe to close");
    expect(mobile).not.toContain("Second shelf");
    expect(desktop).toContain("Second shelf");
    expect(desktop).not.toContain("Swipe to close");

    const [code, map] = ["mobile.cjs", "mobile.cjs.map"].map((name) => readText(folder, "dist", name));
    expect(code).not.toMatch(/PageDown|tooltip|Nothing here yet/);
    expect(originOf('"Swipe to close"', code, map)).toMatch(/src\/Menu\.tsx:29$/);
  });
});

test("the demo shows each fate, and a smaller bundle", () => {
  const shown = node(ROOT, "fixtures/demo.js");
  expect(shown).toMatch(/annotated.*tethered.*stripped.*runtime-free/s);
  expect(shown).toMatch(/Route.kilometres +stays.*Route.heading +is removed/s);
  const [, before, after] = /(\d+) bytes before, (\d+) after/.exec(shown);
  expect(Number(after)).toBeLessThan(before * 0.6);
});
