// One timed run for presets.js: compiles a folder in this new process, and prints how long it took.
import { readdirSync } from "node:fs";
import { createRequire } from "node:module";

const require = createRequire(import.meta.url);
const { folder, presets, plugins } = JSON.parse(process.argv[2]);
const start = performance.now();
const babel = require("@babel/core");
const options = {
  configFile: false,
  babelrc: false,
  presets,
  plugins: plugins.map(require),
  parserOpts: { plugins: ["exportDefaultFrom"] },
};
const names = readdirSync(folder, { recursive: true }).filter(
  (name) => /(?<!\.d)\.[jt]sx?$/.test(name) && !name.includes("__tests__"),
);
for (const name of names) babel.transformFileSync(`${folder}/${name}`, options);
console.log(JSON.stringify({ files: names.length, seconds: (performance.now() - start) / 1000 }));
