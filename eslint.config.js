import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";

// What each part of src/ may import from beside it. docs/architecture.md draws this.
const MAY_IMPORT = {
  effects: [],
  classify: ["effects"],
  strip: ["effects", "options", "report", "source-file"],
  annotate: ["effects", "options", "report", "source-file"],
  eslint: ["effects", "parse"],
  rollup: ["cycles", "effects", "map-link", "options", "report", "standalone"],
  cli: ["annotate", "cycles", "effects", "map-link", "options", "parse", "report", "standalone"],
};
const COMMAND_LINE_ONLY = [
  "commander",
  "es-module-lexer",
  "esbuild",
  "rollup",
  "tinyglobby",
  "@babel/code-frame",
  "@jridgewell/*",
];

const restrictImports = (files, patterns) => ({
  files: [files],
  rules: { "no-restricted-imports": ["error", { patterns }] },
});
const commandLineOnly = {
  regex: `^(${COMMAND_LINE_ONLY.join("|").replace("*", ".*")})$`,
  message: "Only src/cli loads this.",
};

/** One entry for each depth, since the number of `../` that leaves a folder depends on it. */
const importRules = Object.entries(MAY_IMPORT).flatMap(([folder, allowed]) =>
  [1, 2, 3].map((depth) => {
    const regex = `^(\\.\\./){${depth}}(?!(${[...allowed, "\\.\\./package\\.json"].join("|")})$)`;
    const direction = { regex, message: `src/${folder} may import only: ${allowed.join(", ") || "itself"}.` };
    return restrictImports(
      `src/${folder}/${"*/".repeat(depth - 1)}*.ts`,
      folder === "cli" ? [direction] : [direction, commandLineOnly],
    );
  }),
);

export default defineConfig(
  { ignores: ["**/dist", "bench/work"] },
  js.configs.recommended,
  {
    files: ["**/*.{js,cjs,mjs,jsx}"],
    languageOptions: { globals: globals.node, parserOptions: { ecmaFeatures: { jsx: true } } },
  },
  { files: ["fixtures/**/*.{ts,tsx}", "*.ts"], extends: [typescript.configs.recommended] },
  {
    files: ["src/**/*.ts"],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      curly: ["error", "multi-line"],
      "no-duplicate-imports": "error",
      // The interpreter unwinds with plain objects, since an Error's stack trace is costly.
      "@typescript-eslint/only-throw-error": "off",
      "@typescript-eslint/unbound-method": "off",
    },
  },
  restrictImports("src/*.ts", [
    { regex: "^\\./(cli|eslint|rollup)(/|$)", message: "Front ends import the core, never the reverse." },
    commandLineOnly,
  ]),
  importRules,
);
