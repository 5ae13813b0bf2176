import { expect, test } from "vitest";
import { bundlerTasks } from "../../src/options";

const strip = { platforms: ["a"], target: "a" };
const namesOf = (tasks) => Object.keys(tasks).filter((name) => tasks[name]);

test.each([
  [{}, "libraries", ["annotate"]],
  [{}, "applications", ["prune"]],
  [{ strip, trust: undefined, app: undefined }, "libraries", ["strip"]],
  [{ strip, trust: "source" }, "libraries", ["strip", "annotate"]],
  [{ strip, app: true, trust: "source" }, "applications", ["strip", "prune"]],
])("%j in a plugin for %s", (options, host, names) => expect(namesOf(bundlerTasks(options, host))).toEqual(names));

test.each([
  [{ strip, pure: [] }, "applications", "`pure` does nothing here without `app`"],
  [{ app: true, tether: false }, "libraries", "`tether` does nothing with `app`"],
])("%j is refused in a plugin for %s", (options, host, error) =>
  expect(() => bundlerTasks(options, host)).toThrow(error),
);
