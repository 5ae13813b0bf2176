// Measures bytes, breakage and build time. docs/benchmark.md gives the method, and gets the results.
import { readFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { measureApplications } from "./applications.js";
import { measureLibraries } from "./flat-libraries.js";
import { LIBRARIES } from "./libraries.js";
import { measurePlatforms } from "./platforms.js";
import { measurePresets, measureSources } from "./presets.js";
import { measurePublished, TYPICAL } from "./published.js";
import { measureReactNative } from "./react-native.js";

const PARTS = {
  platforms: measurePlatforms,
  published: measurePublished,
  libraries: () => measureLibraries(LIBRARIES),
  applications: measureApplications,
  presets: measurePresets,
  "react-native": measureReactNative,
};

function publish(part, { text, chart }) {
  const page = readFileSync("../docs/benchmark.md", "utf8");
  const block = `<!-- ${part} -->\n<!-- prettier-ignore-start -->\n${text}\n<!-- prettier-ignore-end -->`;
  writeFileSync(
    "../docs/benchmark.md",
    page.replace(new RegExp(`<!-- ${part} -->.*?<!-- prettier-ignore-end -->`, "s"), () => block),
  );
  if (chart) writeFileSync("../docs/benchmark.svg", chart);
}

const { positionals, values } = parseArgs({
  allowPositionals: true,
  options: { sources: { type: "string", multiple: true } },
});
const folders = (values.sources ?? []).map((folder) => resolve(folder));
process.chdir(fileURLToPath(new URL(".", import.meta.url)));
process.env.NODE_ENV = "production";
const known = [
  ...Object.keys(PARTS),
  ...LIBRARIES.map(({ name }) => name),
  ...Object.keys(TYPICAL).map((name) => `published:${name}`),
];
const stranger = positionals.find((name) => !known.includes(name));
if (stranger) {
  console.error(`${stranger} is not in the benchmark. Name any of: ${known.join(", ")}.`);
  process.exit(2);
}

for (const folder of folders) console.log(`${measureSources(folder).text}\n`);

for (const name of positionals.length + folders.length > 0 ? positionals : Object.keys(PARTS)) {
  const one = () =>
    name.startsWith("published:")
      ? measurePublished([name.replace("published:", "")])
      : measureLibraries(LIBRARIES.filter((library) => library.name === name));
  const result = await (PARTS[name] ?? one)();
  console.log(`${result.text}\n`);
  if (name in PARTS) publish(name, result);
  if (result.isBroken) process.exitCode = 1;
}
