/** One file that `exports` or `imports` may give, with the conditions that lead to it. */
export interface Leaf {
  readonly target: string;
  readonly conditions: readonly string[];
}

/** Every bundler matches these, so none looks further. */
const ALWAYS = /^(import|default)$/;

/** Does it answer, with a file or with `null`, under any conditions that a bundler may have? */
function isFinal(value: unknown, always: RegExp): boolean {
  if (typeof value !== "object" || value === null) return true;
  return Object.entries(value).some(
    ([key, inner]) => (Array.isArray(value) || always.test(key)) && isFinal(inner, always),
  );
}

export function leavesOf(value: unknown, always = ALWAYS, conditions: readonly string[] = []): Leaf[] {
  if (typeof value === "string") return [{ target: value, conditions }];
  const leaves: Leaf[] = [];
  const isList = Array.isArray(value);
  for (const [key, inner] of Object.entries(value ?? {})) {
    if (/^(types|typings)(@|$)/.test(key)) continue;
    const found = leavesOf(inner, always, isList ? conditions : [...conditions, key]);
    leaves.push(...found);
    if ((isList ? found.length > 0 : always.test(key)) && isFinal(inner, always)) break;
  }
  return leaves;
}

/** What the `*` of a pattern stands for in a path. Unlike a glob's, it crosses folders, and is the same each time. */
export function capture(pattern: string, path: string): string | undefined {
  const [head = "", ...tails] = pattern.split("*");
  if (tails.length === 0) return pattern === path ? "" : undefined;
  const match = path.slice(head.length, head.length + (path.length - pattern.length + tails.length) / tails.length);
  return match !== "" && pattern.replaceAll("*", () => match) === path ? match : undefined;
}

/** As in Node: an exact key, else the pattern with the longest start, else the longest. */
export function keyFor(keys: readonly string[], subpath: string): string | undefined {
  if (keys.includes(subpath)) return subpath;
  return keys
    .filter((key) => capture(key, subpath) !== undefined)
    .sort((a, b) => b.indexOf("*") - a.indexOf("*") || b.length - a.length)[0];
}

/** `exports` may leave out the key ".". */
export function subpathsOf(field: unknown): Record<string, unknown> {
  const hasSubpaths = typeof field === "object" && Object.keys(field ?? {}).some((key) => /^[.#]/.test(key));
  return hasSubpaths ? (field as Record<string, unknown>) : { ".": field };
}

/** Every target that an `exports` or `imports` field may give for a subpath, under any conditions. */
export function targetsOf(field: unknown, subpath: string, always = ALWAYS): Leaf[] {
  const subpaths = subpathsOf(field);
  const key = keyFor(Object.keys(subpaths), subpath);
  if (key === undefined) return [];
  const match = capture(key, subpath) ?? "";
  return leavesOf(subpaths[key], always).map((leaf) => ({ ...leaf, target: leaf.target.replaceAll("*", () => match) }));
}
