import { dirname, relative, sep } from "node:path";
import picomatch from "picomatch";

/** Does the `sideEffects` field of the package.json at this path say that the file has effects? As webpack reads it. */
export function declaresEffects(field: unknown, manifestPath: string, file: string): boolean {
  if (typeof field !== "string" && !Array.isArray(field)) return field !== false;
  const path = relative(dirname(manifestPath), file).replaceAll(sep, "/");
  return [field].flat().some((pattern) => {
    if (typeof pattern !== "string" || pattern === "") return pattern === true;
    const glob = pattern.includes("/") ? pattern.replace(/^\.\//, "") : `**/${pattern}`;
    // To webpack, `!` and round brackets are plain characters.
    return picomatch.isMatch(path, glob.replace(/[()|]/g, "\\$&"), { dot: true, nonegate: true, noextglob: true });
  });
}
