// One application, built for two targets in turn on a warm cache, and then served.
import { execFile, spawn } from "node:child_process";
import { cpSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { expect, onTestFinished, test } from "vitest";
import { writeFiles } from "../support/bundlers";
import { readText, ROOT } from "../support/project";

const NEXT = fileURLToPath(new URL("node_modules/next/dist/bin/next", import.meta.url));

const APPLICATION = {
  "package.json": { type: "module" },
  "jsconfig.json": { compilerOptions: { paths: { "@/*": ["./src/*"] } } },
  "recipe.js": readText(ROOT, "fixtures/examples/next.config.js"),
  "next.config.js": `import config from "./recipe.js";
    export default { ...config, turbopack: { ...config.turbopack, root: ${JSON.stringify(ROOT)} }, experimental: { cpus: 1, turbopackFileSystemCacheForBuild: true } };`,
  "src/device.js": `export const isMobile = process.title === "phone";`,
  "src/desktop/Sidebar.jsx": `console.log("ONLY_DESKTOP"); export const Sidebar = () => <aside>sidebar</aside>;`,
  "src/Menu.jsx": `"use client"; import { isMobile } from "@/device"; import { Sidebar } from "@/desktop/Sidebar";
    export const Menu = () => (isMobile ? <nav>tabs</nav> : <Sidebar />);`,
  "src/app/layout.jsx": `export default ({ children }) => <html><body>{children}</body></html>;`,
  "src/app/page.jsx": `import { isMobile } from "@/device"; import { Menu } from "@/Menu";
    export default () => <main><Menu /><p>{isMobile ? "tap" : "click"}</p></main>;`,
};

async function pageServedFrom(cwd, env) {
  const server = spawn(process.execPath, [NEXT, "start", "--hostname", "127.0.0.1", "--port", "0"], { cwd, env });
  try {
    let printed = "";
    for await (const data of server.stdout.iterator({ destroyOnReturn: false })) {
      if ((printed += data).includes("Ready")) break;
    }
    return await (await fetch(/http:\S+/.exec(printed)[0])).text();
  } finally {
    server.kill();
  }
}

test.each(["--turbopack", "--webpack"])("next build %s", { timeout: 600_000 }, async (bundler) => {
  const cwd = writeFiles(mkdtempSync(fileURLToPath(new URL("work-", import.meta.url))), APPLICATION);
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  for (const name of ["package.json", "dist"]) {
    cpSync(join(ROOT, name), join(cwd, "node_modules/babel-plugin-shakedown", name), { recursive: true });
  }
  const seen = [];
  for (const TARGET of ["desktop", "mobile"]) {
    const env = { PATH: process.env.PATH, NEXT_TELEMETRY_DISABLED: "1", NO_COLOR: "1", TARGET };
    await promisify(execFile)(process.execPath, [NEXT, "build", bundler], { cwd, env });
    const scripts = readdirSync(join(cwd, ".next/static"), { recursive: true }).filter((name) => name.endsWith(".js"));
    const hasSidebar = scripts.some((name) => readText(cwd, ".next/static", name).includes("ONLY_DESKTOP"));
    seen.push([/<main>(.*)<\/main>/.exec(await pageServedFrom(cwd, env))[1], hasSidebar]);
  }
  expect(seen).toEqual([
    ["<aside>sidebar</aside><p>click</p>", true],
    ["<nav>tabs</nav><p>tap</p>", false],
  ]);
});
