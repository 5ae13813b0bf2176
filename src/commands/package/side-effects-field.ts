import { dirname, relative, sep } from "node:path";
import picomatch from "picomatch";

/** Does the `sideEffects` field of the package.json at this path say, to every bundler, that the file has effects? */
export function declaresEffects(field: unknown, manifestPath: string, file: string): boolean {
  if (typeof field !== "string" && !Array.isArray(field)) return field !== false;
  const path = relative(dirname(manifestPath), file).replaceAll(sep, "/");
  return [field].flat().some((pattern) => {
    if (typeof pattern !== "string" || pattern === "") return pattern === true;
    const glob = pattern.includes("/") ? pattern.replace(/^\.\//, "") : `**/${pattern}`;
    // esbuild takes braces and square brackets as they stand, and webpack expands them, so no file matches in both.
    if (/[[{]/.test(glob)) return false;
    // To both, `!` and round brackets are plain characters.
    return picomatch.isMatch(path, glob.replace(/[()|]/g, "\\$&"), { dot: true, nonegate: true, noextglob: true });
  });
}
