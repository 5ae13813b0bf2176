import { basename, dirname, join } from "node:path";
import { CALL } from "../../options";
import { isRelative, linksOf, ModuleGraph, packageOf, requestsIn, type Links } from "../../project";
import { Bindings, walk } from "../../syntax";
import { contextOf, STRIPPABLE } from "../../transform/strip-text";
import { isFile } from "../files";
import type { Files } from "../platforms/build";
import { globbedBy } from "../platforms/globs";
import { PlatformResolver } from "../platforms/resolve";
import type { Progress } from "../progress";
import { definitionsIn, isBridge, isKnownSign, spellPath, type Definition } from "./signs";
import { readingsIn, type Reading } from "./tests";

/** An import or a global that the code tests. */
export interface Tested {
  /** As `strip.flags` takes it. */
  readonly flag: string;
  uses: number;
  /** The bytes of source that run or not as its value decides. */
  guards: number;
  /** What shows that it tells the platform or the edition. Null if nothing does. */
  readonly sign: string | null;
  /** The strings that it is compared with. */
  readonly values: string[];
}

interface Module {
  readonly links: Links;
  readonly readings: readonly Reading[];
  readonly definitions: ReadonlyMap<string, Definition>;
}

/** Follows the imports through the project's own files, and lists what they test, with the most guarded bytes first. */
export function survey(files: Files, entries: readonly string[], platform: string, progress: Progress) {
  const resolver = new PlatformResolver(platform, files.manifest);
  const modules = new Map<string, Module>();
  const notFollowed = new Set<string>();
  const isOwn = (path: string) => !packageOf(path) && STRIPPABLE.test(path);
  const moduleAt = (path: string) => {
    if (!modules.has(path)) {
      modules.set(path, read(files, path));
      progress.show("Reading files", modules.size, modules.size);
    }
    return modules.get(path)!;
  };
  const graph = new ModuleGraph({
    linksOf: (path) => (isOwn(path) ? moduleAt(path).links : "commonjs"),
    resolve: (specifier, importer) => resolver.resolve(specifier, importer) ?? (notFollowed.add(specifier), "missing"),
  });
  const reached = graph.reachableFrom(entries, isOwn);

  /** A flag is spelled where it is defined, whichever barrel it is imported from. */
  const originOf = (specifier: string, name: string, importer: string): { module: string; name: string } => {
    const [target] = graph.filesOf(specifier, importer);
    if (target === undefined || !isOwn(target)) return { module: specifier, name };
    const last = graph.wayTo(target, name).at(-1) ?? { path: target, name };
    const found = graph.lookUp(last.path, last.name);
    const isPassedOn = typeof found !== "string" && found.specifier !== undefined && !isRelative(found.specifier);
    return isPassedOn ? { module: found.specifier, name: found.name } : { module: last.path, name: last.name };
  };
  const signs = new Map<string, string | undefined>();
  const signOf = ({ module, name }: { module: string; name: string }): string | undefined => {
    const key = `${module}#${name}`;
    if (!modules.has(module)) return isKnownSign(module, [name]) ? key : undefined;
    const definition = modules.get(module)!.definitions.get(name);
    if (definition && !signs.has(key)) {
      signs.set(key, undefined);
      const inherited = definition.imports.map((each) => signOf(originOf(each.specifier, each.name, module)));
      const twin = definition.isLiteral && hasTwin(module) ? "a file for each platform" : undefined;
      signs.set(key, definition.sign ?? twin ?? inherited.find(Boolean));
    }
    return signs.get(key);
  };
  const spellings = new Map<string, string>();
  const spell = (path: string) => {
    // With no extension, a flag's path means the twins too.
    if (!spellings.has(path)) spellings.set(path, files.spell(hasTwin(path) ? stemOf(path) : path));
    return spellings.get(path)!;
  };
  const identify = ({ specifier, path }: Reading, importer: string): Pick<Tested, "flag" | "sign"> => {
    const dotted = spellPath(path);
    if (specifier === undefined) {
      return {
        flag: isBridge(dotted) ? `${dotted}?` : dotted,
        sign: isKnownSign(undefined, path) ? "the environment" : null,
      };
    }
    const origin = originOf(specifier, path[0]!, importer);
    const steps = [origin.name, ...path.slice(1)];
    const own = modules.get(origin.module);
    const flag = `${own ? spell(origin.module) : origin.module}#${spellPath(steps)}`;
    if (!own) return { flag, sign: isKnownSign(origin.module, steps) ? "a known detector" : null };
    const fits = own.definitions.get(origin.name)?.isCall === (steps[1] === CALL);
    return { flag, sign: (fits ? signOf(origin) : undefined) ?? null };
  };

  const all = new Map<string, Tested>();
  const tested = new Set<Tested>();
  for (const path of reached.keys()) {
    for (const reading of moduleAt(path).readings.filter((each) => each.path.length > 0)) {
      const { flag, sign } = identify(reading, path);
      const entry = all.get(flag) ?? all.set(flag, { flag, uses: 0, guards: 0, sign, values: [] }).get(flag)!;
      const { guards, comparand } = reading;
      entry.uses++;
      entry.guards += guards ?? 0;
      if (guards !== undefined) tested.add(entry);
      if (comparand !== undefined && !entry.values.includes(comparand)) entry.values.push(comparand);
    }
  }
  return {
    tested: [...tested].sort((a, b) => b.guards - a.guards || b.uses - a.uses),
    notFollowed: [...notFollowed].sort(),
  };
}

const stemOf = (path: string) => join(dirname(path), basename(path).replace(/(\.(web|native|ios|android))?\.\w+$/, ""));

const hasTwin = (path: string) =>
  ["web", "native", "ios", "android"].some((suffix) =>
    ["ts", "tsx", "js", "jsx"].some((extension) => isFile(`${stemOf(path)}.${suffix}.${extension}`)),
  );

function read(files: Files, path: string): Module {
  const text = files.textOf(path);
  const { programs } = files.variantOf(path, undefined);
  const specifiers = programs.flatMap(requestsIn).map(({ specifier, isPrefix }) => specifier + (isPrefix ? "*" : ""));
  for (const program of /\.(glob|context)\b/.test(text) ? programs : []) {
    walk(program, (node) => void specifiers.push(...globbedBy(node, path)));
  }
  return {
    links: { ...linksOf({ sourceType: "module", body: programs.flatMap(({ body }) => body) }), specifiers },
    readings: programs.flatMap((program) => {
      const { markup } = contextOf({ type: "File", program }, text, path);
      return readingsIn(new Bindings(program), markup, text.includes("import.meta"));
    }),
    definitions: new Map(programs.flatMap((program) => [...definitionsIn(program, text)])),
  };
}
