import type * as Tsconfig from "get-tsconfig";
import { dirname } from "node:path";
import { lazyRequire } from "./lazy";

const tsconfig = lazyRequire<typeof Tsconfig>("get-tsconfig");

/** The JSX factories that the nearest tsconfig.json or jsconfig.json names. */
export function jsxFactoriesFor(path: string): string[] {
  return ["tsconfig.json", "jsconfig.json"].flatMap((name) => {
    try {
      const { jsxFactory, jsxFragmentFactory, reactNamespace } =
        tsconfig().getTsconfig(dirname(path), name)?.config.compilerOptions ?? {};
      return [jsxFactory, jsxFragmentFactory, reactNamespace].filter((factory) => factory !== undefined);
    } catch {
      // The compiler that needs the file will say what is wrong with it.
      return [];
    }
  });
}
