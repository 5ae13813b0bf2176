// The shop in fixtures/shop, built for each platform in three ways, and run in Chromium.
import { execFileSync } from "node:child_process";
import { resolve } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { buildSite, HOSTS, PLATFORMS, ROOT } from "../fixtures/shop/build.js";
import { openBrowser } from "../test/support/browser.js";
import { goShopping } from "../test/support/shop.js";
import { kilobytes, median, table } from "./report.js";

const WAYS = { untouched: "untouched", alias: "`define` and an alias", shakedown: "shakedown" };
const ROUNDS = 51;

async function secondsFor(job) {
  const start = performance.now();
  await job();
  return (performance.now() - start) / 1000;
}

const inNewProcess = (...args) =>
  secondsFor(() => execFileSync(process.execPath, ["--no-warnings", ...args], { cwd: ROOT }));

async function timeTable() {
  const out = resolve("work/shop/timed");
  const build = (host, way) =>
    inNewProcess(
      "-e",
      `import("./build.js").then(({ HOSTS }) => HOSTS.${host}("${way}", "desktop", ${JSON.stringify(out)}))`,
    );
  const pairs = [];
  for (let round = 0; round < ROUNDS; round++) {
    pairs.push([
      await secondsFor(() => HOSTS.Vite("untouched", "desktop", out)),
      await secondsFor(() => HOSTS.Vite("shakedown", "desktop", out)),
    ]);
  }
  const rows = [
    ["Vite, untouched", median(pairs.map(([alone]) => alone))],
    ["Vite, with `strip`", median(pairs.map(([, stripped]) => stripped))],
    ["webpack, with `strip`, in a new process", await build("webpack", "shakedown")],
    [
      "`shakedown platforms`, in a new process",
      await inNewProcess(resolve("../dist/cli.cjs"), "platforms", "src/main.tsx", "--strip", "strip.json"),
    ],
  ];
  return table(
    ["Job", "Time"],
    rows.map(([job, seconds]) => [job, `${Math.round(seconds * 1000)} ms`]),
  );
}

export async function measurePlatforms() {
  const browser = await openBrowser();
  const rows = [];
  let isBroken = false;
  for (const host of Object.keys(HOSTS)) {
    let expected;
    for (const [way, label] of Object.entries(WAYS)) {
      console.error(`Measuring the shop: ${host}, ${way}`);
      const folder = resolve(`work/shop/${host}-${way}`);
      const bytes = await buildSite(host, way, folder);
      const seen = [];
      for (const platform of PLATFORMS) seen.push(await goShopping(browser, folder, platform));
      isBroken ||= !isDeepStrictEqual(seen, (expected ??= seen));
      rows.push([
        `${host}, ${label}`,
        ...PLATFORMS.flatMap((platform) => Object.values(bytes[platform]).map(kilobytes)),
      ]);
    }
  }
  await browser.close();
  const heading = ["kB", "Mobile: scripts", "styles", "assets", "Desktop: scripts", "styles", "assets"];
  return { text: `${table(heading, rows)}\n\n${await timeTable()}`, isBroken };
}
