export { withShakedown as default, type NextOptions } from "./hosts/next";
