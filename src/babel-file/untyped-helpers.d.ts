// Babel 7 publishes these without types.
declare module "@babel/helper-annotate-as-pure" {
  import type { Node } from "@babel/types";
  type Annotate = (node: Node) => void;
  const annotateAsPure: Annotate & { default?: Annotate };
  export default annotateAsPure;
}

declare module "@babel/helper-validator-option" {
  export function findSuggestion(name: string, candidates: readonly string[]): string;
}
