import { appendFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { inApplication, RECIPE, withExpo } from "./project";

const marksIn = (bundle) => bundle.match(/ONLY_\w+: \w+/g).toSorted();

test("Metro bundles none of the other platform's code or imports, on one cache", { timeout: 600_000 }, () =>
  inApplication(RECIPE, ({ bundle }) => {
    expect(marksIn(bundle("ios"))).toEqual(["ONLY_IOS: sheet", "ONLY_IOS: swipe", "ONLY_NATIVE: a"]);
    expect(marksIn(bundle("android"))).toEqual(["ONLY_ANDROID: the", "ONLY_ANDROID: toast", "ONLY_NATIVE: a"]);
  }),
);

test("Expo's web build", { timeout: 600_000 }, () =>
  inApplication(withExpo(RECIPE), ({ bundle, folder }) => {
    writeFileSync(join(folder, "native.js"), `export const tap = () => "ONLY_NATIVE: tap";`);
    const entry = `import { Keys } from "./Keys"; import { tap } from "./native";
      console.log(new Keys(), process.env.EXPO_OS === "web" ? "ONLY_WEB: click" : tap());`;
    writeFileSync(join(folder, "web.js"), entry);
    expect(marksIn(bundle("web", "web.js"))).toEqual(["ONLY_WEB: click"]);
  }),
);

test(
  "with no `drop`, inline requires load the other platform's module no sooner than they did",
  { timeout: 600_000 },
  () =>
    inApplication(RECIPE.replace(/drop: .*/, ""), ({ bundle, folder }) => {
      const files = {
        "tray.ts": `console.log("ONLY_DESKTOP: tray"); export const tray = () => {};`,
        "lazy.ts": `import { tray } from "./tray"; if (process.env.EXPO_OS === "web") tray(); console.log("ONLY_NATIVE: tabs");`,
      };
      const inline = "getTransformOptions: async () => ({ transform: { inlineRequires: true } })";
      appendFileSync(
        join(folder, "metro.config.js"),
        `module.exports.transformer = { ...config.transformer, ${inline} };`,
      );
      for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
      expect(marksIn(bundle("ios", "lazy.ts"))).toEqual(["ONLY_NATIVE: tabs"]);
    }),
);

test("the same configuration works under Jest", { timeout: 600_000 }, () =>
  inApplication(RECIPE, ({ run }) => expect(run("jest")).toContain("1 passed")),
);
