import commonjs from "@rollup/plugin-commonjs";
import { nodeResolve } from "@rollup/plugin-node-resolve";
import { build } from "esbuild";
import { basename, dirname, isAbsolute } from "node:path";
import { rollup } from "rollup";
import webpack from "webpack";

/** A library as one ES module with nothing shaken out, as tsup or Rollup would publish it. */
export async function flatten({ name, entry = name }) {
  const production = {
    name: "production",
    transform: (code) => code.replaceAll("process.env.NODE_ENV", '"production"'),
  };
  const plugins = [production, nodeResolve({ browser: true, exportConditions: ["es2015", "production"] }), commonjs()];
  const bundle = await rollup({
    input: entry,
    treeshake: false,
    external: /^(react|react-dom|prop-types)(\/|$)/,
    onwarn() {},
    plugins,
  });
  return (await bundle.generate({ format: "es", inlineDynamicImports: true })).output[0].code;
}

const isPackage = (request) => !request.startsWith(".") && !isAbsolute(request);

/** Each writes the minified bundle of an application, with packages left outside. */
export const BUNDLERS = {
  esbuild: (entry, outfile) =>
    build({
      entryPoints: [entry],
      outfile,
      bundle: true,
      minify: true,
      format: "esm",
      packages: "external",
      legalComments: "none",
      logLevel: "error",
    }),

  async webpack(entry, outfile) {
    const config = {
      mode: "production",
      entry,
      target: "es2022",
      experiments: { outputModule: true },
      externalsType: "module",
      externals: [({ request }, done) => (isPackage(request) ? done(null, request) : done())],
      // For a library's output, which we need in order to load it, webpack would otherwise keep the annotations.
      optimization: { minimizeOptions: { javascript: { compress: { passes: 2 } } } },
      output: {
        path: dirname(outfile),
        filename: basename(outfile),
        module: true,
        chunkFormat: "module",
        library: { type: "module" },
      },
    };
    const stats = await new Promise((ok, fail) =>
      webpack(config, (error, result) => (error ? fail(error) : ok(result))),
    );
    if (stats.hasErrors()) throw new Error(stats.toString("errors-only"));
  },
};
