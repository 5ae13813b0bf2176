import { DEFAULT_EXPORT } from "../../syntax";
import { reasonFor, remedyFor, type Cause, type CauseCode, type Fact } from "../../analysis/effects";
import { mainCause } from "../../report";
import { display } from "../errors";
import { seenEffectOf } from "../package/effects";
import type { PackageFiles } from "../package/files";
import { importOf } from "../package/modules";
import type { Excerpt, Places } from "../places";
import type { PackageUnit } from "../package/units";
import { hasSuppression } from "./suppressions";

export interface Finding {
  readonly place: Excerpt;
  /** The built file that holds it. */
  readonly module: string;
  /** An "effect" is seen. With a "doubt", the analysis could not rule one out. */
  readonly kind: "effect" | "doubt" | "harmless";
  readonly code: CauseCode | "unannotated" | "unfixable" | "build-time-constant" | "commonjs" | "stylesheet";
  readonly reason: string;
  readonly remedy: string;
  /** The minified bytes that it keeps in a bundle, its own included. */
  readonly bytes: number;
  /** The `sideEffects` field makes bundlers drop this effect. */
  readonly isHidden: boolean;
  /** From the statement down to the cause. Each place lies in the function that is named. */
  readonly chain: readonly { readonly place: Excerpt; readonly within: string | undefined }[];
}

export interface ReachedFinding extends Finding {
  /** The entries that load it. It is shown under the first. */
  readonly entries: readonly string[];
}

const LIST_THE_FILE = "List this file in `sideEffects`, or move the effect into a function that callers run.";
const LIST_THE_STYLESHEET = 'List the stylesheet in `sideEffects`, for example as "*.css".';
const MOVE_THE_STYLESHEET = "Let applications import the stylesheet, or mark the import with /* shakedown-keep */.";
const MOVE_BY_HAND = "Move it into the declaration of what it changes, or into a function that callers run.";
const RUN_FIX = "Run `shakedown fix` on the built files to free it.";

const BUILD_TIME_CONSTANT = {
  kind: "harmless",
  code: "build-time-constant",
  reason: "the bundler does not fold it, and wrapping it would stop an application's bundler from doing so",
  remedy: "Replace its build-time variables when you build, or read them inside a function.",
} as const;

const COMMONJS = {
  kind: "doubt",
  code: "commonjs",
  reason: "it is CommonJS, which bundlers cannot shake",
  remedy: "Publish an ES module build, and name it in `exports` or `module`.",
} as const;

const MOST_OWNERS_NAMED = 3;

function describeWork({ assigned, mutated }: Fact): string {
  const owners = [...new Set([...assigned, ...mutated])].map((name) =>
    name === DEFAULT_EXPORT ? "the default export" : `\`${name}\``,
  );
  const unnamed = owners.splice(MOST_OWNERS_NAMED).length;
  return owners.length > 0
    ? `changes ${owners.join(", ")}${unnamed > 0 ? ` and ${unnamed} more` : ""}`
    : "builds a value";
}

/** Puts root causes into words. */
export class Explainer {
  constructor(
    private readonly files: PackageFiles,
    private readonly places: Places,
  ) {}

  /** `isFreed` says that the statement is not in the bundle after `fix`. */
  ofStatement(statement: PackageUnit, bytes: number, isFreed: boolean): Finding {
    const { file, fact } = statement;
    const seen = seenEffectOf(statement);
    if (seen) return this.#ofCause(statement, seen, bytes);
    if (fact.causes.length > 0) return { ...this.#ofCause(statement, mainCause(fact.causes), bytes), kind: "doubt" };
    const common = {
      module: file.module.path,
      place: this.places.ofUnit(file.module, fact.unit),
      bytes,
      isHidden: false,
      chain: [],
    };
    if (file.droppability.isDroppable(fact.unit)) return { ...common, ...BUILD_TIME_CONSTANT };
    const reason = `it only ${describeWork(fact)}, but the bundler cannot tell`;
    if (!isFreed) {
      return {
        ...common,
        kind: "harmless",
        code: "unfixable",
        reason: `${reason}, and \`fix\` must leave it as it is`,
        remedy: MOVE_BY_HAND,
      };
    }
    return { ...common, kind: "harmless", code: "unannotated", reason, remedy: RUN_FIX };
  }

  /** An effect that the `sideEffects` field hides. */
  ofHiddenEffect(statement: PackageUnit, cause: Cause): Finding {
    return { ...this.#ofCause(statement, cause, 0), isHidden: true, remedy: LIST_THE_FILE };
  }

  #ofCause(statement: PackageUnit, cause: Cause, bytes: number): Finding {
    const place = this.places.ofUnit(statement.file.module, statement.fact.unit);
    const steps = [...cause.chain, cause];
    const chain = steps.map(({ node, file }, at) => ({
      place: file ? this.places.inFile(file, node) : this.places.of(statement.file.module, node),
      within: cause.chain[at - 1]?.name,
    }));
    // The outermost call is on the line that we show anyway.
    const shown = chain.filter((step, at) => at > 0 || (chain.length === 1 && step.place.line !== place.line));
    return {
      place,
      module: statement.file.module.path,
      kind: "effect",
      code: cause.code,
      reason: reasonFor(cause),
      remedy: remedyFor(cause),
      bytes,
      isHidden: false,
      chain: shown,
    };
  }

  /** A stylesheet or a CommonJS file, which no bundler can take apart. */
  ofWholeFile(path: string, isHidden: boolean): Finding | undefined {
    const module = this.files.modules.get(path);
    if (module?.kind === "commonjs" && !isHidden) {
      const place = { file: display(path), line: 1, column: 1, lines: undefined };
      return { ...COMMONJS, place, module: path, bytes: module.bytes, isHidden, chain: [] };
    }
    const place = module?.kind === "stylesheet" && this.#unsuppressedImportOf(path, isHidden);
    if (!place) return undefined;
    const reason = `it imports the stylesheet ${display(path)}`;
    const remedy = isHidden ? LIST_THE_STYLESHEET : MOVE_THE_STYLESHEET;
    return {
      place,
      module: path,
      kind: "effect",
      code: "stylesheet",
      reason,
      remedy,
      bytes: module.bytes,
      isHidden,
      chain: [],
    };
  }

  #unsuppressedImportOf(path: string, mustBeBare: boolean): Excerpt | undefined {
    for (const importer of this.files.modules.values()) {
      if (importer.kind !== "module") continue;
      for (const [specifier, imported] of this.files.targets.get(importer.path) ?? []) {
        if (!imported.includes(path)) continue;
        const node = importOf(importer, specifier);
        // A stylesheet whose class names are used stays with the code that uses them.
        const isUsed = mustBeBare && node?.type === "ImportDeclaration" && node.specifiers.length > 0;
        if (!isUsed && !hasSuppression(node)) return this.places.of(importer, node);
      }
    }
    return undefined;
  }
}
