import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { delimiter, extname, join } from "node:path";
import { chromium } from "playwright-core";

const onPath = (name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name));

/** The browser that `CHROMIUM` names, or the first on the PATH. */
export const BROWSER =
  process.env.CHROMIUM ?? ["chromium", "chromium-browser", "google-chrome"].flatMap(onPath).find(existsSync);

const TYPES = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".mjs": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
};

export const openBrowser = () => chromium.launch({ executablePath: BROWSER });

/** Serves a folder on this machine, and calls `use` with a page that has loaded one of its files, and with what that logs. */
export async function visit(browser, folder, name, use, device = {}) {
  const server = createServer(({ url }, response) => {
    const path = join(folder, new URL(url, "http://localhost").pathname);
    if (!existsSync(path)) return response.writeHead(204).end();
    response.writeHead(200, { "content-type": `${TYPES[extname(path)]}; charset=utf-8` }).end(readFileSync(path));
  });
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  const page = await browser.newPage(device);
  const logs = [];
  page.on("console", (message) => logs.push(message.text()));
  page.on("pageerror", (error) => logs.push(`error: ${error.message}`));
  try {
    await page.goto(`http://127.0.0.1:${server.address().port}/${name}`);
    return await use(page, logs);
  } finally {
    await page.close();
    server.close().closeAllConnections();
  }
}
