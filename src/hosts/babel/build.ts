import { transformFileSync, type PluginItem, type PluginObj, type TransformOptions } from "@babel/core";
import { realpathSync } from "node:fs";
import { plugin } from ".";
import { refuse } from "../../options";
import { requestsIn, DiskSnapshot } from "../../project";
import type { Report } from "../../report";
import { Omissions, unlink as removeLinks } from "../../transform/classify/omission";

export interface RuntimeFree {
  /** The files that compile to nothing, as they were named. */
  runtimeFree: string[];
  /** Those of them that the build may leave out, if it compiles the others with `unlink`. */
  leftOut: string[];
}

/** Compiles each file with the build's own Babel options, and writes nothing. `keep` are files that must exist, such as entries. */
export function findRuntimeFree(
  files: readonly string[],
  babelOptions: object = {},
  { keep = [] }: { keep?: readonly string[] } = {},
): RuntimeFree {
  const { plugins, caller, ...others } = babelOptions as TransformOptions;
  const options: TransformOptions = {
    ...others,
    ...{ ast: true, code: false, sourceMaps: false },
    // The links must be seen before preset-env turns them into calls of `require`.
    caller: { name: "shakedown", ...caller, supportsStaticESM: true },
    plugins: [...(plugins ?? []), [plugin, { annotate: false }, "shakedown-classify"] as PluginItem],
  };
  const compiled = files.flatMap((name) => {
    const { ast, metadata } = transformFileSync(name, options) ?? {};
    if (!ast) return [];
    const { runtimeFree } = (metadata as unknown as { shakedown: Report }).shakedown;
    return {
      name,
      path: realpathSync(name),
      program: ast.program,
      isFree: runtimeFree && requestsIn(ast.program).length === 0,
    };
  });

  const free = compiled.filter(({ isFree }) => isFree);
  const omissions = new Omissions(
    free.map(({ path }) => path),
    new DiskSnapshot(),
  );
  for (const name of keep) omissions.keepNamed(realpathSync(name));
  for (const { path, program } of compiled) omissions.consider(path, program, true);
  const leftOut = omissions.files;
  return {
    runtimeFree: free.map(({ name }) => name),
    leftOut: free.flatMap(({ name, path }) => (leftOut.has(path) ? name : [])),
  };
}

/** A Babel plugin that removes the lines which load the files that are left out. */
export function unlink(_api: object, { leftOut }: { leftOut: readonly string[] }): { name: string; visitor: object } {
  if (!Array.isArray(leftOut)) {
    refuse("`unlink` needs the option `leftOut`. Pass it the list that `findRuntimeFree` returns.");
  }
  const paths = new Set(leftOut.map((name: string) => realpathSync(name)));
  const visitor: PluginObj["visitor"] = {
    Program: {
      // By now TypeScript has dropped its imports of types, and the modules are not yet CommonJS.
      exit(program, { filename }) {
        const snapshot = new DiskSnapshot();
        if (filename) removeLinks(program.node, snapshot.realPath(filename), paths, snapshot);
      },
    },
  };
  return { name: "shakedown-unlink", visitor };
}
