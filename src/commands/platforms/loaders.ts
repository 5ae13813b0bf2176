import { isBuiltin } from "node:module";
import { analyze, reasonFor } from "../../analysis/effects";
import { doesNothingAtLoad, isCode, isStylesheet, linksOf, packageOf } from "../../project";
import { locate, mainCause } from "../../report";
import { Outline } from "../../syntax";
import { display, UserError } from "../errors";
import type { PlatformBuild } from "./build";
import type { Weights } from "./weights";

/** What a module does, or may do, as it loads. */
export interface Effect {
  readonly file: string;
  readonly line: number | null;
  readonly reason: string;
}

/** A module that stripping has left with no user, and that a bare import still loads. */
export interface Loader {
  /** As `strip.drop` takes it. */
  readonly name: string;
  /** With all that is only there because it loads. */
  readonly bytes: number;
  /** Null if it is shown to have none. */
  readonly effect: Effect | null;
}

/** `weights` are those of the stripped build. A module that the bundler leaves out by itself is not listed. */
export function findLoaders(build: PlatformBuild, weights: Weights, isGone: (path: string) => boolean): Loader[] {
  const isUnused = (path: string) => !build.used.has(path);
  const effects = new Effects(build);
  const loaders = new Map<string, Loader>();
  for (const importer of build.used.keys()) {
    for (const specifier of build.leftBareIn(importer)) {
      const [path] = build.graph.filesOf(specifier, importer);
      if (path === undefined || !isUnused(path) || isGone(path)) continue;
      const name = packageOf(path) ? specifier : build.files.spell(path);
      if (loaders.has(name)) continue;
      const held = [...build.graph.reachableFrom([path], isUnused).keys()];
      const bytes = held.reduce((sum, each) => sum + (weights.get(each) ?? 0), 0);
      loaders.set(name, { name, bytes, effect: effects.firstOf(specifier, importer, new Set()) ?? null });
    }
  }
  return [...loaders.values()].sort((a, b) => b.bytes - a.bytes);
}

class Effects {
  readonly #loadings = new Map<string, Loading>();
  readonly #firstImporters: PlatformBuild["firstImporters"];

  constructor(private readonly build: PlatformBuild) {
    this.#firstImporters = build.firstImporters;
  }

  /** The first effect of one import. A module's own imports run before it does. */
  firstOf(specifier: string, importer: string, seen: Set<string>): Effect | undefined {
    const { graph, used, files } = this.build;
    const [path] = graph.filesOf(specifier, importer);
    if (path === undefined) {
      const reason = `it imports ${specifier}, which was not found`;
      return isBuiltin(specifier) ? undefined : { file: display(importer), line: null, reason };
    }
    // A module that others use still counts if this import is the first, since it would then run later than it did.
    if (used.has(path) && this.#firstImporters.get(path) !== importer) return undefined;
    if (seen.has(path) || doesNothingAtLoad(path)) return undefined;
    if (packageOf(path) && files.isDeclaredPure(path) && !isStylesheet(path)) return undefined;
    seen.add(path);
    if (!this.#loadings.has(path)) this.#loadings.set(path, loadingOf(this.build, path));
    const { imports, effect } = this.#loadings.get(path)!;
    for (const each of imports) {
      const earlier = this.firstOf(each, path, seen);
      if (earlier) return earlier;
    }
    return effect;
  }
}

interface Loading {
  readonly imports: readonly string[];
  readonly effect: Effect | undefined;
}

function loadingOf(build: PlatformBuild, path: string): Loading {
  const whole = (reason: string) => ({ imports: [], effect: { file: display(path), line: null, reason } });
  if (!isCode(path)) return whole(isStylesheet(path) ? "it is a stylesheet" : "it is not JavaScript, and may run code");
  let program;
  try {
    program = build.files.variantOf(path, build.config).programs[0]!;
  } catch (error) {
    if (error instanceof UserError) return whole("it cannot be parsed");
    throw error;
  }
  const outline = new Outline(program);
  if (!outline.hasModuleSyntax && /\b(exports|require)\b/.test(build.files.textOf(path))) {
    return whole("it is CommonJS, which is not analysed");
  }
  const { facts } = analyze(outline, { trust: "source", cycles: false, pure: [], keep: [] });
  const fact = facts.find(({ causes }) => causes.length > 0);
  const loaded = build.files.linksOf(path, build.config).specifiers;
  return {
    // TypeScript erases some of the imports that are written.
    imports: linksOf(program).specifiers.filter((each) => packageOf(path) || loaded.includes(each)),
    effect: fact && {
      file: display(path),
      line: locate(fact.unit.node).line,
      reason: reasonFor(mainCause(fact.causes)),
    },
  };
}
