// Each file in applications/ is built from packages as they are published, and run in Chromium.
import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { rolldown } from "rolldown";
import shakedown from "../dist/rolldown.cjs";
import { BROWSER, openBrowser, visit } from "../test/support/browser.js";
import { geometricMean, kilobytes, percent, sum, table } from "./report.js";

const BUILDS = { untouched: undefined, app: true, members: { members: true } };
const FOLDER = "work/applications";

async function build(file, app) {
  const start = performance.now();
  const transform = { define: { "process.env.NODE_ENV": '"production"' } };
  const bundle = await rolldown({
    input: `applications/${file}`,
    transform,
    logLevel: "silent",
    plugins: app ? [shakedown({ app })] : [],
  });
  const [{ code }] = (await bundle.generate({ minify: true })).output;
  await bundle.close();
  return {
    code,
    seconds: (performance.now() - start) / 1000,
    minified: Buffer.byteLength(code),
    gzipped: gzipSync(code).length,
  };
}

function observe(browser, name, code) {
  writeFileSync(`${FOLDER}/${name}.js`, code);
  writeFileSync(
    `${FOLDER}/${name}.html`,
    `<body><script>var done = import("./${name}.js").catch((error) => console.log("error:", error.message))</script>`,
  );
  return visit(browser, FOLDER, `${name}.html`, async (page, logs) => {
    await page.evaluate("done.then(() => {})");
    return logs.join("\n");
  });
}

export async function measureApplications() {
  if (!BROWSER) throw new Error("The applications run in Chromium. Put it on the PATH, or name it in CHROMIUM.");
  mkdirSync(FOLDER, { recursive: true });
  const browser = await openBrowser();
  const results = [];
  for (const file of readdirSync("applications")) {
    console.error(`Measuring the application ${file}`);
    const result = { name: file.replace(/\.js$/, "") };
    for (const [label, app] of Object.entries(BUILDS)) {
      const built = await build(file, app);
      const seen = await observe(browser, `${result.name}.${label}`, built.code);
      result[label] = { ...built, seen, isBroken: Boolean(app) && seen !== result.untouched.seen };
    }
    if (/^(error:|$)/.test(result.untouched.seen))
      throw new Error(`${file} fails with no tool. ${result.untouched.seen}`);
    results.push(result);
  }
  await browser.close();

  const share = (label, key) =>
    percent(geometricMean(results.map((result) => result[label][key] / result.untouched[key])));
  const broken = (label) => results.filter((result) => result[label].isBroken).length;
  const totals = Object.keys(BUILDS).map((label) => [
    label,
    share(label, "minified"),
    share(label, "gzipped"),
    `${broken(label)} of ${results.length}`,
    `${sum(results.map((result) => result[label].seconds)).toFixed(1)} s`,
  ]);
  const rows = results.map((result) => [
    result.name,
    ...["minified", "gzipped"].flatMap((key) => Object.keys(BUILDS).map((label) => kilobytes(result[label][key]))),
  ]);
  const text = [
    table(["Build", "Minified", "Gzipped", "Broken", "Build time"], totals),
    table(["Application's kB", "untouched", "app", "members", "gzipped", "app", "members"], rows),
  ].join("\n\n");
  return { text, isBroken: broken("app") + broken("members") > 0 };
}
