import { execFileSync } from "node:child_process";
import { cpSync } from "node:fs";
import { generateApplication } from "./generated-application.js";
import { median, table } from "./report.js";

const ROUNDS = 5;
const [REACT, TYPESCRIPT] = ["@babel/preset-react", "@babel/preset-typescript"];

// In node_modules, the files would count as a dependency's.
const library = (name, presets) => ({
  name,
  presets,
  write: (folder) => cpSync(`node_modules/${name}`, folder, { recursive: true }),
});

const application = (pages) => ({
  name: `A generated application of ${pages} pages`,
  presets: [REACT, TYPESCRIPT],
  write: (folder) => generateApplication(folder, pages),
});

const PROJECTS = [
  library("rxjs/src", [TYPESCRIPT]),
  library("reactstrap/src", [REACT]),
  library("lodash-es", [REACT, TYPESCRIPT]),
  application(80),
  application(800),
];

function timeSources(name, folder, presets) {
  console.error(`Timing ${name}`);
  const compile = (plugins) =>
    JSON.parse(execFileSync(process.execPath, ["compile.js", JSON.stringify({ folder, presets, plugins })]));
  const rounds = Array.from({ length: ROUNDS }, () =>
    [[], ["../dist/index.cjs"], ["babel-plugin-annotate-pure-calls"]].map(compile),
  );
  return [
    name,
    rounds[0][0].files,
    `${median(rounds.map(([alone]) => alone.seconds)).toFixed(1)} s`,
    ...[1, 2].map((at) => `× ${median(rounds.map((runs) => runs[at].seconds / runs[0].seconds)).toFixed(2)}`),
  ];
}

const tableOf = (rows) => ({
  text: table(["Sources", "Files", "Babel and presets", "With shakedown", "With annotate-pure-calls"], rows),
});

/** What the Babel plugin adds to a real project's build: beside presets, in a new process. */
export const measurePresets = () =>
  tableOf(
    PROJECTS.map(({ name, presets, write }, at) => {
      const folder = `work/projects/${at}`;
      write(folder);
      return timeSources(name, folder, presets);
    }),
  );

/** The same for a folder of the user's. */
export const measureSources = (folder) => tableOf([timeSources(folder, folder, [REACT, TYPESCRIPT])]);
