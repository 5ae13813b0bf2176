import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, isAbsolute, join } from "node:path";
import * as esbuild from "esbuild";
import { rollup } from "rollup";
import { minify } from "terser";
import { compile, env } from "./babel";

export function writeFiles(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    const isData = typeof content === "object" && !Buffer.isBuffer(content);
    writeFileSync(join(folder, name), isData ? JSON.stringify(content) : content);
  }
  return folder;
}

export async function inFolder(files, run) {
  const folder = writeFiles(mkdtempSync(join(tmpdir(), "shakedown-")), files);
  try {
    return await run(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const isExternal = (id) => !id.startsWith(".") && !isAbsolute(id);
const fromMemory = (files) => ({
  name: "memory",
  resolveId: (id) => (isExternal(id) ? false : id),
  load: (id) => files[id.slice(2)],
});

function webpackLike(compile, files) {
  return inFolder(files, async (folder) => {
    const compiler = compile({
      mode: "production",
      entry: join(folder, "entry.mjs"),
      target: "node20",
      externals: [({ request }, done) => (isExternal(request) ? done(null, `commonjs ${request}`) : done())],
      output: { path: folder, filename: "out.js" },
    });
    const stats = await new Promise((ok, fail) => compiler.run((error, result) => (error ? fail(error) : ok(result))));
    await new Promise((ok) => compiler.close(ok));
    if (stats.hasErrors()) throw new Error(stats.toJson().errors[0].message);
    return readFileSync(join(folder, "out.js"), "utf8");
  });
}

function withEsbuild(files, options) {
  const setup = (build) => {
    build.onResolve({ filter: /./ }, ({ path }) =>
      isExternal(path) ? { external: true } : { path, namespace: "memory" },
    );
    build.onLoad({ filter: /./ }, ({ path }) => ({ contents: files[path.slice(2)] }));
  };
  return esbuild
    .build({
      entryPoints: ["./entry.mjs"],
      bundle: true,
      format: "cjs",
      write: false,
      logLevel: "silent",
      plugins: [{ name: "memory", setup }],
      ...options,
    })
    .then(({ outputFiles }) => outputFiles[0].text);
}

async function withRollupAndTerser(files, options) {
  const bundle = await rollup({ input: "./entry.mjs", plugins: [fromMemory(files)], ...options });
  const { output } = await bundle.generate({ format: "cjs" });
  return (await minify(output[0].code, { toplevel: true, compress: { passes: 3 } })).code;
}

/** Each takes `{ "entry.mjs": text, … }` and gives a minified CommonJS bundle. */
export const bundlers = {
  esbuild: (files) => withEsbuild(files, { minify: true }),
  async rollup(files) {
    const onwarn = (warning) => {
      if (warning.code === "INVALID_ANNOTATION") throw new Error(warning.message);
    };
    return withRollupAndTerser(files, { onwarn });
  },
  async rolldown(files) {
    const { rolldown } = await import("rolldown");
    const bundle = await rolldown({ input: "./entry.mjs", plugins: [fromMemory(files)], logLevel: "silent" });
    const { output } = await bundle.generate({ format: "cjs", minify: true, comments: false });
    await bundle.close();
    return output[0].code;
  },
  webpack: async (files) => webpackLike((await import("webpack")).default, files),
  rspack: async (files) => webpackLike((await import("@rspack/core")).rspack, files),
};

/** Leaves all the dropping to terser, which then meets dead code that a bundler usually hides from it. */
const terserAlone = (files) => withRollupAndTerser(files, { treeshake: false, onwarn() {} });

/** Enough of SystemJS to run one module, with `require` and `exports` around it. */
export const SYSTEM = `const System = { register(names, declare) {
  const { setters = [], execute } = declare((name, value) => (Object.assign(exports, typeof name === "string" ? { [name]: value } : name), value), {});
  names.forEach((name, at) => setters[at]?.(require(name)));
  execute();
} };\n`;

/** As in Vite's legacy build, where Babel converts the finished chunk. */
async function asSystemJs(files) {
  const bundle = await rollup({ input: "./entry.mjs", plugins: [fromMemory(files)], onwarn() {} });
  const { output } = await bundle.generate({ format: "es" });
  return SYSTEM + compile(output[0].code, { presets: [env({ modules: "systemjs", targets: "node 20" })] }).code;
}

/** All the ways to a minified program, for tests of behaviour and not of bytes. */
export const pipelines = { ...bundlers, terser: terserAlone, systemjs: asSystemJs };

/** The same program with nothing taken out: what the bundles must agree with. */
export const unshaken = (files) => withEsbuild(files, { treeShaking: false, ignoreAnnotations: true });

/** Runs a bundle with these as its free variables. */
export function execute(code, variables) {
  new Function("module", "exports", ...Object.keys(variables), `"use strict";${code}`)(
    {},
    {},
    ...Object.values(variables),
  );
}
