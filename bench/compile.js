// One timed run for presets.js: compiles a folder in this new process, and prints the milliseconds.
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
for (const name of readdirSync(folder, { recursive: true })) {
  if (/(?<!\.d)\.[jt]s$/.test(name) && !name.includes("__tests__"))
    babel.transformFileSync(`${folder}/${name}`, options);
}
console.log(performance.now() - start);
