import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { findHostNames } from "../../scripts/host-names";
import hostNames from "../../src/analysis/liveness/host-names.json";
import { build, HOSTS } from "../support/applications";
import { BROWSER, openBrowser, visit } from "../support/browser";
import { writeFiles } from "../support/bundlers";
import { inProject, node, readText } from "../support/project";
import { originOf } from "../support/source-maps";

const SHAPES = `const LABEL = "only the dead method uses this";
export class Shape {
  neverCalled() { return LABEL; }
  perimeter() { return "perimeter ran"; }
  lazyArea() { return "area ran"; }
  handleEvent() { console.log("event ran"); }
}
export class Unused {}
Unused.registry = { note: "tethered to a dead class" };
`;
const APPLICATION = {
  "node_modules/shapes/package.json": { name: "shapes", type: "module", main: "index.js" },
  "node_modules/shapes/index.js": SHAPES,
  "src/style.css": "body { color: red }",
  "src/logo.svg": `<svg xmlns="http://www.w3.org/2000/svg"/>`,
  "src/lazy.js": `import { Shape } from "shapes"; export const describe = () => new Shape().lazyArea();`,
  "src/main.js": `import { Shape } from "shapes"; import "./style.css"; import logo from "./logo.svg";
    const shape = new Shape();
    addEventListener("ping", shape);
    dispatchEvent(new Event("ping"));
    console.log(shape.perimeter(), logo.endsWith(".svg"));
    import("./lazy.js").then(({ describe }) => { console.log(describe()); document.title = "done"; });`,
};
const MEMBERS = "{ app: { members: true }, onReport }";
const hosts = Object.keys(HOSTS);

describe.skipIf(!BROWSER)("in Chromium", () => {
  let browser;
  beforeAll(async () => void (browser = await openBrowser()));
  afterAll(() => browser.close());

  test.each(hosts.flatMap((host) => ["es", "iife"].map((format) => [host, format])))("%s, as %s", (host, format) =>
    inProject(APPLICATION, async (folder) => {
      const { code, entry, files, scripts, log } = build(folder, host, MEMBERS, { format });
      // In an IIFE the lazy modules are inlined as functions that assign to outer names, and those stay.
      expect(code).not.toMatch(format === "es" ? /neverCalled|dead method|dead class/ : /neverCalled/);
      expect(log).toMatch(/Removed [\d.]+ kB of [\d.]+ kB before minifying, with \d+ member/);
      expect(JSON.parse(readText(folder, "report.json")).members).toContainEqual(
        expect.objectContaining({
          name: "neverCalled",
          package: "shapes",
          // Rollup and its kin have no source map yet when they show a chunk.
          location: expect.objectContaining({
            file: "node_modules/shapes/index.js",
            line: /esbuild|pack/.test(host) ? 3 : null,
          }),
        }),
      );
      const holder = scripts.find((name) => files[name].includes("area ran"));
      expect(originOf(/["`]area ran/.exec(files[holder])[0], files[holder], files[`${holder}.map`])).toMatch(
        /shapes\/index.js:5$/,
      );

      writeFiles(folder, {
        "out/index.html": `<script ${format === "es" ? 'type="module"' : ""} src="${entry}"></script>`,
      });
      await visit(browser, join(folder, "out"), "index.html", async (page, logs) => {
        await page.waitForFunction(() => globalThis.document.title === "done");
        expect(logs).toEqual(["event ran", "perimeter ran true", "area ran"]);
      });
    }),
  );

  test("the page tells why a member stayed, and shows names as text", () => {
    const hostile = "</script><img src=x onerror=console.log(1)>";
    const main = `import { Shape } from "shapes"; console.log(new Shape().perimeter(), Object.keys({ "${hostile}"() {} }));`;
    return inProject({ ...APPLICATION, "src/main.js": main }, (folder) => {
      build(folder, "rolldown", `{ app: { members: true, report: "shakedown.html" } }`);
      return visit(browser, folder, "shakedown.html", async (page, logs) => {
        const find = async (text) => (await page.fill("#search", text), page.textContent("#results"));
        expect(await page.textContent("#map")).toContain("shapes");
        expect(await find("perimeter")).toMatch(/Stays: live code mentions its name.*src\/main\.js/);
        expect(await find("neverCalled")).toContain("Goes");
        expect(await find("onerror")).toContain(hostile);
        expect([await page.locator("img").count(), logs]).toEqual([0, []]);
      });
    });
  });
});

test.each(hosts)("in %s, a file whose content changes gets another name", (host) =>
  inProject(APPLICATION, (folder) => {
    const [one, other] = [MEMBERS, `{ app: { members: true, keep: [/^never/] } }`].map((options, at) =>
      build(folder, host, options, { out: `out${at}` }),
    );
    expect(other.code).toContain("neverCalled");
    for (const name of one.scripts.filter((each) => each in other.files))
      expect(one.files[name]).toBe(other.files[name]);
  }),
);

test.each(["rollup", "rolldown"])("in %s, the last of many lazy chunks keeps what it uses", (host) => {
  const pages = Array.from({ length: 80 }, (_, at) => [
    `src/page${at}.js`,
    `export default (shape) => ${at === 79 ? "shape.lazyArea()" : at};`,
  ]);
  const main = `import { Shape } from "shapes";
    Promise.all([${pages.map((_, at) => `import("./page${at}.js")`)}]).then((all) => console.log(all.at(-1).default(new Shape())));`;
  return inProject({ ...APPLICATION, ...Object.fromEntries(pages), "src/main.js": main }, (folder) => {
    const { entry, code } = build(folder, host, MEMBERS);
    expect([node(folder, `out/${entry}`), code.includes("neverCalled")]).toEqual(["area ran\n", false]);
  });
});

test("`trace` removes nothing, and names once the member that only the outside asks for", () => {
  const main = `import { Shape } from "shapes"; console.warn = console.log;
    const shape = new Map([[0, new Shape()]]).get(0);
    console.log(shape[process.argv[2]](), shape[process.argv[2]]());`;
  return inProject({ ...APPLICATION, "src/main.js": main }, (folder) => {
    const { entry } = build(folder, "rolldown", "{ app: { members: true, trace: true } }");
    expect(node(folder, `out/${entry}`, "perimeter")).toBe(
      'shakedown: Shape.perimeter is used, but would be removed. Add "perimeter" to app.keep.\nperimeter ran perimeter ran\n',
    );
  });
});

test.each([
  ["rollup"],
  ["rolldown"],
  ["esbuild"],
  ["webpack", { library: { type: "module" } }],
  ["rspack", { library: { type: "module" } }],
])("in %s, an entry with exports keeps its members, with a warning", (host, extra) =>
  inProject({ ...APPLICATION, "src/main.js": `export { Shape } from "shapes";` }, (folder) => {
    const { code, log } = build(folder, host, MEMBERS, { extra });
    expect(code).toContain("neverCalled");
    expect(log).toContain("No members were removed");
  }),
);

test("in esbuild, the minified file holds no module's path", () => {
  const modules = Array.from({ length: 20 }, (_, at) => [`src/legacy/part${at}.cjs`, `exports.at = ${at};`]);
  const main = `${modules.map((_, at) => `console.log(require("./legacy/part${at}.cjs").at);`).join("\n")}
    console.log(require("shapes").Shape.name.length > 0, "last line");`;
  return inProject({ ...APPLICATION, ...Object.fromEntries(modules), "src/main.js": main }, (folder) => {
    const plain = build(folder, "esbuild", null, { out: "plain" });
    const { code, entry, files } = build(folder, "esbuild", "{}");
    expect(code).not.toMatch(/legacy|node_modules/);
    expect(code.length).toBeLessThanOrEqual(plain.code.length);
    expect(node(folder, `out/${entry}`)).toBe(node(folder, `plain/${plain.entry}`));
    expect(originOf('"last line"', code, files[`${entry}.map`])).toMatch(/main.js:21$/);
  });
});

test("a Vite application without `app` is left as it is, and told of it", () =>
  inProject(APPLICATION, (folder) => {
    const { code, log } = build(folder, "vite", "{}");
    expect(code).toBe(build(folder, "vite", null, { out: "plain" }).code);
    expect(log).toContain("app: true");
  }));

test("a Vite library is warned of terser", () =>
  inProject({ ...APPLICATION, "src/main.js": SHAPES }, (folder) => {
    const extra = { minify: "terser", lib: { entry: "src/main.js", formats: ["es"] } };
    expect(build(folder, "vite", "{}", { extra }).log).toContain('`build.minify: "terser"`');
  }));

test("the host's names are those of their sources: run scripts/host-names.js", () => {
  expect(hostNames).toEqual(findHostNames());
});
