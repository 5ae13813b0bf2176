import fc from "fast-check";
import { compile } from "../support/babel";
import { pipelines, unshaken } from "../support/bundlers";
import { behaviourOf, consumer } from "../support/observe";
import { generateModule } from "./generate";

/** Does `rewrite` leave the behaviour of random modules alone, whichever exports are used? */
export function behaviourIsKept(rewrite, bundlerNames) {
  const choices = fc.array(fc.noBias(fc.nat(9999)), { minLength: 10, maxLength: 300, size: "max" });
  const subset = fc.array(fc.noBias(fc.nat(99)), { maxLength: 3 });
  return fc.asyncProperty(
    choices,
    subset,
    fc.constantFrom("results", "results", "nothing"),
    async (numbers, picks, trust) => {
      const { code, exports, callable } = generateModule(numbers);
      const used = [...new Set(picks.map((pick) => exports[pick % exports.length]))];
      const functions = used.filter((name) => callable.includes(name));
      const entry = consumer(used, functions);
      const before = { "entry.mjs": entry, "lib.mjs": compile(code).code };
      const expected = await behaviourOf(await unshaken(before));
      fc.pre(!expected.includes("throws"));

      const after = { ...before, "lib.mjs": rewrite(code, trust) };
      for (const name of bundlerNames) {
        const bundled = (files) =>
          pipelines[name](files).then(behaviourOf, (error) => `the bundler fails: ${error.message}`);
        const actual = await bundled(after);
        // A bundler that gets the untouched module wrong is not our fault.
        if (actual === expected || (await bundled(before)) !== expected) continue;
        throw new Error(
          `${name} with [${used}] at trust "${trust}":\n${code}\n\nbecame\n${after["lib.mjs"]}\n\nexpected ${expected}\nactual   ${actual}`,
        );
      }
    },
  );
}
