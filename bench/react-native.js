import { inApplication, RECIPE } from "../test/react-native/project.js";
import { table } from "./report.js";

const PLATFORMS = ["ios", "android"];

/** Metro's bundles of the application in test/react-native, without and with the manual's recipe. */
export function measureReactNative() {
  console.error("Measuring React Native");
  const bytesWith = (config) =>
    inApplication(config, ({ bundle }) => PLATFORMS.map((platform) => Buffer.byteLength(bundle(platform))));
  const [alone, stripped] = [RECIPE.replace(/^ *plugins:.*\n/m, ""), RECIPE].map(bytesWith);
  const rows = PLATFORMS.map((platform, at) =>
    [platform, alone[at], stripped[at], alone[at] - stripped[at]].map((cell) => cell.toLocaleString("en")),
  );
  return { text: table(["Bytes", "Metro alone", "With shakedown", "Saved"], rows) };
}
