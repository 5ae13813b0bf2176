// The application in app/, as a project of its own in which React Native and the built plugin are installed.
import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

const recipe = readFileSync(here("../../fixtures/examples/react-native.babel.config.cjs"), "utf8");
/** The application has markers too. */
export const RECIPE = recipe.replace("fold: true", "fold: true, markers: true");
export const withExpo = (config) => config.replace("module:@react-native/babel-preset", "babel-preset-expo");

const metroConfig = (defaults) => `const config = require("${defaults}").getDefaultConfig(__dirname);
  const cacheStores = ({ FileStore }) => [new FileStore({ root: __dirname + "/cache" })];
  const watchFolders = [${JSON.stringify(here("node_modules"))}];
  module.exports = { ...config, cacheStores, watchFolders, maxWorkers: 2, resolver: { ...config.resolver, useWatchman: false, nodeModulesPaths: watchFolders } };`;

export function inApplication(babelConfig, use) {
  const folder = mkdtempSync(here("work-"));
  const isExpo = babelConfig.includes("expo");
  cpSync(here("app"), folder, { recursive: true });
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(here("../.."), join(folder, "node_modules/babel-plugin-shakedown"), "junction");
  const manifest = {
    name: "app",
    main: "index.js",
    jest: { preset: "@react-native/jest-preset", cacheDirectory: "<rootDir>/cache" },
  };
  writeFileSync(join(folder, "package.json"), JSON.stringify(manifest));
  writeFileSync(join(folder, "babel.config.js"), babelConfig);
  writeFileSync(
    join(folder, "metro.config.js"),
    metroConfig(isExpo ? "expo/metro-config" : "@react-native/metro-config"),
  );

  /** A test may add to the tools' environment. */
  const variables = {};
  /** Runs a tool on the newer Node in test/babel8. */
  const run = (tool, ...args) => {
    const env = { ...variables, PATH: process.env.PATH, HOME: folder, EXPO_OFFLINE: "1", EXPO_NO_TELEMETRY: "1" };
    const node = here("../babel8/node_modules/node/bin/node");
    const { status, stdout, stderr, error } = spawnSync(node, [here(`node_modules/.bin/${tool}`), ...args], {
      cwd: folder,
      encoding: "utf8",
      env,
    });
    if (status !== 0) throw error ?? new Error(`${tool} ${args.join(" ")} gave ${status}:\n${stdout}${stderr}`);
    return stdout + stderr;
  };
  const bundle = (platform, entry = "index.js") => {
    if (isExpo)
      run(
        "expo",
        "export:embed",
        "--entry-file",
        entry,
        "--platform",
        platform,
        "--dev",
        "false",
        "--minify",
        "true",
        "--bundle-output",
        "out.js",
      );
    else run("metro", "build", entry, "--platform", platform, "--out", "out.js", "--minify");
    return readFileSync(join(folder, "out.js"), "utf8");
  };
  try {
    return use({ folder, run, bundle, variables });
  } finally {
    rmSync(folder, { recursive: true });
  }
}
