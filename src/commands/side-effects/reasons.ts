import { isBuiltin } from "node:module";
import { reasonFor } from "../../analysis/effects";
import { hasReexports } from "../../project";
import { mainCause } from "../../report";
import { UserError } from "../errors";
import { MissedEffects } from "../package/effects";
import { packageRootOf } from "../package/entries";
import { candidatesOf, readFiles, type PackageFiles } from "../package/files";
import { assertWithinLimits } from "../package/limits";
import { programOf, type EsModule } from "../package/modules";
import type { PackageJob } from "../package/open";
import { PackageUnits } from "../package/units";

export const MAY_RUN = /\.(vue|svelte|astro|html|wasm|node)$/;

/** Why a bundler should not skip a file. */
export interface Reason {
  readonly text: string;
  /** The effect is seen, and a consumer who loads the file would miss it. Otherwise this is a doubt. */
  readonly isSeen: boolean;
}

const doubt = (text: string): Reason => ({ text, isSeen: false });

/** What loading a dependency does. It is "unread" if it says nothing and cannot be read. */
type Verdict = "seen" | "doubt" | "unread" | "none";
const GRAVEST_FIRST: readonly Verdict[] = ["seen", "doubt", "unread", "none"];

export const importsBare = (module: EsModule, specifier: string): boolean =>
  programOf(module).body.some(
    (node) => node.type === "ImportDeclaration" && node.source.value === specifier && node.specifiers.length === 0,
  );

/**
 * A file's bare imports go with the file. That is right for `button.js` and its stylesheet. It is a loss if a bundler
 * skips the file for a consumer who asked for it: one with no exports, or one that passes on those of others.
 */
export const isPassedOver = ({ links }: EsModule): boolean => links.exports.size === 0 || hasReexports(links);

/** Finds the files whose own loading has an effect, or may have one. */
export class Reasons {
  /** The dependencies that got the benefit of the doubt. */
  readonly unread = new Set<string>();
  readonly #dependencies = new Map<string, Verdict>();
  readonly #ofStatements = new Map<string, Reason | undefined>();

  constructor(private readonly job: PackageJob) {}

  async of(
    files: PackageFiles,
    paths: Iterable<string>,
    entries: readonly { file: string }[],
  ): Promise<Map<string, Reason>> {
    const units = new PackageUnits({ ...this.job, files });
    const missed = new MissedEffects(units, entries);
    const reasons = new Map<string, Reason>();
    let done = 0;
    for (const path of paths) {
      this.job.progress.show("Analysing files", done++, files.modules.size);
      const reason = await this.#ofFile(path, units, missed);
      if (reason) reasons.set(path, reason);
    }
    return reasons;
  }

  async #ofFile(path: string, units: PackageUnits, missed: MissedEffects): Promise<Reason | undefined> {
    const { files } = units.opened;
    const module = files.modules.get(path)!;
    if (module.kind === "stylesheet") return { text: "it is a stylesheet", isSeen: true };
    if (module.kind === "commonjs") return doubt("it is CommonJS, which is not analysed");
    if (module.kind === "broken") return doubt(`it cannot be read. ${module.error.message}`);
    if (module.kind === "asset") {
      return MAY_RUN.test(path) ? doubt("it is not JavaScript, and may run code") : undefined;
    }
    if (module.kind !== "module") return undefined;
    try {
      assertWithinLimits(module);
      if (!this.#ofStatements.has(path)) this.#ofStatements.set(path, ofStatements(path, units, missed));
      const own = this.#ofStatements.get(path);
      const imported = own?.isSeen ? undefined : await this.#ofImports(files, module, own !== undefined);
      return imported?.isSeen ? imported : (own ?? imported);
    } catch (error) {
      if (error instanceof UserError) return doubt(`it cannot be read. ${error.message}`);
      throw error;
    }
  }

  /** A bundler that skips a file skips its dependencies too. Once there is a doubt, only a seen effect adds anything. */
  async #ofImports(files: PackageFiles, module: EsModule, hasDoubt: boolean): Promise<Reason | undefined> {
    let first: Reason | undefined;
    for (const specifier of module.links.specifiers) {
      const paths = candidatesOf(files, specifier, module.path);
      const foreign = paths.filter((path) => !files.graph.filesOf(specifier, module.path).includes(path));
      if ((paths.length > 0 && foreign.length === 0) || isBuiltin(specifier)) continue;
      const isBare = importsBare(module, specifier);
      const mayBeMissed = isBare && isPassedOver(module);
      if ((hasDoubt || first) && !mayBeMissed) continue;
      const verdicts: Verdict[] = paths.length > 0 ? [] : ["unread"];
      for (const path of foreign) verdicts.push(await this.#ofDependency(path));
      const verdict = GRAVEST_FIRST.find((each) => verdicts.includes(each));
      const text = `it imports ${specifier}, which ${verdict === "seen" ? "has" : "may have"} an effect`;
      if (verdict === "seen" && mayBeMissed) return { text, isSeen: true };
      if (verdict === "unread" && !isBare) this.unread.add(specifier);
      else if (verdict !== "none") first ??= doubt(text);
    }
    return first;
  }

  async #ofDependency(path: string): Promise<Verdict> {
    if (this.#dependencies.has(path)) return this.#dependencies.get(path)!;
    // In a circle of dependencies, the way back to this one adds no effect to those that we are about to find.
    const earlier = this.#dependencies.size;
    this.#dependencies.set(path, "none");
    const files = await readFiles(packageRootOf(path), [path], "any", this.job.progress);
    const loaded = [...files.graph.reachableFrom([path]).keys()].filter((file) => !files.declaredPure.has(file));
    const isDeclared = files.snapshot.manifestAbove(path).fields.sideEffects !== undefined;
    const isOpaque = files.modules.get(path)!.kind === "commonjs" && !isDeclared;
    const reasons = isOpaque ? [] : [...(await this.of(files, loaded, [])).values()];
    // If it does have some, those that were cleared meanwhile may import it, and must be judged again.
    for (const [other, verdict] of reasons.length > 0 ? [...this.#dependencies].slice(earlier) : []) {
      if (verdict === "none") this.#dependencies.delete(other);
    }
    const verdict = isOpaque ? "unread" : reasons.some(({ isSeen }) => isSeen) ? "seen" : reasons[0] ? "doubt" : "none";
    this.#dependencies.set(path, verdict);
    return verdict;
  }
}

function ofStatements(path: string, units: PackageUnits, missed: MissedEffects): Reason | undefined {
  const reasons = units.of(path)!.statements.flatMap((statement) => {
    const { causes, unit } = statement.fact;
    if (causes.length === 0) return [];
    const seen = missed.of(statement);
    return {
      text: `at line ${unit.node.loc!.start.line}, ${reasonFor(seen ?? mainCause(causes))}`,
      isSeen: Boolean(seen),
    };
  });
  return reasons.find(({ isSeen }) => isSeen) ?? reasons[0];
}
