// Each tool turns a module's text into the text that its library would publish.
import babel from "@babel/core";
import annotatePureCalls from "babel-plugin-annotate-pure-calls";
import treeShakeable from "rollup-plugin-tree-shakeable";
import { parseAst } from "rollup/parseAst";
import shakedown from "../dist/index.cjs";

const withBabel = (plugins) => (code) =>
  babel.transformSync(code, { filename: "lib.mjs", configFile: false, babelrc: false, compact: false, plugins }).code;

export const BASELINE = "Babel alone";

export const TOOLS = {
  [BASELINE]: withBabel([]),
  "babel-plugin-annotate-pure-calls": withBabel([annotatePureCalls.default ?? annotatePureCalls]),
  "rollup-plugin-tree-shakeable": (code) => treeShakeable().renderChunk.call({ parse: parseAst }, code)?.code ?? code,
  shakedown: withBabel([shakedown]),
};
