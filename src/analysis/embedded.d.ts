// The build, and Vitest, turn such an import into the file's text.
declare module "*?raw" {
  const text: string;
  export default text;
}

// And such a one into the file's statements, as JSON. See scripts/tree-import.js.
declare module "*?tree" {
  const json: string;
  export default json;
}

/** A function that loads the module, which the build makes an entry of its own. */
declare module "*?lazy" {
  const load: () => unknown;
  export default load;
}
