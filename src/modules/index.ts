export { lexLinks, linksOf, mayHaveJsx, type Links } from "./links";
export { parseFile } from "./parse";
export { FileReader, type ReadPolicy, type ReadScope } from "./reader";
export { extensionsIn, resolveIn, type Environment } from "./resolver";
export { Snapshot, isRelative, packageOf } from "./snapshot";
export { isCode } from "./source";
