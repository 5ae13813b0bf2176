export { withShakedown as default } from "./hosts/metro";
