// `strip` in the six bundlers' own plugins, with no Babel configuration.
import { join } from "node:path";
import { expect, test } from "vitest";
import { build, HOSTS } from "../support/applications";
import { writeFiles } from "../support/bundlers";
import { inProject, node, readText } from "../support/project";
import { originOf } from "../support/source-maps";

const STRIP = {
  target: "mobile",
  platforms: ["mobile", "desktop"],
  flags: { "./src/device.js#isWide": "desktop" },
  markers: true,
  drop: ["./src/*.js"],
};
const OPTIONS = JSON.stringify({ strip: STRIP });
const APPLICATION = {
  "src/device.js": `export const isWide = process.title === "DESKTOP";`,
  "src/board.js": `console.log("DESKTOP"); export const board = 1;`,
  "src/main.js": `import { isWide } from "./device.js"\nimport { board } from "./board.js"
    class Row {
      hover_desktop() { return "DESKTOP" }
      leave() { this.hover_desktop() }
    }
    if (isWide) {
      console.log(board)
    }
    console.log("phone", typeof new Row().leave)`,
};
const hosts = Object.keys(HOSTS);

test.each(hosts)("%s strips, warns, and maps to the source", (host) =>
  inProject(APPLICATION, (folder) => {
    const { code, entry, files, log } = build(folder, host, OPTIONS);
    expect([node(folder, `out/${entry}`), code.includes("DESKTOP")]).toEqual(["phone function\n", false]);
    expect(log).toContain("`hover_desktop` is stripped");
    expect(log).not.toContain("Removed");
    expect(originOf(/["`]phone/.exec(code)[0], code, files[`${entry}.map`])).toMatch(/src\/main.js:10$/);
  }),
);

test.each(hosts)("%s gives `onReport` the report of a file that it strips", (host) =>
  inProject(APPLICATION, (folder) => {
    const { log } = build(
      folder,
      host,
      `{ ...${OPTIONS}, onReport: ({ stripped }) => console.log(stripped.map(({ kind }) => "went:" + kind).join()) }`,
    );
    expect(log).toMatch(/went:member/);
    expect(log).toMatch(/went:branch/);
  }),
);

test.each(hosts)("%s names the place of a fault", (host) =>
  inProject({ ...APPLICATION, "src/main.js": "\n// @platform moblie\nf();" }, (folder) => {
    expect(() => build(folder, host, OPTIONS)).toThrow(
      /main\.js[^]*?\b2:[01][^]*Did you mean "mobile"|Did you mean "mobile"[^]*main\.js:2:[01]/,
    );
  }),
);

test.each(hosts)("%s strips and removes members in one build", (host) =>
  inProject(
    { ...APPLICATION, "src/main.js": APPLICATION["src/main.js"].replace("typeof new Row().leave", "new Row()") },
    (folder) => {
      const { code, entry, files } = build(
        folder,
        host,
        JSON.stringify({ strip: { ...STRIP, warnings: "silent" }, app: { members: true } }),
      );
      expect(code).not.toMatch(/DESKTOP|leave/);
      expect(originOf(/["`]phone/.exec(code)[0], code, files[`${entry}.map`])).toMatch(/src\/main.js:10$/);
    },
  ),
);

test("webpack's cache keeps the platforms apart", () => {
  const script = `import webpack from "webpack"; import shakedown from "babel-plugin-shakedown/webpack";
    const strip = { ...${JSON.stringify(STRIP)}, target: process.argv[2] };
    const compiler = webpack({ mode: "development", entry: "./src/main.js", output: { filename: "out.cjs" }, plugins: [shakedown({ strip })],
      cache: { type: "filesystem", cacheDirectory: process.cwd() + "/cache" } });
    compiler.run(() => compiler.close(() => {}));`;
  return inProject({ ...APPLICATION, "build.js": script }, (folder) => {
    const printed = ["mobile", "desktop"].map(
      (target) => (node(folder, "build.js", target), node(folder, "dist/out.cjs")),
    );
    expect(printed).toEqual(["phone function\n", "DESKTOP\n1\nphone function\n"]);
  });
});

test("Vite strips workers too", () =>
  inProject({ ...APPLICATION, "src/worker.js": APPLICATION["src/main.js"] }, (folder) => {
    writeFiles(folder, { "src/main.js": `new Worker(new URL("./worker.js", import.meta.url), { type: "module" });` });
    const { code } = build(folder, "vite", OPTIONS);
    expect([code.includes("phone"), code.includes("DESKTOP")]).toEqual([true, false]);
  }));

test("in esbuild, a file that a later plugin loads is left to it, with a warning", () => {
  const script = `import { build } from "esbuild"; import shakedown from "babel-plugin-shakedown/esbuild";
    const later = { name: "later", setup: ({ onLoad }) => onLoad({ filter: /main/ }, () => ({ contents: "console.log('theirs')" })) };
    const { warnings } = await build({ entryPoints: ["src/main.js"], bundle: true, outfile: "out.js", logLevel: "silent", plugins: [shakedown(${OPTIONS}), later] });
    console.log(warnings[0].text);`;
  return inProject({ ...APPLICATION, "build.js": script }, (folder) => {
    expect(node(folder, "build.js")).toContain('the plugin "later" loads it');
    expect(readText(join(folder, "out.js"))).toContain("theirs");
  });
});
