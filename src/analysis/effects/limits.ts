/** Every limit is a count, never a clock, so the same input always gives the same output. */
export const LIMITS = {
  /** Steps that any file may spend. */
  baseSteps: 200_000,
  /** Further steps for each character of source, up to `mostSteps` in all. */
  stepsPerCharacter: 1,
  mostSteps: 1_000_000,
  /** Steps that a unit may spend even when the file has none left. */
  minimumUnitSteps: 40,
  /** Steps for one call into a dependency, which come on top of the file's, up to `mostSteps` for all such calls. */
  dependencyCallSteps: 40_000,
  /** Steps that a unit may still spend in dependencies once it is known to stay, when little can be gained. */
  keptDependencySteps: 2000,
  /** The size of a dependency's file. */
  dependencyBytes: 4_000_000,
  /** Modules that one search for an import cycle visits. Past that, there may be one. */
  cycleSearchModules: 500,
  /** In a bundle, where many modules are one file: steps for each character, and steps that any unit may spend. */
  bundleStepsPerCharacter: 4,
  bundleUnitSteps: 4000,
  /** Characters in all the chunks of an application. */
  applicationLength: 100_000_000,
  /** Tokens in a file that `shakedown fix` rewrites, and the depth of its tree. */
  fixTokens: 800_000,
  fixNesting: 1000,
  /** Nested expressions, statements and calls, counted together. Far below what the stack holds. */
  depth: 400,
  /** Things that one value may be. */
  width: 128,
  stringLength: 20_000,
  /** Turns that a loop runs one by one, before the rest are summarised. */
  loopTurns: 4096,
  /** The same, for turns that may have been the last. */
  doubtfulLoopTurns: 24,
  /** Recursive calls under unknown conditions that are followed, before the rest are summarised. */
  doubtfulRecursion: 2,
} as const;

/** Thrown to abandon a unit, which is then kept. Not an Error: a stack trace would cost more than the analysis. */
export class GiveUp {
  constructor(
    readonly code: "limit" | "unknown-syntax",
    readonly subject: string,
  ) {}
}

export function giveUp(code: GiveUp["code"], subject: string): never {
  throw new GiveUp(code, subject);
}

/** The work that a file may cause. A unit gets half of what is left, so that it cannot starve the others. */
export class Budget {
  #fileSteps: number;
  #allowance = Infinity;
  #spent = 0;
  #dependencySteps: number = LIMITS.mostSteps;
  /** The part of `#dependencySteps` that the unit at hand must leave for others. */
  #reserved = 0;
  #isInDependency = false;

  readonly #leastAllowance: number;

  constructor(sourceLength: number, isBundle: boolean) {
    this.#leastAllowance = isBundle ? LIMITS.bundleUnitSteps : LIMITS.minimumUnitSteps;
    this.#fileSteps = isBundle
      ? LIMITS.bundleStepsPerCharacter * sourceLength
      : Math.min(LIMITS.baseSteps + LIMITS.stepsPerCharacter * sourceLength, LIMITS.mostSteps);
  }

  startUnit(): void {
    this.#fileSteps -= this.#spent;
    this.#spent = this.#reserved = 0;
    this.#allowance = Math.max(this.#leastAllowance, Math.min(this.#fileSteps, LIMITS.mostSteps) / 2);
  }

  spend(steps: number): void {
    if ((this.#spent += steps) > this.#allowance) giveUp("limit", "it takes too many steps");
  }

  /** A call into a dependency has a budget of its own, since a short file may call into a large package. */
  inDependency<Result>(run: () => Result): Result {
    const [spent, allowance] = [this.#spent, this.#allowance];
    this.#spent = 0;
    this.#allowance = Math.min(LIMITS.dependencyCallSteps, this.#dependencySteps - this.#reserved);
    this.#isInDependency = true;
    try {
      return run();
    } finally {
      this.#dependencySteps -= this.#spent;
      [this.#spent, this.#allowance, this.#isInDependency] = [spent, allowance, false];
    }
  }

  /** The unit stays, with all that it mentions, whatever else it does. */
  noteKept(): void {
    const steps = LIMITS.keptDependencySteps + (this.#isInDependency ? this.#spent : 0);
    this.#reserved = Math.max(0, this.#dependencySteps - steps);
    if (this.#isInDependency) this.#allowance = Math.min(this.#allowance, steps);
  }

  /** For work that must finish, such as forgetting what an abandoned unit could have changed. */
  spendWithoutLimit(steps: number): void {
    this.#spent += steps;
  }

  get isLow(): boolean {
    return this.#spent > this.#allowance / 2;
  }
}
