import fc from "fast-check";
import { resolve } from "node:path";
import { commandSettings } from "../../../src/options";
import { DiskSnapshot } from "../../../src/project";
import { annotateText } from "../../../src/transform/annotate-text";
import { compile, transform } from "../../support/babel";
import { pipelines, unshaken } from "../../support/bundlers";
import { behaviourOf, consumer } from "../../support/observe";
import { generateModule, HABITS } from "./generate";

export const choices = (maxLength) => fc.array(fc.noBias(fc.nat(9999)), { minLength: 10, maxLength, size: "max" });
const subset = fc.array(fc.noBias(fc.nat(99)), { maxLength: 3 });

function consumerOf({ exports, callable }, picks, always = []) {
  const used = [...new Set([...picks.flatMap((pick) => exports[pick % exports.length] ?? []), ...always])];
  return consumer(
    used,
    used.filter((name) => callable.includes(name)),
  );
}

/** `compared` counts, for each bundler, the programs that it ran rightly once they were rewritten. */
async function expectSameProgram(before, rewrite, bundlerNames, compared = {}) {
  const expected = await behaviourOf(await unshaken(before));
  fc.pre(!expected.includes("throws"));

  const after = { ...before, "lib.mjs": rewrite() };
  for (const name of bundlerNames) {
    const bundled = (files) =>
      pipelines[name](files).then(behaviourOf, (error) => `the bundler fails: ${error.message}`);
    const actual = await bundled(after);
    if (actual === expected) compared[name] = (compared[name] ?? 0) + 1;
    // A bundler that gets the untouched module wrong is not our fault.
    if (actual === expected || (await bundled(before)) !== expected) continue;
    const files = Object.entries(before)
      .map(([file, code]) => `// ${file}\n${code}`)
      .join("\n");
    throw new Error(`${name}:\n${files}\n\nbecame\n${after["lib.mjs"]}\n\nexpected ${expected}\nactual   ${actual}`);
  }
}

const EVERY_HABIT = Object.keys(HABITS);

/** Each level of trust, with the habits that it promises to keep. */
const PROMISES = [
  { trust: "source", habits: EVERY_HABIT },
  { trust: "nothing", habits: EVERY_HABIT },
  { trust: "results", habits: ["counts", "reads"] },
];

/** Is the behaviour of a random module kept, whichever exports are used? */
export const moduleIsKept = (bundlerNames, { compared } = {}) =>
  fc.asyncProperty(choices(300), subset, fc.constantFrom(...PROMISES), (numbers, picks, { trust, habits }) => {
    const module = generateModule(numbers, { habits });
    const before = { "entry.mjs": consumerOf(module, picks), "lib.mjs": compile(module.code).code };
    return expectSameProgram(
      before,
      () => transform(module.code, { annotate: { trust } }).code,
      bundlerNames,
      compared,
    );
  });

/** The same for a module that uses a package with state, hooks and registries, which a third module changes first. */
export const programIsKept = (bundlerNames, { compared } = {}) =>
  fc.asyncProperty(choices(120), choices(100), choices(100), subset, (forPackage, forSetup, forLibrary, picks) => {
    const { code, names: imports } = generateModule(forPackage, { role: "package", habits: EVERY_HABIT });
    const [setup, library] = [forSetup, forLibrary].map((numbers) =>
      generateModule(numbers, { role: "user", imports, habits: EVERY_HABIT }),
    );
    const state = [...imports.object, ...imports.list, ...imports.map, ...imports.slot, ...imports.primitive];
    const before = {
      "entry.mjs": `import "./setup.mjs"; ${consumerOf(library, picks, state)}`,
      "package.mjs": code,
      "setup.mjs": setup.code,
      // As Babel prints it: Rollup breaks an unused `const a = {}.k ??= f()` once its brackets are gone, with or without us.
      "lib.mjs": compile(library.code).code,
    };
    const snapshot = new DiskSnapshot(Object.entries(before).map(([name, text]) => [resolve(name), text]));
    const rewrite = () =>
      annotateText(library.code, { path: resolve("lib.mjs"), snapshot }, commandSettings({})).output?.code ??
      library.code;
    return expectSameProgram(before, rewrite, bundlerNames, compared);
  });
