/**
 * A plugin is shown one chunk at a time, but the host renders all chunks of an output side by side.
 * So each can wait here until the others have arrived, and then be looked at together with them.
 */
export class Rendezvous<Result> {
  readonly #codes = new Map<string, string>();
  readonly #result: Promise<Result>;
  #open!: () => void;

  /** `names` are all the chunks of one output. `decide` runs once, for all of them. */
  constructor(
    private readonly names: readonly string[],
    decide: (codes: ReadonlyMap<string, string>) => Result,
  ) {
    const isComplete = new Promise<void>((resolve) => (this.#open = resolve));
    this.#result = isComplete.then(() => decide(new Map(names.map((name) => [name, this.#codes.get(name)!]))));
  }

  join(name: string, code: string): Promise<Result> {
    if (this.#codes.set(name, code).size === this.names.length) this.#open();
    return this.#result;
  }
}
