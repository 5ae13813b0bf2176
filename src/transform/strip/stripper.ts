import { basename, dirname, join, resolve } from "node:path";
import { packageOf, DiskSnapshot } from "../../project";
import { CALL, refuse, type Flag, type StripSettings } from "../../options";
import { DropList, isPath } from "./drop-list";
import { FlagPath } from "./flag-uses";

/** The settings for one file, with each path of the options resolved. */
export interface FileSettings extends StripSettings {
  readonly flagTree: FlagPath;
  readonly hasFlagFiles: boolean;
  readonly dropList: DropList;
}

const escape = (text: string) =>
  text.replace(/[^\w-]/g, (sign) => `\\u${sign.charCodeAt(0).toString(16).padStart(4, "0")}`);

const isFileFlag = ({ module = "" }: Flag) => isPath(module);

/** Words of which a file must have one to use a flag. */
function cluesOf(flag: Flag): string[] {
  const names = flag.path.filter((name) => name !== "default" && name !== CALL);
  if (flag.module === undefined) return [names.at(-1)!];
  if (flag.isUniversal) return [names[0]!];
  // `export * from` and a default import name only the module. Under an alias, a file can have any name at all.
  if (!isFileFlag(flag)) return [flag.module];
  return flag.path[0] === "default" ? ["import", "require"] : [names[0]!];
}

/** Matches any text that may hold a marker or a flag. */
function patternOf({ names, markers, attribute, methodSuffix, flags }: StripSettings): RegExp {
  const spellings = (name: string) => ({ comments: "@platform", names: `_${name}`, attributes: `data-${name}` });
  const marks = [...names.keys()].flatMap((name) => markers.map((kind) => spellings(name)[kind]));
  const words = new Set([...marks, attribute, methodSuffix, ...flags.flatMap(cluesOf)]);
  return new RegExp([...words].flatMap((word) => (word ? escape(word) : [])).join("|") || "(?!)");
}

/** The files that a path in the options means, with symbolic links resolved. `subject` names the option. */
function filesAt(given: string, root: string, subject: string): readonly string[] {
  const path = resolve(root, given);
  const files = new DiskSnapshot().resolve(`./${basename(path)}`, join(dirname(path), "index.js"));
  if (files !== "missing") return files;
  return refuse(`${subject} ${path}, which does not exist. Write its path from the project's root, ${root}.`);
}

/** The settings for stripping, as they apply to each file of one project. */
export class Stripper {
  /** Two strippers with one key may change the same files. */
  readonly key: string;
  /** The flags' own files, with symbolic links resolved. */
  readonly flagFiles = new Set<string>();
  /** Does it matter to which file an import resolves? */
  readonly resolvesImports: boolean;
  readonly #own: readonly [FileSettings, RegExp];
  readonly #installed: readonly [FileSettings, RegExp];

  constructor(
    readonly settings: StripSettings,
    root: string,
  ) {
    const flags = settings.flags.flatMap((flag) => {
      if (!isFileFlag(flag)) return flag;
      const files = filesAt(flag.module!, root, `the flag "${flag.spelling}" is in`);
      for (const file of files) this.flagFiles.add(file);
      return files.map((module) => ({ ...flag, module }));
    });
    const realRoot = new DiskSnapshot().realPath(root);
    const dropList = new DropList(settings.drop, realRoot, (path) => filesAt(path, root, "`strip.drop` lists"));
    const prepare = (given: StripSettings) => {
      const hasFlagFiles = given.flags.some(isFileFlag);
      return [{ ...given, flagTree: FlagPath.of(given.flags), hasFlagFiles, dropList }, patternOf(given)] as const;
    };
    this.#own = prepare({ ...settings, flags });
    // A package's `_native` is no marker, and it keeps its own detection.
    this.#installed = prepare({ ...settings, markers: [], flags: flags.filter(({ isUniversal }) => isUniversal) });
    this.resolvesImports = this.flagFiles.size > 0 || dropList.hasPaths;
    this.key = [this.#own[1], this.#installed[1], ...this.flagFiles].join();
  }

  mayChange(path: string, text: string): boolean {
    return this.settingsFor(path, text) !== undefined;
  }

  /** The settings for a file. Undefined if its text shows that there is nothing to strip, so that it need not be parsed. */
  settingsFor(path: string | undefined, text: string | undefined): FileSettings | undefined {
    const [settings, pattern] = packageOf(path ?? "") ? this.#installed : this.#own;
    return text === undefined || pattern.test(text) || this.flagFiles.has(path!) ? settings : undefined;
  }
}

/** For a host with no resolver of its own: the files that an import may mean. */
export const resolverFor =
  (path: string | undefined, snapshot: DiskSnapshot) =>
  (specifier: string): readonly string[] => {
    const targets = path ? snapshot.resolve(specifier, path) : "missing";
    return targets === "missing" ? [] : targets;
  };
