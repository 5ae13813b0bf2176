import { execFileSync } from "node:child_process";
import { cpSync } from "node:fs";
import { median, table } from "./report.js";

const ROUNDS = 5;
const PROJECTS = {
  "rxjs/src": ["@babel/preset-typescript"],
  "reactstrap/src": ["@babel/preset-react"],
  "lodash-es": ["@babel/preset-react", "@babel/preset-typescript"],
};

/** What the Babel plugin adds to a real project's build: beside presets, in a new process. */
export function measurePresets() {
  const rows = Object.entries(PROJECTS).map(([name, presets]) => {
    console.error(`Timing ${name}`);
    // In node_modules, the files would count as a dependency's.
    const folder = `work/projects/${name}`;
    cpSync(`node_modules/${name}`, folder, { recursive: true });
    const time = (plugins) =>
      Number(execFileSync(process.execPath, ["compile.js", JSON.stringify({ folder, presets, plugins })]));
    const pairs = Array.from({ length: ROUNDS }, () =>
      [[], ["../dist/index.cjs"], ["babel-plugin-annotate-pure-calls"]].map(time),
    );
    return [
      name,
      `${(median(pairs.map(([alone]) => alone)) / 1000).toFixed(1)} s`,
      ...[1, 2].map((at) => `× ${median(pairs.map((times) => times[at] / times[0])).toFixed(2)}`),
    ];
  });
  return { text: table(["Sources", "Babel and presets", "With shakedown", "With annotate-pure-calls"], rows) };
}
