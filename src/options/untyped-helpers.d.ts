// Babel 7 publishes this without types.
declare module "@babel/helper-validator-option" {
  export function findSuggestion(name: string, candidates: readonly string[]): string;
}
