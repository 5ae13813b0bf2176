import { createRequire } from "node:module";
import { defineConfig } from "vitest/config";
import { treeModuleFor } from "./scripts/tree-import.js";

// With BABEL=8, the same tests run on the Babel in test/babel8. See test/babel8/package.json.
const babel8 = createRequire(new URL("test/babel8/", import.meta.url));
const HOSTED = [
  "core",
  "preset-env",
  "preset-flow",
  "preset-react",
  "preset-typescript",
  "plugin-proposal-decorators",
  "plugin-transform-modules-commonjs",
];
const isBabel8 = process.env.BABEL === "8";

/** What tsup.config.ts does for the build. Here nothing needs to be lazy. */
function load(id: string) {
  const [path, query] = id.split("?");
  if (query === "lazy") return `import * as loaded from ${JSON.stringify(path)}; export default () => loaded;`;
  return query === "tree" ? treeModuleFor(path) : null;
}

export default defineConfig({
  plugins: [{ name: "embedding", load }],
  resolve: {
    alias: isBabel8
      ? Object.fromEntries(HOSTED.map((name) => [`@babel/${name}`, babel8.resolve(`@babel/${name}`)]))
      : {},
  },
  test: {
    include: [process.env.HOSTS ? `test/${process.env.HOSTS}/*.test.js` : "test/**/*.test.js"],
    // These run the built package in other processes, on the Babel that is installed at the root.
    exclude: [
      "**/node_modules/**",
      ...(isBabel8 ? ["**/*.built.test.js", "**/differential/**"] : []),
      ...(process.env.HOSTS ? [] : ["test/react-native/**", "test/next/**"]),
    ],
    globalSetup: "test/support/setup.js",
    testTimeout: 120_000,
    hookTimeout: 240_000,
  },
});
