import { expect, test } from "vitest";
import { inProject, node } from "../../support/project";

const BUILD = `import { rollup } from "rollup";
  import shakedown from "babel-plugin-shakedown/rollup";
  const plugins = [shakedown({ app: { members: true } })];
  const bundle = await rollup({ input: "a.js", plugins, treeshake: false, onwarn: ({ message }) => console.log(message) });
  const [{ code }] = (await bundle.generate({})).output;
  console.log(code.match(/unused\\w+/g));`;

/** Each `+` and each number is a token. */
const buildWith = (tokens) =>
  inProject(
    {
      "a.js": `class A { run() { log(1); } unusedMethod() {} } new A().run(); function unusedFunction() {} log([${"1+1,".repeat(tokens / 4)}]);`,
      "build.js": BUILD,
    },
    (folder) => node(folder, "--max-old-space-size=256", "build.js"),
  );

test("a search that may not fit in the heap is left out, and the warning says how to get it", async () => {
  const remedy =
    "because analysing them may take more memory than Node has. Build with NODE_OPTIONS=--max-old-space-size=1024.";
  expect(await buildWith(400)).toMatch(/null\n$/);
  const withoutMembers = await buildWith(400_000);
  expect(withoutMembers).toContain(`No members were removed, ${remedy}`);
  expect(withoutMembers).toContain("[ 'unusedMethod' ]");
  const untouched = await buildWith(900_000);
  expect(untouched).toContain(`The chunks were left as they are, ${remedy}`);
  expect(untouched).toContain("[ 'unusedMethod', 'unusedFunction' ]");
});
