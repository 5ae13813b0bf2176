// Each library is flattened to one module, passed through each tool, and then bundled into small programs.
import { mkdirSync, statSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { parseAst } from "rollup/parseAst";
import { BUNDLERS, flatten } from "./bundlers.js";
import { observe } from "./observe.js";
import { drawChart, formatTables } from "./report.js";
import { BASELINE, TOOLS } from "./tools.js";

const SAMPLED_EXPORTS = 10;
const TIMED_ROUNDS = 5;

function sampleExports(code) {
  const names = parseAst(code).body.flatMap(({ type, specifiers }) =>
    type === "ExportNamedDeclaration" ? specifiers.map(({ exported }) => exported.name) : [],
  );
  const step = Math.max(1, Math.floor(names.length / SAMPLED_EXPORTS));
  return names
    .sort()
    .filter((_, at) => at % step === 0)
    .slice(0, SAMPLED_EXPORTS);
}

/** The tools take turns, so that a slow moment of the machine hits them alike. */
function medianSeconds(code) {
  const times = Object.fromEntries(Object.keys(TOOLS).map((tool) => [tool, []]));
  for (let round = 0; round < TIMED_ROUNDS; round++) {
    for (const [tool, transform] of Object.entries(TOOLS)) {
      const start = performance.now();
      transform(code);
      times[tool].push((performance.now() - start) / 1000);
    }
  }
  return (tool) => times[tool].sort((a, b) => a - b)[TIMED_ROUNDS >> 1];
}

/** Bundles and runs the library's program in each bundler, and each sampled export by itself in esbuild. */
async function consume(folder, code, { setup = "", imports, program }, exports) {
  mkdirSync(folder, { recursive: true });
  writeFileSync(`${folder}/lib.mjs`, code);
  const behaviours = [];
  const bundle = async (bundler, label, source) => {
    const [entry, output] = [resolve(folder, `${label}.mjs`), resolve(folder, `${label}.${bundler}.mjs`)];
    writeFileSync(entry, source);
    await BUNDLERS[bundler](entry, output);
    behaviours.push(await observe(output));
    return statSync(output).size;
  };

  const bytes = {};
  const application = `${setup} import { ${imports} } from "./lib.mjs"; export const run = async () => (${program});`;
  for (const bundler of Object.keys(BUNDLERS)) bytes[bundler] = await bundle(bundler, "program", application);
  for (const [at, name] of exports.entries()) {
    await bundle("esbuild", `export-${at}`, `export { ${name} as value } from "./lib.mjs";`);
  }
  return { bytes, behaviours };
}

async function measure(library) {
  console.error(`Measuring ${library.name}`);
  const code = await flatten(library);
  const exports = sampleExports(code);
  const secondsOf = medianSeconds(code);
  const byTool = {};
  for (const [tool, transform] of Object.entries(TOOLS)) {
    const { bytes, behaviours } = await consume(`work/${library.name}/${tool}`, transform(code), library, exports);
    const expected = byTool[BASELINE]?.behaviours ?? behaviours;
    if (expected.some((behaviour) => behaviour.startsWith("throws"))) {
      throw new Error(`${library.name} fails with no tool.`);
    }
    const broken = behaviours.filter((behaviour, at) => behaviour !== expected[at]).length;
    byTool[tool] = { bytes, behaviours, broken, checks: behaviours.length, seconds: secondsOf(tool) };
  }
  return { name: library.name, byTool };
}

export async function measureLibraries(libraries) {
  const results = [];
  for (const library of libraries) results.push(await measure(library));
  const isBroken = results.some(({ byTool }) => byTool.shakedown.broken > 0);
  return { text: formatTables(results), chart: drawChart(results), isBroken };
}
