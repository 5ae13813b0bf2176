export { default, type EslintPlugin } from "./hosts/eslint";
