import type { DiskSnapshot } from "./snapshot";

/** Lets code that cannot wait use a bundler's resolver, which answers later. The code runs again until it has no new question. */
export class HostAnswers {
  readonly #answers = new Map<string, string | undefined>();
  readonly #pending: Promise<unknown>[] = [];

  constructor(
    private readonly resolve: (specifier: string, importer: string) => Promise<string | undefined>,
    private readonly snapshot: DiskSnapshot,
  ) {}

  /** The file that an import means, with symbolic links resolved. Undefined if there is none, or no answer yet. */
  readonly of = (specifier: string, importer: string): string | undefined => {
    const key = `${importer}\0${specifier}`;
    if (!this.#answers.has(key)) {
      this.#answers.set(key, undefined);
      const note = (path: string | undefined) => path && this.#answers.set(key, this.snapshot.realPath(path));
      this.#pending.push(this.resolve(specifier, importer).then(note, () => {}));
    }
    return this.#answers.get(key);
  };

  async settle<Result>(run: () => Result): Promise<Result> {
    for (;;) {
      const result = run();
      if (this.#pending.length === 0) return result;
      await Promise.all(this.#pending.splice(0));
    }
  }
}
