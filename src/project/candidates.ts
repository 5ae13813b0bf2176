import { basename, dirname, join } from "node:path";
import { targetsOf } from "./exports-field";
import { isCode, isRelative, packageNameIn, packageOf } from "./paths";
import { ENVIRONMENTS, resolveEveryWay } from "./resolver";

// With no resolver of the host's to ask, a specifier stands for every file that some bundler would take for it.

/** Every file that a specifier may mean. There are none for one of Node's own modules. */
export type Targets = readonly string[] | "missing";

export type Manifest = Partial<Record<string, unknown>>;

/** The disk, through which each look is noted, so that the answer can be checked later. */
export interface Disk {
  kindOf(path: string): "file" | "folder" | "missing";
  realPath(path: string): string;
  /** The files of a folder by their names up to the first dot. */
  filesByStem(folder: string): ReadonlyMap<string, readonly string[]>;
  manifestAbove(file: string): { readonly path: string; readonly fields: Manifest };
  /** Is called before the resolver is asked, which remembers what it has seen. */
  refresh(): void;
}

/** Bundlers try these in different orders: esbuild takes `a.ts` before `a.js`, and Metro `a.ios.js` before both. */
const ENDING = /^(\.(web|native|ios|android|windows|macos))?\.(m?[jt]s|[jt]sx|json|vue|svelte)$/;
/** Every bundler sets these. */
const ALWAYS = /^(module|import|default)$/;
/** None sets these for an `import` of code. */
const NEVER = /^(require|umd|script|unpkg|jsdelivr|style|sass)$/;

export const stemOf = (name: string): string => /^\.*[^.]*/.exec(name)![0];

export function findCandidates(specifier: string, importer: string, disk: Disk): Targets {
  const near = isRelative(specifier) ? filesNear(join(dirname(importer), specifier), disk) : [];
  const { browser, "react-native": native } = near.length > 0 ? disk.manifestAbove(near[0]!).fields : ({} as Manifest);
  const isReplaceable = typeof browser === "object" || typeof native === "object";
  const found = near.length > 0 && !isReplaceable ? [] : search(specifier, importer, disk);
  if (found === "missing" && near.length === 0) return found;
  return [...new Set([...(found === "missing" ? [] : found), ...near.map((path) => disk.realPath(path))])];
}

/** The files that a path may mean. There are none if a package.json has a say. */
function filesNear(path: string, disk: Disk): string[] {
  const [folder, name] = [dirname(path), basename(path)];
  const namesakes = disk.filesByStem(folder).get(stemOf(name)) ?? [];
  // TypeScript has `./a.js` mean `a.ts`.
  const spellings = [name, name.replace(/js(x?)$/, "ts$1"), name.replace(/\.js$/, ".tsx")];
  const exact = namesakes.filter((each) => spellings.includes(each));
  const extended = namesakes.filter((each) => each.startsWith(name) && ENDING.test(each.slice(name.length)));
  const files = (exact.length > 0 ? exact : extended).map((each) => join(folder, each));
  if (exact.length > 0 || disk.kindOf(path) !== "folder") return files;
  return disk.kindOf(join(path, "package.json")) === "file" ? [] : [...files, ...filesNear(join(path, "index"), disk)];
}

function search(specifier: string, importer: string, disk: Disk): Targets {
  disk.refresh();
  // A new copy of a package may be installed nearer to the importer, or its link may point elsewhere.
  for (let folder = dirname(importer); !isRelative(specifier) && folder !== dirname(folder); folder = dirname(folder)) {
    disk.kindOf(join(folder, "node_modules"));
  }
  const answers = ENVIRONMENTS.flatMap((environment) => resolveEveryWay(environment, specifier, importer));
  if (answers.every(({ kind }) => kind === "missing")) return "missing";
  const paths = new Set(answers.flatMap((answer) => (answer.kind === "file" ? answer.path : [])));
  for (const path of [...paths]) {
    disk.kindOf(dirname(path));
    disk.manifestAbove(path);
    // Behind an alias, the project's files have the same namesakes as behind a relative path.
    const spelt = isCode(specifier) ? join(dirname(path), basename(specifier)) : path.replace(/\.\w+$/, "");
    const others = [
      ...(packageOf(path) ? [] : filesNear(spelt, disk)),
      ...underAnyCondition(specifier, importer, path, disk),
    ];
    for (const other of others) paths.add(disk.realPath(other));
  }
  return [...paths];
}

/** An application may set any condition, such as `worker` or `react-server`. */
function underAnyCondition(specifier: string, importer: string, found: string, disk: Disk): readonly string[] {
  if (isRelative(specifier)) return [];
  const isInternal = specifier.startsWith("#");
  const name = packageNameIn(specifier);
  let manifest = disk.manifestAbove(isInternal ? importer : found);
  const isPackage = ({ path, fields }: typeof manifest) => fields.name === name || dirname(path) === packageOf(found);
  while (!isInternal && !isPackage(manifest)) {
    const outer = disk.manifestAbove(dirname(manifest.path));
    if (outer.path === manifest.path) return [];
    manifest = outer;
  }
  const { imports, exports } = manifest.fields;
  const leaves = isInternal
    ? targetsOf(imports, specifier, ALWAYS)
    : targetsOf(exports, `.${specifier.slice(name.length)}`, ALWAYS);
  return leaves.flatMap(({ target, conditions }) => {
    if (conditions.some((condition) => NEVER.test(condition)) || target.startsWith("#")) return [];
    const path = join(dirname(manifest.path), target);
    if (isRelative(target)) return disk.kindOf(path) === "file" ? path : [];
    const targets = isInternal ? search(target, manifest.path, disk) : "missing";
    return targets === "missing" ? [] : targets;
  });
}
