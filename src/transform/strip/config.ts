import { join } from "node:path";
import { packageOf, type DiskSnapshot } from "../../project";
import { CALL, isDefinable, isOfPage, type Flag, type StripSettings } from "../../options";
import { DropList, isPath } from "./drop-list";
import { FlagPath } from "./flag-uses";
import { Roots } from "./roots";

/** Markers are in the source. Flags are best folded once the host's compilers have turned it into JavaScript. */
export type Stage = "markers" | "flags" | "both";

/** The settings for one file, with each path of the options resolved. */
export interface FileSettings extends StripSettings {
  readonly flagTree: FlagPath;
  readonly hasFlagFiles: boolean;
  /** A flag that would be wrong in a worker. */
  readonly pageFlag: Flag | undefined;
  readonly dropList: DropList;
  /** Matches any text that may hold one of its markers or flags. */
  readonly pattern: RegExp;
}

const escape = (text: string) =>
  text.replace(/[^\w-]/g, (sign) => `\\u${sign.charCodeAt(0).toString(16).padStart(4, "0")}`);

const isFileFlag = ({ module = "" }: Flag) => isPath(module);

/** Words of which a file must have one to use a flag. */
function cluesOf(flag: Flag): string[] {
  const names = flag.path.filter((name) => name !== "default" && name !== CALL);
  if (flag.module === undefined) return [names.at(-1)!, ...(isOfPage(flag) ? ["Worker"] : [])];
  if (flag.isUniversal) return [names[0]!];
  // `export * from` and a default import name only the module. Under an alias, a file can have any name at all.
  if (!isFileFlag(flag)) return [flag.module];
  return flag.path[0] === "default" ? ["import", "require"] : [names[0]!];
}

function patternOf({ names, markers, attribute, methodSuffix, flags }: StripSettings): RegExp {
  const spellings = (name: string) => ({ comments: "@platform", names: `_${name}`, attributes: `data-${name}` });
  const marks = [...names.keys()].flatMap((name) => markers.map((kind) => spellings(name)[kind]));
  const words = new Set([...marks, attribute, methodSuffix, ...flags.flatMap(cluesOf)]);
  return new RegExp([...words].flatMap((word) => (word ? escape(word) : [])).join("|") || "(?!)");
}

/** A derived flag is found for one import of one file, so its specifier names it, and nothing need be resolved again. */
export const derivedModule = (specifier: string): string => `\0${specifier}`;

/** The settings for a file that imports these derived flags. */
export const withFlags = (settings: FileSettings, derived: readonly Flag[]): FileSettings =>
  derived.length === 0 ? settings : { ...settings, flagTree: FlagPath.of([...derived, ...settings.flags]) };

/** The settings for stripping, as they apply to each file of one project. */
export class StripConfig {
  /** Two configs with one key may change the same files. */
  readonly key: string;
  /** The flags' own files, with symbolic links resolved. */
  readonly flagFiles = new Set<string>();
  /** Does it matter to which file an import resolves? */
  readonly resolvesImports: boolean;
  readonly #own: Record<Stage, FileSettings>;
  readonly #installed: Record<Stage, FileSettings>;

  /** `file` is one of the package whose folder serves where a path does not start at the `root`. */
  constructor(
    readonly settings: StripSettings,
    readonly root: string,
    file = join(root, "index.js"),
  ) {
    const roots = new Roots(root, file);
    const flags = settings.flags.flatMap((flag) => {
      if (!isFileFlag(flag)) return flag;
      const files = roots.filesAt(flag.module!, `the flag "${flag.spelling}" is in`);
      roots.checkExport(flag, files);
      for (const each of files) this.flagFiles.add(each);
      return files.map((module) => ({ ...flag, module }));
    });
    const dropList = new DropList(settings.drop, roots);
    const prepare = (given: StripSettings): FileSettings => ({
      ...given,
      flagTree: FlagPath.of(given.flags),
      hasFlagFiles: given.flags.some(isFileFlag),
      pageFlag: given.flags.find(isOfPage),
      dropList,
      pattern: patternOf(given),
    });
    const byStage = (given: StripSettings) => ({
      markers: prepare({ ...given, flags: [] }),
      flags: prepare({ ...given, markers: [] }),
      both: prepare(given),
    });
    this.#own = byStage({ ...settings, flags });
    // A package's `_native` is no marker, and it keeps its own detection.
    this.#installed = byStage({
      ...settings,
      markers: [],
      flags: flags.filter((each) => each.isUniversal ?? isDefinable(each)),
    });
    this.resolvesImports = this.flagFiles.size > 0 || dropList.hasPaths;
    this.key = [this.#own.both.pattern, this.#installed.both.pattern, ...this.flagFiles].join();
  }

  /** The listed flags that start at an export of a file or a package. */
  listedAt(module: string, name: string): Flag[] {
    return this.#own.both.flags.filter((flag) => flag.module === module && flag.path[0] === name);
  }

  mayChange(path: string, text: string): boolean {
    return this.settingsFor(path, text) !== undefined;
  }

  /**
   * The settings for a file. Undefined if its text shows that there is nothing to strip, so that it need not be parsed.
   * The path must have its symbolic links resolved.
   */
  settingsFor(
    path: string | undefined,
    text: string | undefined,
    stage: Stage = "both",
    isInstalled = packageOf(path ?? "") !== "",
  ): FileSettings | undefined {
    const settings = (isInstalled ? this.#installed : this.#own)[stage];
    const isFlagFile = stage !== "markers" && this.flagFiles.has(path!);
    return text === undefined || isFlagFile || settings.pattern.test(text) ? settings : undefined;
  }
}

/** For a host with no resolver of its own: the files that an import may mean. */
export const resolverFor =
  (path: string | undefined, snapshot: DiskSnapshot) =>
  (specifier: string): readonly string[] => {
    const targets = path ? snapshot.resolve(specifier, path) : "missing";
    return targets === "missing" ? [] : targets;
  };
