import legacy from "@vitejs/plugin-legacy";
import { join } from "node:path";
import { build } from "vite";
import { expect, test } from "vitest";
import { transform } from "../../support/babel";
import { BROWSER, openBrowser, visit } from "../../support/browser";
import { inFolder } from "../../support/bundlers";

const LIBRARY = `const t = {}; t.a = 1; export function read() { return t.a; }
  export const routes = []; function add(path) { routes.push(path); } add("/");
  export class Chip {} Chip.size = 2;
  export let count = 0; count += 3; export function bump() { count++; }
  const theme = {}; theme.dark = 5; export default theme;`;

const MAIN = `import theme, { bump, Chip, count, read, routes } from "./lib.js";
  function show() { bump(); console.log([read(), routes, Chip.size, count, theme.dark].join()); }
  show(); window.show = show; window.read = read;`;

test.skipIf(!BROWSER)("an application on a tethered library runs after Vite's legacy build", () => {
  const files = {
    "index.html": `<body><script type="module" src="./main.js"></script></body>`,
    "main.js": MAIN,
    "lib.js": transform(LIBRARY).code,
  };
  return inFolder(files, async (root) => {
    await build({ root, configFile: false, logLevel: "silent", plugins: [legacy({ renderModernChunks: false })] });
    const browser = await openBrowser();
    await visit(browser, join(root, "dist"), "index.html", (_, logs) =>
      expect.poll(() => logs, { timeout: 20_000 }).toEqual(["1,/,2,4,5"]),
    ).finally(() => browser.close());
  });
});
