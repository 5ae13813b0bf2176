/** Where a command says how far it has got. */
export interface Progress {
  show(activity: string, done: number, total: number): void;
  /** Something that the user should know now, and not only at the end. */
  note(message: string): void;
}
