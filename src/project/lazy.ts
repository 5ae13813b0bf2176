import { createRequire } from "node:module";

/** Loads a library on first use. Most files never need one, and Babel would pay for it in every process. */
export function lazyRequire<Library>(name: string): () => Library {
  let library: Library | undefined;
  return () => (library ??= createRequire(import.meta.url)(name) as Library);
}
