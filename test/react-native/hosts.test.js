import { appendFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { runInNewContext } from "node:vm";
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
  inApplication(withExpo(RECIPE.replace("drop: [", `drop: ["./native.js", `)), ({ bundle, folder }) => {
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

test(
  "two editions for one platform are refused, until the wrapper keeps their caches apart",
  { timeout: 600_000 },
  () => {
    const editions = `const strip = { platforms: ["free", "pro"], target: process.env.EDITION, flags: { __PRO__: "pro" } };`;
    return inApplication(RECIPE.replace(/const strip = [^]*?};/, editions), ({ bundle, folder, variables }) => {
      writeFileSync(join(folder, "edition.js"), `console.log(__PRO__ ? "ONLY_PRO: export" : "ONLY_FREE: advert");`);
      const printedFor = (EDITION) => {
        Object.assign(variables, { EDITION });
        const code = bundle("ios", "edition.js");
        const printed = [];
        runInNewContext(code, {
          console: { log: (text) => printed.push(text) },
          nativeLoggingHook: (text) => printed.push(text),
        });
        return [...marksIn(code), ...printed];
      };
      expect(() => printedFor("free")).toThrow("babel-plugin-shakedown/metro");
      appendFileSync(
        join(folder, "metro.config.js"),
        `module.exports = require("babel-plugin-shakedown/metro")(module.exports);`,
      );
      expect(["free", "pro"].map(printedFor)).toEqual([
        Array(2).fill("ONLY_FREE: advert"),
        Array(2).fill("ONLY_PRO: export"),
      ]);
    });
  },
);

test("a constant with a twin folds in other files, and a warm cache does not outlive it", { timeout: 600_000 }, () =>
  inApplication(RECIPE.replace("fold: true", "fold: true, derive: true"), ({ bundle, folder }) => {
    const write = (name, text) => writeFileSync(join(folder, name), text);
    appendFileSync(
      join(folder, "metro.config.js"),
      `module.exports = require("babel-plugin-shakedown/metro")(module.exports);`,
    );
    write("env.ts", "export const IS_WEB = false;");
    write("env.web.ts", "export const IS_WEB = true;");
    write("twins.ts", `import { IS_WEB } from "./env"; console.log(IS_WEB ? "ONLY_WEB: page" : "ONLY_NATIVE: tabs");`);
    expect(marksIn(bundle("ios", "twins.ts"))).toEqual(["ONLY_NATIVE: tabs"]);
    write("env.ios.ts", "export const IS_WEB = Math.random() < 1;");
    expect(marksIn(bundle("ios", "twins.ts")).sort()).toEqual(["ONLY_NATIVE: tabs", "ONLY_WEB: page"]);
  }),
);

test("the same configuration works under Jest", { timeout: 600_000 }, () =>
  inApplication(RECIPE, ({ run }) => expect(run("jest")).toContain("1 passed")),
);
