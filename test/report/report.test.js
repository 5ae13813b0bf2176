import { describe, expect, test, vi } from "vitest";
import { transform } from "../support/babel";

const SOURCE = `export class Gauge {}
Gauge.max = 9;
export const one = new Gauge();
function rename() { document.title = "x"; }
function boot() { rename(); }
export const up = boot();`;

const at = (line, column) => ({ line, column });

test("the report is plain JSON, and gives each fate with its place", () => {
  const { report } = transform(SOURCE);
  expect(JSON.parse(JSON.stringify(report))).toStrictEqual(report);
  expect(report).toEqual({
    filename: expect.stringMatching(/lib\.mjs$/),
    runtimeFree: false,
    stripped: [],
    annotated: [
      { location: at(3, 14), form: "wrapper", name: "one" },
      { location: at(3, 20), form: "comment", name: "Gauge" },
    ],
    tethered: [{ location: at(2, 1), owners: ["Gauge"] }],
    kept: [
      {
        location: at(6, 14),
        code: "outside-write",
        message: "This statement stays because it writes to `document.title`.",
        chain: [
          { location: at(6, 19), name: "boot" },
          { location: at(5, 19), name: "rename" },
        ],
        cause: at(4, 21),
      },
    ],
    warnings: [],
    read: [],
  });
});

test("the callbacks run once each, in order, with Babel's own objects", () => {
  const calls = [];
  const hook = (name) =>
    function (file) {
      calls.push([name, this.file === file]);
    };
  const { report } = transform("export {};", {
    pre: hook("pre"),
    callback: (program, state, isRuntimeFree) => calls.push([program.type, state.file.path === program, isRuntimeFree]),
    onReport: (given) => calls.push(given),
    post: hook("post"),
  });
  expect(calls).toEqual([["pre", true], ["Program", true, true], report, ["post", true]]);
});

test("the code and the report are the same alone, with one callback, and beside a plugin that visits every node", () => {
  const outcome = ({ code, report }) => ({ code, report });
  const alone = outcome(transform(SOURCE));
  for (const name of ["pre", "callback", "onReport", "post"]) {
    const hook = vi.fn();
    expect(outcome(transform(SOURCE, { [name]: hook }))).toEqual(alone);
    expect(hook).toHaveBeenCalledOnce();
  }

  const names = [];
  const spy = () => ({ visitor: { Identifier: ({ node }) => void names.push(node.name) } });
  expect(outcome(transform(SOURCE, {}, { plugins: [spy] }))).toEqual(alone);
  expect(names).toContain("document");
});

test("`annotate: false` changes no code, and a callback may be null", () => {
  const options = { annotate: false, pre: null, callback: null, post: null };
  expect(transform("const a = new Map();", options).code).toBe("const a = new Map();");
});

describe("wrong options are refused", () => {
  test.each([
    [{ anotate: true }, "no option `anotate`. Did you mean `annotate`?"],
    [{ annotate: { teather: true } }, "Did you mean `annotate.tether`?"],
    [{ annotate: { trust: "result" } }, 'but is "result". Did you mean "results"?'],
    [{ annotate: "yes" }, "`annotate` must be true, false or an object"],
    [{ annotate: { pure: ["f"] } }, "`annotate.pure[0]` must be an object"],
    [{ annotate: { keep: [{ module: "a" }] } }, '`annotate.keep[0].functions` must be "*" or an array'],
    [{ strip: { target: "a" } }, "`strip.platforms` must be an array"],
    [{ strip: { platforms: ["a"] } }, "`strip.target` is missing"],
    [{ strip: { target: "mobil", platforms: ["mobile", "tv"] } }, 'Did you mean "mobile"?'],
    [{ onReport: true }, "`onReport` must be a function or null, but is true"],
    [{ JSX_ENV: "" }, "`JSX_ENV` must be a string that is not empty"],
  ])("%j", (options, message) => expect(() => transform("", options)).toThrow(message));
});
