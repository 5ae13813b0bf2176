import { isBuiltin } from "node:module";
import { basename, dirname, isAbsolute, join } from "node:path";
import { expandAlias } from "./aliases";
import type { Basis, Memory } from "./basis";
import { targetsOf } from "./exports-field";
import { isCode, isRelative, packageNameIn, packageOf } from "./paths";
import { ENVIRONMENTS, resolveWithoutTsconfig } from "./resolver";
import type { DiskSnapshot, Manifest } from "./snapshot";

// With no resolver of the host's to ask, a specifier stands for every file that some bundler would take for it.

/** Every file that a specifier may mean. There are none for one of Node's own modules. */
export type Targets = readonly string[] | "missing";

/** Bundlers try these in different orders: esbuild takes `a.ts` before `a.js`, and Metro `a.ios.js` before both. */
const ENDING = /^(\.(web|native|ios|android|windows|macos))?\.(m?[jt]s|[jt]sx|json|vue|svelte)$/;
/** Every bundler sets these. */
const ALWAYS = /^(module|import|default)$/;
/** None sets these for an `import` of code. */
const NEVER = /^(require|umd|script|unpkg|jsdelivr|style|sass)$/;
/** By custom, such a condition leads to the source from which a published package's other files were built. */
const SOURCE = /(^|\/)source$/;

const byPath: Memory<Targets> = new Map();
const byPackage: Memory<Targets> = new Map();
const scopes: Memory<readonly string[]> = new Map();

export function findCandidates(specifier: string, importer: string, disk: DiskSnapshot, basis: Basis): Targets {
  const folder = dirname(importer);
  if (isRelative(specifier)) return filesAt(join(folder, specifier), disk, basis);
  if (isAbsolute(specifier)) return filesAt(specifier, disk, basis);
  // Not every bundler reads tsconfig.json, so an alias does not rule out a package of the same name.
  const aliased = expandAlias(specifier, folder, disk, basis).map((path) => filesAt(path, disk, basis));
  return unite([...aliased, filesOfPackage(specifier, folder, disk, basis)]);
}

function unite(answers: readonly Targets[]): Targets {
  const found = answers.filter((targets) => targets !== "missing");
  return found.length > 1 ? [...new Set(found.flat())] : (found[0] ?? "missing");
}

const replacesFiles = ({ browser, "react-native": native }: Manifest) =>
  typeof browser === "object" || typeof native === "object";

function filesAt(path: string, disk: DiskSnapshot, outer: Basis): Targets {
  return disk.recall(byPath, path, outer, (basis) => {
    const near = filesNear(path, disk, basis).map((file) => disk.realPath(file, basis));
    if (near.length === 0) lookAtEntries(path, ".", disk, basis);
    const isPlain = !replacesFiles(disk.manifestAbove(near[0] ?? path, basis).fields) && near.length > 0;
    return unite([isPlain ? "missing" : search(path, path, disk, basis), near.length > 0 ? near : "missing"]);
  });
}

/** The files that a path may mean. There are none if a package.json has a say. */
function filesNear(path: string, disk: DiskSnapshot, basis: Basis): string[] {
  const [folder, name] = [dirname(path), basename(path)];
  const namesakes = disk.namesakesOf(path, basis);
  // TypeScript has `./a.js` mean `a.ts`.
  const spellings = [name, name.replace(/js(x?)$/, "ts$1"), name.replace(/\.js$/, ".tsx")];
  const exact = namesakes.filter((each) => spellings.includes(each));
  const extended = namesakes.filter((each) => each.startsWith(name) && ENDING.test(each.slice(name.length)));
  const files = (exact.length > 0 ? exact : extended).map((each) => join(folder, each));
  if (exact.length > 0 || disk.kindOf(path, basis) !== "folder") return files;
  const hasManifest = disk.kindOf(join(path, "package.json"), basis) === "file";
  return hasManifest ? [] : [...files, ...filesNear(join(path, "index"), disk, basis)];
}

/** The folders with a package.json or a node_modules, nearest first. Importers that share them get the same packages. */
function scopesOf(folder: string, disk: DiskSnapshot, outer: Basis): readonly string[] {
  return disk.recall(scopes, folder, outer, (basis) => {
    const above = dirname(folder) === folder ? [] : scopesOf(dirname(folder), disk, basis);
    const kinds = ["package.json", "node_modules"].map((name) => disk.kindOf(join(folder, name), basis));
    return kinds.every((kind) => kind === "missing") ? above : [folder, ...above];
  });
}

function filesOfPackage(specifier: string, folder: string, disk: DiskSnapshot, outer: Basis): Targets {
  const folders = scopesOf(folder, disk, outer);
  const importer = join(folders[0] ?? folder, "index.js");
  return disk.recall(byPackage, `${importer}\0${specifier}`, outer, (basis) => {
    scopesOf(dirname(importer), disk, basis);
    const name = packageNameIn(specifier);
    const { path, fields } = disk.manifestAbove(importer, basis);
    const isOwn = specifier.startsWith("#") ? "imports" in fields : fields.name === name;
    const roots = folders.map((each) => join(each, "node_modules", name)).filter((root) => isThere(root, disk, basis));
    const subpath = specifier.startsWith("#") ? specifier : `.${specifier.slice(name.length)}`;
    for (const root of isOwn ? [dirname(path), ...roots] : roots) lookAtEntries(root, subpath, disk, basis);
    // Most of an application's specifiers are aliases, which the resolver need not look for. Yarn's packages have no folder.
    const mayResolve =
      isOwn || roots.length > 0 || isBuiltin(specifier) || replacesFiles(fields) || process.versions.pnp;
    return mayResolve ? search(specifier, importer, disk, basis) : "missing";
  });
}

/** A package may also be a lone file, such as node_modules/kit.js. */
const isThere = (root: string, disk: DiskSnapshot, basis: Basis) =>
  disk.kindOf(root, basis) !== "missing" || disk.namesakesOf(root, basis).length > 0;

/** The resolver does not say what it tried. A workspace's package may name a file that its build has yet to write. */
function lookAtEntries(root: string, subpath: string, disk: DiskSnapshot, basis: Basis): void {
  const path = join(root, "package.json");
  const fields = disk.kindOf(path, basis) === "file" ? disk.manifestAbove(path, basis).fields : {};
  const leaves = targetsOf(subpath.startsWith("#") ? fields.imports : fields.exports, subpath, ALWAYS);
  const mains =
    subpath === "." ? ["index", fields.main, fields.module, fields.browser, fields["react-native"]] : [subpath];
  for (const entry of [...leaves.map(({ target }) => target), ...mains]) {
    if (typeof entry !== "string") continue;
    disk.look(dirname(join(root, entry)), basis);
    disk.look(join(root, entry), basis);
  }
}

function search(specifier: string, importer: string, disk: DiskSnapshot, basis: Basis): Targets {
  disk.refreshResolver();
  const answers = ENVIRONMENTS.map((environment) => resolveWithoutTsconfig(environment, specifier, importer));
  if (answers.every(({ kind }) => kind === "missing")) return "missing";
  const paths = new Set(answers.flatMap((answer) => (answer.kind === "file" ? answer.path : [])));
  for (const path of [...paths]) {
    disk.look(dirname(path), basis);
    disk.manifestAbove(path, basis);
    // In a workspace's package, the files have the same namesakes as behind a relative path.
    const spelt = isCode(specifier) ? join(dirname(path), basename(specifier)) : path.replace(/\.\w+$/, "");
    const others = [
      ...(packageOf(path) ? [] : filesNear(spelt, disk, basis)),
      ...(isAbsolute(specifier) ? [] : underAnyCondition(specifier, importer, path, disk, basis)),
    ];
    for (const other of others) paths.add(disk.realPath(other, basis));
  }
  return [...paths];
}

/** An application may set any condition, such as `worker` or `react-server`. */
function underAnyCondition(
  specifier: string,
  importer: string,
  found: string,
  disk: DiskSnapshot,
  basis: Basis,
): readonly string[] {
  const isInternal = specifier.startsWith("#");
  const name = packageNameIn(specifier);
  let manifest = disk.manifestAbove(isInternal ? importer : found, basis);
  const isPackage = ({ path, fields }: typeof manifest) => fields.name === name || dirname(path) === packageOf(found);
  while (!isInternal && !isPackage(manifest)) {
    const outer = disk.manifestAbove(dirname(manifest.path), basis);
    if (outer.path === manifest.path) return [];
    manifest = outer;
  }
  const { imports, exports } = manifest.fields;
  const leaves = isInternal
    ? targetsOf(imports, specifier, ALWAYS)
    : targetsOf(exports, `.${specifier.slice(name.length)}`, ALWAYS);
  return leaves.flatMap(({ target, conditions }) => {
    const isLeftOut = (condition: string) => NEVER.test(condition) || (SOURCE.test(condition) && packageOf(found));
    if (conditions.some(isLeftOut) || target.startsWith("#")) return [];
    const path = join(dirname(manifest.path), target);
    if (isRelative(target)) return disk.kindOf(path, basis) === "file" ? path : [];
    const targets = isInternal ? filesOfPackage(target, dirname(manifest.path), disk, basis) : "missing";
    return targets === "missing" ? [] : targets;
  });
}
