import { build } from "esbuild";
import fc from "fast-check";
import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, extname, join } from "node:path";
import { afterAll, expect, test } from "vitest";
import shakedown from "../../../src";
import { stripConfigFor, stripText } from "../../../src/transform/strip-text";
import { commonJs, compile, react, squeeze, typescript } from "../../support/babel";
import { writeFiles } from "../../support/bundlers";
import { generateModules, STRIP } from "./generate-modules";

const { MODULES = 300, SEED = 1 } = process.env;

// Only the flags' own file must be on the disk.
const root = writeFiles(realpathSync(mkdtempSync(join(tmpdir(), "shakedown-"))), { "device.js": "" });
afterAll(() => rmSync(root, { recursive: true }));

const nameOf = (specifier) => (specifier === "detect" ? "detect.js" : basename(specifier));
const pathOf = (name) => join(root, name === "detect.js" ? "node_modules/detect" : "", name);

/** Runs a program where the flags really have the target's values. `start` gets a function that runs one script. */
function effectsOf(TARGET, start) {
  const effects = [];
  let calls = 0;
  const globals = {
    TARGET,
    __DESKTOP__: TARGET === "desktop",
    log: (value) => void effects.push(JSON.stringify(value)),
    ready: (flag) => flag ?? effects.push("throws in the dead zone"),
    mayRun: () => calls++ < 20,
    h: (tag, props, children) => (typeof tag === "string" ? [tag, children] : tag({ ...props, children })),
  };
  try {
    start((code, more) => {
      const variables = { ...globals, ...more };
      new Function(...Object.keys(variables), code)(...Object.values(variables));
    }, globals.log);
  } catch (error) {
    effects.push(`throws ${error}`);
  }
  return effects;
}

/** Stylesheets come last, in their order. */
const esbuild = {
  async strip(text, name, strip) {
    const module = { text, path: pathOf(name), resolve: async (specifier) => pathOf(nameOf(specifier)) };
    return (await stripText(module, stripConfigFor(strip, root))).changed?.output?.code ?? text;
  },
  async run(read, target, strip) {
    const setup = ({ onResolve, onLoad }) => {
      onResolve({ filter: /./ }, ({ path }) => ({ path: nameOf(path), namespace: "memory" }));
      onLoad({ filter: /css$/ }, ({ path }) => ({ contents: `.${path[0]} { top: 0 }`, loader: "css" }));
      onLoad({ filter: /./ }, async ({ path }) => ({
        contents: strip ? await this.strip(read(path), path, strip) : read(path),
        loader: extname(path) === ".tsx" ? "tsx" : "jsx",
      }));
    };
    const options = { entryPoints: ["main.js"], outdir: "out", bundle: true, write: false, logLevel: "silent" };
    const { outputFiles } = await build({ ...options, jsxFactory: "h", plugins: [{ name: "memory", setup }] });
    const [script, styles] = outputFiles.map(({ text }) => text);
    return [...effectsOf(target, (run) => run(script)), styles?.match(/^\.\w/gm)];
  },
};

/** With `lazy`, each import loads when one of its names is first used, as under Metro's inline requires. */
const babel = (lazy) => ({
  strip: (text, name, strip) =>
    compile(text, {
      ...{ root, filename: pathOf(name), sourceType: "unambiguous", caller: { name: lazy ? "metro" : "script" } },
      parserOpts: { plugins: name.endsWith(".tsx") ? ["jsx", "typescript"] : ["jsx"] },
      plugins: [[shakedown, { strip, annotate: false }]],
    }).code,
  run(read, target, strip) {
    const options = {
      ...{ root, sourceType: "unambiguous" },
      presets: [[react[0], { runtime: "classic", pragma: "h", development: false }], typescript],
      plugins: [commonJs({ lazy: lazy && (() => true) }), ...(strip ? [[shakedown, { strip, annotate: false }]] : [])],
    };
    const modules = new Map();
    return effectsOf(target, (run, log) => {
      const require = (specifier) => {
        const name = nameOf(specifier);
        if (!modules.has(name)) {
          const exports = modules.set(name, {}).get(name);
          if (name.endsWith(".css")) log(name);
          else run(compile(read(name), { ...options, filename: pathOf(name) }).code, { exports, require });
        }
        return modules.get(name);
      };
      require("main.js");
    });
  },
});

const HOSTS = { esbuild, Babel: babel(false), "Babel, loading on first use": babel(true) };
const numbers = fc.array(fc.noBias(fc.nat(9999)), { minLength: 30, maxLength: 400, size: "max" });

const effectsAreKept = (hosts, more) =>
  fc.asyncProperty(
    numbers,
    fc.constantFrom(...STRIP.platforms),
    fc.constantFrom(...hosts),
    async (choices, target, name) => {
      const { sources, references } = generateModules(choices);
      const [host, strip] = [HOSTS[name], { ...STRIP, target, ...more }];
      const expected = await host.run((file) => references[file], target);
      // A cycle can call a CommonJS module's function before it is there.
      fc.pre(!expected.join().includes("throws"));

      const loaded = new Set();
      const actual = await host.run((file) => (loaded.add(file), sources[file]), target, strip);
      let context = `${name}, for ${target}:`;
      for (const file of loaded) {
        const once = await host.strip(sources[file], file, strip);
        context += `\n// ${file}\n${sources[file]}\n// became\n${once}`;
        expect(squeeze(await host.strip(once, file, strip)), `Stripped twice. ${context}`).toBe(squeeze(once));
      }
      expect(actual, `Other effects. ${context}`).toEqual(expected);
    },
  );

test(`${MODULES} random applications have the same effects in the same order`, { timeout: 0 }, async () => {
  await fc.assert(effectsAreKept(Object.keys(HOSTS)), { numRuns: Number(MODULES), seed: Number(SEED) });
});

test.each(Object.keys(HOSTS))("in %s, the property fails under `drop: true`", { timeout: 0 }, async (host) => {
  const result = await fc.check(effectsAreKept([host], { drop: true }), { numRuns: 300, seed: 1, endOnFailure: true });
  expect(result.errorInstance?.message).toMatch(/^Other effects/);
});
