interface Meeting<Result> {
  readonly codes: Map<string, string>;
  readonly result: Promise<Result>;
  readonly open: (codes: ReadonlyMap<string, string>) => void;
}

/**
 * A plugin is shown one chunk at a time, but the host renders all chunks of an output side by side.
 * So each can wait here until the others have arrived, and then be looked at together with them.
 */
export class Rendezvous<Result> {
  readonly #meetings = new Map<string, Meeting<Result>[]>();

  /** `names` are all the chunks of this output. The last to arrive has `decide` run for all. */
  join(
    { name, code, names, output }: { name: string; code: string; names: readonly string[]; output: string },
    decide: (codes: ReadonlyMap<string, string>) => Result,
  ): Promise<Result> {
    const key = JSON.stringify([output, names]);
    const meetings = this.#meetings.get(key) ?? [];
    let meeting = meetings.find(({ codes }) => !codes.has(name));
    if (!meeting) {
      let open!: Meeting<Result>["open"];
      const result = new Promise<ReadonlyMap<string, string>>((resolve) => (open = resolve)).then(decide);
      meetings.push((meeting = { codes: new Map(), result, open }));
      this.#meetings.set(key, meetings);
    }
    meeting.codes.set(name, code);
    if (meeting.codes.size === names.length) {
      meetings.splice(meetings.indexOf(meeting), 1);
      meeting.open(new Map(names.map((each) => [each, meeting.codes.get(each)!])));
    }
    return meeting.result;
  }

  /** A build that failed half way leaves some waiting. */
  clear(): void {
    this.#meetings.clear();
  }
}
