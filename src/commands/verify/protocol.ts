// What `verify` and the processes that run its bundles send to each other.

export interface Request {
  /** The body of an async function of `require` and `__meta`. */
  readonly code: string;
  /** Sent once to each process: CommonJS that exports, for each specifier, a function that loads that dependency. */
  readonly dependencies: string | undefined;
  /** Run it in the process's own realm, and not in a new one. */
  readonly inOwnRealm: boolean;
  readonly seconds: number;
}

export interface Reply {
  /** Each is "what: how it is", with the export or what was thrown first. */
  readonly lines: string[];
  /** The run changed something that the next would see, so the process must end. */
  readonly isSpent: boolean;
}

/** The name of the registered symbol under which a bundle finds the function that takes its export. */
export const RECEIVER = "shakedown";

export const tooLate = (seconds: number): string => `throws: the process did not finish within ${seconds} s`;
