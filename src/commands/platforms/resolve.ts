import { createPathsMatcher, parseTsconfig, type TsConfigJsonResolved } from "get-tsconfig";
import { basename, dirname, join, resolve } from "node:path";
import { escapePath, globSync } from "tinyglobby";
import { OPERATING_SYSTEMS } from "../../options";
import { isRelative, packageOf, type Manifest } from "../../project";
import { resolveIn, resolveWithoutTsconfig, type Environment } from "../../project/resolver";
import { isFile, readBytes } from "../files";

const METRO_EXTENSIONS = ["js", "jsx", "json", "ts", "tsx", "mjs", "cjs"];
const EXPO_EXTENSIONS = ["ts", "tsx", "mjs", "js", "jsx", "json", "cjs"];

export const dependsOn = (manifest: Manifest, name: string): boolean =>
  [manifest.dependencies, manifest.devDependencies].some((list) => name in Object(list));

export const isNative = (platform: string) => platform !== "web" && OPERATING_SYSTEMS.includes(platform);

/** Metro tries every suffix with one extension before the next extension, so `a.ts` goes before `a.ios.tsx`. */
function environmentOf(platform: string, manifest: Manifest): Environment {
  if (!isNative(platform)) return { conditions: ["browser", "production"], fields: ["browser"], suffixes: [platform] };
  return {
    conditions: ["react-native", "production"],
    fields: ["react-native", "browser"],
    suffixes: [platform, "native"],
    extensions: (dependsOn(manifest, "expo") ? EXPO_EXTENSIONS : METRO_EXTENSIONS).flatMap((extension) => [
      `.${platform}.${extension}`,
      `.native.${extension}`,
      `.${extension}`,
    ]),
  };
}

/** The path on the disk of a file that is imported as its text or its address. */
export const withoutQuery = (path: string): string => path.replace(/\?raw$/, "");

/** Finds the files that one platform's bundler would. */
export class PlatformResolver {
  readonly #environment: Environment;
  readonly #targets = new Map<string, readonly string[] | undefined>();
  readonly #aliases = new Map<string, Aliases>();

  constructor(
    readonly platform: string,
    manifest: Manifest,
  ) {
    this.#environment = environmentOf(platform, manifest);
  }

  /**
   * Undefined if it is not found. A specifier that ends in `*` is the start of a path. A file that is imported as its
   * text or its address gets `?raw` after its path, so that nothing takes it for code.
   */
  resolve(specifier: string, importer: string): readonly string[] | undefined {
    return this.#once(`${dirname(importer)}\0${specifier}`, () => {
      if (specifier.endsWith("*")) return filesStartingWith(specifier.slice(0, -1), importer);
      const files = this.#find(specifier.replace(/\?.*/, ""), importer);
      const isRaw = /[?&](raw|url)(&|$)/.test(specifier) && !/[?&](shared)?worker/.test(specifier);
      return isRaw ? files?.map((path) => `${path}?raw`) : files;
    });
  }

  #once(key: string, find: () => readonly string[] | undefined): readonly string[] | undefined {
    if (!this.#targets.has(key)) this.#targets.set(key, find());
    return this.#targets.get(key);
  }

  /** No bundler reads tsconfig's `moduleSuffixes`, so only its aliases are applied, and the rest is done without it. */
  #find(specifier: string, importer: string): readonly string[] | undefined {
    if (isRelative(specifier)) return this.#at(specifier, importer);
    for (const path of packageOf(importer) ? [] : this.#aliasesIn(dirname(importer))(specifier)) {
      const files = this.#once(path, () => this.#at(path, importer));
      if (files) return files;
    }
    // This also knows the aliases of the projects that a tsconfig.json refers to.
    return this.#at(specifier, importer, resolveIn);
  }

  #at(specifier: string, importer: string, find = resolveWithoutTsconfig): readonly string[] | undefined {
    const found = find(this.#environment, specifier, importer);
    if (found.kind === "no file") return [];
    const scaled = isNative(this.platform) ? this.#scalesOf(resolve(dirname(importer), specifier)) : [];
    const files = [...(found.kind === "file" ? [found.path] : []), ...scaled];
    return files.length > 0 ? files : undefined;
  }

  /** For `logo.png`, Metro takes `logo@2x.png`, `logo.ios.png` and `logo@2x.ios.png`. */
  #scalesOf(path: string): readonly string[] {
    if (!/\.(png|jpe?g|gif|webp|bmp|svg)$/.test(path)) return [];
    const cwd = dirname(path);
    const names = this.#once(`${cwd}/*`, () => globSync("*", { cwd, expandDirectories: false }))!;
    const marks = RegExp(`(@[\\d.]+x)?(\\.${this.platform})?(?=\\.\\w+$)`);
    const wanted = basename(path);
    return names.filter((name) => name !== wanted && name.replace(marks, "") === wanted).map((name) => join(cwd, name));
  }

  #aliasesIn(folder: string): Aliases {
    if (!this.#aliases.has(folder)) {
      const path = ["tsconfig.json", "jsconfig.json"].map((name) => join(folder, name)).find(isFile);
      const isTop = dirname(folder) === folder;
      this.#aliases.set(folder, path ? aliasesOf(path) : isTop ? () => [] : this.#aliasesIn(dirname(folder)));
    }
    return this.#aliases.get(folder)!;
  }
}

/** The paths that a specifier may stand for. */
type Aliases = (specifier: string) => string[];

/** A tsconfig.json that extends a package which is not installed still has its own `paths`. */
function aliasesOf(path: string): Aliases {
  const readAlone = () => {
    const text = readBytes(path).toString();
    const withoutComments = text.replace(/("(?:\\.|[^"\\])*")|\/\/.*|\/\*[^]*?\*\//g, "$1");
    return JSON.parse(withoutComments.replace(/,(?=\s*[}\]])/g, "")) as TsConfigJsonResolved;
  };
  for (const read of [() => parseTsconfig(path), readAlone]) {
    try {
      return createPathsMatcher({ path, config: read() }) ?? (() => []);
    } catch {
      // The imports that needed it are named as not followed.
    }
  }
  return () => [];
}

function filesStartingWith(start: string, importer: string): string[] {
  if (!isRelative(start)) return [];
  const cut = start.lastIndexOf("/") + 1;
  const cwd = join(dirname(importer), start.slice(0, cut));
  return globSync(`${escapePath(start.slice(cut))}*`, { cwd, absolute: true, expandDirectories: false });
}
