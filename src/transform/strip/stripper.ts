import { basename, dirname, isAbsolute, join } from "node:path";
import { isRelative, packageOf, DiskSnapshot } from "../../project";
import { refuse, type Flag, type StripSettings } from "../../options";
import type { ModuleNames } from "./flag-uses";

const escape = (text: string) =>
  text.replace(/[^\w-]/g, (sign) => `\\u${sign.charCodeAt(0).toString(16).padStart(4, "0")}`);

const isFileFlag = ({ module = "" }: Flag) => isRelative(module) || isAbsolute(module);

/** Words of which a file must have one to use a flag. */
function cluesOf(flag: Flag): string[] {
  const names = flag.path.filter((name) => name !== "default");
  if (flag.module === undefined || flag.isUniversal) {
    return [flag.isUniversal && flag.module ? names[0]! : names.at(-1)!];
  }
  // `export * from` and a default import name only the module. Under an alias, a file can have any name at all.
  if (!isFileFlag(flag)) return [flag.module];
  return names.length > 0 ? [names.at(-1)!, "export *", "export*"] : ["import", "require"];
}

/** Matches any text that may hold a marker or a flag. */
function patternOf({ names, attribute, methodSuffix, flags }: StripSettings): RegExp {
  const markers = [...names.keys()].flatMap((name) => ["@platform", `_${name}`, `data-${name}`]);
  const words = new Set([...markers, attribute, methodSuffix, ...flags.flatMap(cluesOf)]);
  return new RegExp([...words].flatMap((word) => (word ? escape(word) : [])).join("|") || "(?!)");
}

/** The settings for stripping, as they apply to each file of one project. */
export class Stripper {
  /** Two strippers with one key may change the same files. */
  readonly key: string;
  /** The flags' own files, with symbolic links resolved. */
  readonly flagFiles = new Set<string>();
  readonly #own: readonly [StripSettings, RegExp];
  readonly #installed: readonly [StripSettings, RegExp];

  constructor(
    readonly settings: StripSettings,
    root: string,
  ) {
    const flags = settings.flags.flatMap((flag) =>
      isFileFlag(flag) ? this.#filesOf(flag, root).map((module) => ({ ...flag, module })) : flag,
    );
    // A package's `_native` is no marker, and it keeps its own detection.
    const installed = { ...settings, names: new Map(), flags: flags.filter(({ isUniversal }) => isUniversal) };
    this.#own = [{ ...settings, flags }, patternOf(settings)];
    this.#installed = [installed, patternOf(installed)];
    this.key = [this.#own[1], this.#installed[1], ...this.flagFiles].join();
  }

  #filesOf({ module, spelling }: Flag, root: string): readonly string[] {
    const path = isAbsolute(module!) ? module! : join(root, module!);
    const files = new DiskSnapshot().resolve(`./${basename(path)}`, join(dirname(path), "index.js"));
    if (files === "missing") {
      refuse(
        `the flag "${spelling}" is in ${path}, which does not exist. Write its path from the project's root, ${root}.`,
      );
    }
    for (const file of files) this.flagFiles.add(file);
    return files;
  }

  /** For a host with no resolver of its own, the names by which flags may know the modules that a file imports. */
  moduleNamesIn(path: string | undefined, snapshot: DiskSnapshot): ModuleNames {
    return (specifier) => {
      const targets = path && this.flagFiles.size > 0 ? snapshot.resolve(specifier, path) : "missing";
      return targets === "missing" ? [specifier] : [specifier, ...targets];
    };
  }

  mayChange(path: string, text: string): boolean {
    return this.settingsFor(path, text) !== undefined;
  }

  /** The settings for a file. Undefined if its text shows that there is nothing to strip, so that it need not be parsed. */
  settingsFor(path: string | undefined, text: string | undefined): StripSettings | undefined {
    const [settings, pattern] = packageOf(path ?? "") ? this.#installed : this.#own;
    return text === undefined || pattern.test(text) || this.flagFiles.has(path!) ? settings : undefined;
  }
}
