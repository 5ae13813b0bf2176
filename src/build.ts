export { findRuntimeFree, unlink, type RuntimeFree } from "./hosts/babel/build";
