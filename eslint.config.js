import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import { posix, relative, sep } from "node:path";
import typescript from "typescript-eslint";

// For each folder, its parts in layers, from the top. A part may import only from the layers below it.
// docs/architecture.md has the first table.
const LAYERS = {
  src: [["hosts"], ["commands"], ["transform"], ["options"], ["report"], ["project"], ["analysis"], ["syntax"]],
  "src/transform": [["annotate", "classify", "prune", "strip"]],
  "src/analysis": [["liveness"], ["effects"]],
  // Its loose files at the top are the way in, and the plain data that all layers share.
  "src/analysis/effects": [
    ["analyze"],
    ["environment", "ownership"],
    ["builtins"],
    ["interpret"],
    ["machine"],
    ["model"],
  ],
};

/** For each kind of library, the only folders that may load it. */
const LIBRARIES = [
  [/^(esbuild|npm-packlist|picomatch|tinyglobby)$/, /^src\/commands\//, "Only the commands load this."],
  [/^(commander|@babel\/code-frame)$/, /^src\/hosts\/cli\//, "Only the command line loads this."],
  [/^@babel\/core$/, /^src\/hosts\//, "The pipeline knows no host."],
  [/^node:/, /^src\/(?!analysis|syntax)/, "The analysis opens no file. It is handed a reader."],
];

/** Each of these questions has one home. This is what it takes to answer one, and the only files that may use that. */
const HOMES = [
  [
    "MemberExpression[property.name=stars], Property[key.name=stars][shorthand=true]",
    /^src\/project\//,
    "Ask ModuleGraph where an export is defined.",
  ],
  [
    "ImportSpecifier[imported.name=takeFrom]",
    /^src\/analysis\/needs/,
    "Ask analysis/needs.ts which statements need which.",
  ],
  [
    "CallExpression[callee.name=/^(annotateSettings|checkBundlerOptions)$/]",
    /^src\/options\//,
    "Take the tasks that options/ makes.",
  ],
  [
    "MemberExpression[object.name=process][property.name=/^(stdout|stderr|exitCode)$/]",
    /^src\/hosts\/cli\//,
    "A command returns data, and hosts/cli prints it.",
  ],
];

function problemWith(specifier, importer, isType) {
  if (!specifier.startsWith("."))
    return LIBRARIES.find(([name, users]) => !isType && name.test(specifier) && !users.test(importer))?.[2];
  const target = posix.join(posix.dirname(importer), specifier);
  for (const [folder, layers] of Object.entries(LAYERS)) {
    const [from, to] = [importer, target].map((path) => posix.relative(folder, path).split(/[/.]/)[0]);
    const [above, below] = [from, to].map((part) => layers.findIndex((layer) => layer.includes(part)));
    if (from !== to && above >= 0 && below >= 0 && below <= above)
      return `${from} may import only from the layers below it.`;
  }
  return undefined;
}

const layers = {
  create: (context, importer = relative(import.meta.dirname, context.filename).replaceAll(sep, "/")) => ({
    ...Object.fromEntries(
      HOMES.map(([selector, home, message]) => [
        selector,
        (node) => home.test(importer) || context.report({ node, message }),
      ]),
    ),
    ":matches(ImportDeclaration, ExportNamedDeclaration, ExportAllDeclaration)[source]"({ source, importKind }) {
      const message = problemWith(source.value, importer, importKind === "type");
      if (message) context.report({ node: source, message });
    },
  }),
};

export default defineConfig(
  { ignores: ["**/dist", "bench/work", "test/fixtures", "test/react-native/app/Keys.js"] },
  js.configs.recommended,
  {
    files: ["**/*.{js,cjs,mjs,jsx}"],
    languageOptions: { globals: globals.node, parserOptions: { ecmaFeatures: { jsx: true } } },
  },
  { files: ["bench/applications/*.js", "fixtures/shop/constants.js"], languageOptions: { globals: globals.browser } },
  { files: ["test/react-native/app/*.spec.js"], languageOptions: { globals: globals.jest } },
  { files: ["fixtures/**/*.{ts,tsx}", "*.ts"], extends: [typescript.configs.recommended] },
  {
    files: ["src/**/*.ts"],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { own: { rules: { layers } } },
    rules: {
      "own/layers": "error",
      curly: ["error", "multi-line"],
      "no-duplicate-imports": "error",
      // The interpreter unwinds with plain objects, since an Error's stack trace is costly.
      "@typescript-eslint/only-throw-error": "off",
      "@typescript-eslint/unbound-method": "off",
    },
  },
  {
    // The prelude declares the built-ins, and describes what they do to values that may be anything.
    files: ["src/analysis/effects/builtins/prelude/**/*.js"],
    languageOptions: { globals: globals.builtin },
    rules: { "no-redeclare": "off", "no-cond-assign": "off" },
  },
);
