import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";

// The layers of src/, from the top. A part may import only from the layers below it. docs/architecture.md has this table.
const LAYERS = [
  ["bundlers", "cli", "eslint"],
  ["app", "plugin"],
  ["annotate", "classify", "members", "strip"],
  ["options"],
  ["babel-file", "modules", "report", "source-maps"],
  ["effects"],
];

// The same inside src/effects. Its loose files at the top are the way in, and the plain data that all layers share.
const EFFECTS_LAYERS = [
  ["analyze", "environment", "ownership"],
  ["builtins"],
  ["interpret"],
  ["machine"],
  ["model"],
  ["syntax"],
];

const COMMAND_LINE_ONLY = {
  regex: "^(commander|esbuild|picomatch|tinyglobby|@babel/code-frame)$",
  allowTypeImports: true,
  message: "Only src/cli loads this.",
};
const NO_FILES = { regex: "^node:", message: "The analysis opens no file. It is handed a reader." };

const notBelow = (layers, part) =>
  layers
    .slice(0, layers.findIndex((layer) => layer.includes(part)) + 1)
    .flat()
    .filter((other) => other !== part);

function forbid(layers, part, depth) {
  const others = notBelow(layers, part);
  const regex = `^(\\.\\./){${depth}}(${others.join("|")})(/|$)`;
  return others.length > 0 ? [{ regex, message: `${part} may import only from the layers below it.` }] : [];
}

const restrictImports = (files, patterns) => ({
  files: [files],
  rules: { "no-restricted-imports": ["error", { patterns }] },
});

/** One entry for each depth, since the number of `../` that leaves a folder depends on it. */
const importRules = [1, 2, 3].flatMap((depth) => {
  const below = `${"*/".repeat(depth - 1)}*.ts`;
  const libraries = (part) =>
    part === "cli" ? [] : part === "effects" ? [COMMAND_LINE_ONLY, NO_FILES] : [COMMAND_LINE_ONLY];
  return LAYERS.flat().map((part) =>
    restrictImports(`src/${part}/${below}`, [...forbid(LAYERS, part, depth), ...libraries(part)]),
  );
});
const effectsRules = [1, 2].flatMap((depth) =>
  EFFECTS_LAYERS.slice(1)
    .flat()
    .map((part) =>
      restrictImports(`src/effects/${part}/${"*/".repeat(depth - 1)}*.ts`, [
        ...forbid(LAYERS, "effects", depth + 1),
        ...forbid(EFFECTS_LAYERS, part, depth),
        COMMAND_LINE_ONLY,
        NO_FILES,
      ]),
    ),
);

export default defineConfig(
  { ignores: ["**/dist", "bench/work", "test/fixtures", "test/react-native/app/Keys.js"] },
  js.configs.recommended,
  {
    files: ["**/*.{js,cjs,mjs,jsx}"],
    languageOptions: { globals: globals.node, parserOptions: { ecmaFeatures: { jsx: true } } },
  },
  { files: ["bench/applications/*.js"], languageOptions: { globals: globals.browser } },
  { files: ["test/react-native/app/*.spec.js"], languageOptions: { globals: globals.jest } },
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
  {
    // The prelude declares the built-ins, and describes what they do to values that may be anything.
    files: ["src/effects/builtins/prelude/**/*.js"],
    languageOptions: { globals: globals.builtin },
    rules: { "no-redeclare": "off", "no-cond-assign": "off" },
  },
  importRules,
  effectsRules,
);
