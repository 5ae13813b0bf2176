// The example in fixtures/shop, against its untouched build.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { BROWSER, openBrowser } from "../support/browser";
import { inFolder } from "../support/bundlers";
import { node, readText, ROOT, shakedown } from "../support/project";
import { goShopping } from "../support/shop";

const SHOP = join(ROOT, "fixtures/shop");

const build = (host, way, folder) =>
  JSON.parse(
    node(
      SHOP,
      "--no-warnings",
      "-e",
      `import("./build.js").then(async ({ buildSite }) => console.log(JSON.stringify(await buildSite(...process.argv.slice(1)))))`,
      host,
      way,
      folder,
    ),
  );

const textIn = (folder) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => /\.(js|css|svg)$/.test(name))
    .map((name) => readText(folder, name))
    .join();

describe.skipIf(!BROWSER)("in Chromium", () => {
  let browser;
  beforeAll(async () => void (browser = await openBrowser()));
  afterAll(() => browser.close());

  test.each(["webpack", "Vite"])(
    "each build by %s does what the untouched one does, and holds nothing of the other",
    { timeout: 240_000 },
    (host) =>
      inFolder({}, async (folder) => {
        const [untouched, stripped] = ["untouched", "shakedown"].map(
          (way) => (build(host, way, join(folder, way)), join(folder, way)),
        );
        for (const platform of ["mobile", "desktop"]) {
          const expected = await goShopping(browser, untouched, platform);
          expect(expected).toMatchObject({ logs: [], isOwnBuild: true });
          expect(await goShopping(browser, stripped, platform)).toEqual(expected);
        }
        const [mobile, desktop] = [/Tap|\.tabs/, /Click"|Click`|sidebar|side by side|chartjs|9cc7a4/];
        expect(textIn(join(stripped, "mobile"))).toMatch(mobile);
        expect(textIn(join(stripped, "mobile")).replace(/on\w*Click|doubleClick/g, "")).not.toMatch(desktop);
        expect(textIn(join(stripped, "desktop"))).toMatch(desktop);
        expect(textIn(join(stripped, "desktop"))).not.toMatch(/\.tabs|iPhone/);
      }),
  );
});

test("`shakedown platforms` says what each loses", () => {
  const { status, stdout } = shakedown(SHOP, "platforms", "src/main.tsx", "--strip", "strip.json", "--json");
  const [mobile, desktop] = JSON.parse(stdout).platforms.map(({ leaves }) =>
    leaves.map(({ kind, name }) => `${kind} ${name}`),
  );
  expect(status).toBe(0);
  expect(mobile[0]).toBe("package chart.js");
  expect(mobile).toEqual(
    expect.arrayContaining([
      "file src/pages/Compare.tsx",
      "stylesheet src/parts/Sidebar.css",
      "asset src/parts/leaves.svg",
    ]),
  );
  expect(desktop).toEqual(expect.arrayContaining(["package react-device-detect", "file src/parts/TabBar.tsx"]));
  expect(desktop).not.toContain("package chart.js");
});
