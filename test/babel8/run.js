// Runs the tests on the Babel 8 and the Node that are installed in this folder.
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const vitest = [here("../../node_modules/vitest/vitest.mjs"), "run", ...process.argv.slice(2)];
const options = { stdio: "inherit", env: { ...process.env, BABEL: "8" } };

const { status, error } = spawnSync(here("node_modules/node/bin/node"), vitest, options);
if (error) console.error("Babel 8 is not installed. Run `npm ci --prefix test/babel8` first.");
process.exitCode = status ?? 1;
