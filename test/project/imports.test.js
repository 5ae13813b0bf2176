// Calls into imports, whose source is read from a real folder. Each case asks about its last line.
import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { LIMITS } from "../../src/analysis/effects";
import { transform } from "../support/babel";
import { inFolder } from "../support/bundlers";
import { fateOf } from "../support/shaking";

const kit = (source, manifest) => ({
  "node_modules/kit/package.json": { name: "kit", type: "module", exports: "./index.js", ...manifest },
  "node_modules/kit/index.js": source,
});
const CALL = `import { make } from "kit";\nexport const a = make();`;
const [QUIET, LOUD] = ["export const make = () => ({});", "export const make = () => console.log(1);"];

const inModule = (files, use) => inFolder(files, (folder) => use({ filename: join(folder, "lib.js") }, folder));
const fate = (files, code, annotate, babel) => inModule(files, (file) => fateOf(code, annotate, { ...file, ...babel }));
const reportOn = (files, code, options) => inModule(files, (file) => transform(code, options, file).report);

test("a property of a package is read in its source, and stays where the host's cache rules that out", async () => {
  const [files, code] = [
    kit("export class A { static size = 1; }"),
    `import { A } from "kit";\nexport const a = [A.size];`,
  ];
  expect(await fate(files, code)).toBe("annotated");
  expect(await fate(files, code, {}, { caller: { name: "babel-loader" } })).toBe("kept: outside-read");
});

describe("what a dependency is believed to hold", () => {
  test.each([
    [QUIET, "annotated"],
    ["const on = false; export const make = () => on && track();", "annotated"],
    ["var ns; (function (ns) { ns.f = () => []; })(ns || (ns = {})); export const make = () => ns.f();", "annotated"],
    ["class A { m() { return []; } } class B extends A {} export const make = () => new B().m();", "annotated"],
    ["const o = Object.freeze({ on: false }); export const make = () => o.on && track();", "annotated"],
    ["let n = 0; export const make = () => ({ id: n++ });", "kept: outside-write"],
    ["export var make = function () { make = () => []; return make(); };", "annotated"],
    ["export const make = () => { if (!window.x) throw new Error(); return []; };", "kept: throw"],
    ["/*#__NO_SIDE_EFFECTS__*/ export function make() { track(); }", "annotated"],
    ["track(); export const make = () => [];", "annotated"],
    [LOUD, "kept: outside-call"],
    ["let on; export const set = () => (on = 1); export const make = () => on && track();", "kept: outside-call"],
    ["export const o = { on: false }; export const make = () => o.on && track();", "kept: outside-call"],
    ["export const o = {}; export const make = () => o.hook?.();", "kept: outside-call"],
    ["export const o = { hook() {} }; export const make = () => o.hook();", "kept: outside-call"],
    ["export const all = []; export const make = () => all.map((f) => f());", "kept: outside-call"],
    ["export const all = new Set(); export const make = () => all.size && track();", "kept: outside-call"],
    ["export class A {} export const make = () => new A().plugin?.();", "kept: outside-call"],
    ["const all = new Map(); export const make = () => all.set(1, 2);", "kept: outside-write"],
    ["let last; export const make = () => (last = {});", "kept: outside-write"],
    ...["o.f = g", "o[g.key] = g", "Object.assign(o, g)", "({ f: o.f } = g)", "[o].map(g)"].map((write) => [
      `const o = { f: () => [] }; export const set = (g) => { ${write}; }; export const make = () => o.f();`,
      "kept: outside-call",
    ]),
    [
      "export const o = { f: () => [], set(k, g) { this[k] = g; } }; export const make = () => o.f();",
      "kept: outside-call",
    ],
  ])("%j is %s", async (source, expected) => expect(await fate(kit(source), CALL)).toBe(expected));
});

describe("what is read from an import", () => {
  const SOURCE = kit(`export const list = [1], set = new Set(), plain = { get size() { return 1; } };
    export let lazy = { inner: { get db() { return connect(); } } };
    export const jobs = (function* () { track(); })(), env = new Proxy({}, {});`);
  test.each([
    ["[...kit.list, ...kit.set]", "annotated"],
    ["[kit.plain.size, { ...kit.plain }]", "annotated"],
    ["[...kit.jobs]", "kept: iteration"],
    ["kit.lazy.inner.db", "kept: outside-call"],
    ["{ ...kit.lazy.inner }", "kept: outside-call"],
    ["kit.env.URL", "kept: proxy"],
  ])("%s is %s", async (value, expected) =>
    expect(await fate(SOURCE, `import * as kit from "kit";\nexport const a = ${value};`)).toBe(expected),
  );
});

describe("what a class inherits from an import", () => {
  const SOURCE = kit(`class Root { static set label(text) { track(text); } get db() { return connect(); } }
    export class Base extends Root { static set size(value) { this.pixels = value; } }`);
  test.each([
    [`Sub.label = "Go";`, "kept: outside-call"],
    ["export const a = [Sub.prototype.db];", "kept: outside-call"],
    ["Sub.size = 1;", "tethered: Sub"],
    ["Sub.tone = 1;", "tethered: Sub"],
  ])("%s is %s", async (code, expected) =>
    expect(await fate(SOURCE, `import { Base } from "kit"; export class Sub extends Base {}\n${code}`)).toBe(expected),
  );
});

test("another file may replace a method of the project, but not one of a package", async () => {
  const source = "class A { init() {} run() { return []; } } export const make = () => new A().run();";
  expect(await fate(kit(source), CALL)).toBe("annotated");
  expect(await fate({ "a.js": source }, CALL.replace("kit", "./a.js"))).toBe("kept: outside-call");
});

describe("our own objects", () => {
  const TOOLS = kit(`export const tag = (target) => { target.k = 1; }, look = (source) => [source];
    let held; export const hold = (value) => { held = value; };
    export const api = { make: () => [], get fresh() { return { all: [], add(x) { this.all.push(x); } }; } };
    export class Base { set label(text) { document.title = text; } }`);
  test.each([
    ["export const o = {};\ntag(o);", "tethered: o"],
    ["export const o = {};\nexport const a = look(o);", "annotated"],
    ["export const o = {}; const [alias] = look(o);\nalias.k = 1;", "tethered: o"],
    ["export const o = {}; hold(o);\no.k = 1;", "kept: shared-write"],
    ["api.make = () => track();\nexport const a = api.make();", "kept: import-call"],
    ["export const list = api.fresh;\nlist.add(1);", "kept: import-call"],
    ["export const a = new (class extends Base {})();\na.label = 1;", "kept: outside-write"],
  ])("%j is %s", async (code, expected) =>
    expect(await fate(TOOLS, `import { api, Base, hold, look, tag } from "kit"; ${code}`)).toBe(expected),
  );
});

test.each([
  ["tslib", "__esDecorate(null, { value: A }, [(type) => { type.k = 1; }], { kind: 'class', name: 'A' }, null, [])"],
  ["tslib", "__decorate([(type) => { type.k = 1; }], A)"],
])("the installed %s is read: %s", (module, call) => {
  const code = `import { ${call.split("(")[0]} } from "${module}"; export class A {}\n${call};`;
  expect(fateOf(code)).toBe("tethered: A");
});

describe("every file that an application could get", () => {
  const branches = (exports) => ({ ...kit(QUIET, { exports }), "node_modules/kit/loud.js": LOUD });
  test.each(["node", "browser", "react-native", "development", "production", "worker", "our-own"])(
    "the condition %s",
    async (condition) => {
      expect(await fate(branches({ [condition]: "./loud.js", default: "./index.js" }), CALL)).toBe(
        "kept: outside-call",
      );
    },
  );

  test.each(["ios", "android", "native", "web"])("the suffix .%s", async (suffix) => {
    const code = CALL.replace("kit", "./a");
    expect(await fate({ "a.js": QUIET }, code)).toBe("annotated");
    expect(await fate({ "a.js": QUIET, [`a.${suffix}.js`]: LOUD }, code)).toBe("kept: outside-call");
  });

  test("but not the source that a published package was built from", async () => {
    expect(await fate(branches({ "@kit/source": "./loud.js", default: "./index.js" }), CALL)).toBe("annotated");
  });

  test("every twin behind an alias, whatever tsconfig's `moduleSuffixes` prefer", async () => {
    const compilerOptions = { moduleSuffixes: [".native", ""], paths: { "#/*": ["./*"] } };
    const files = { "tsconfig.json": { compilerOptions }, "a/index.native.ts": QUIET, "a/index.ts": LOUD };
    expect(await fate(files, CALL.replace("kit", "#/a"))).toBe("kept: outside-call");
  });

  test("a file that the `browser` field puts in another's place", async () => {
    const files = { "package.json": { browser: { "./a.js": "./b.js" } }, "a.js": QUIET, "b.js": LOUD };
    expect(await fate(files, CALL.replace("kit", "./a.js"))).toBe("kept: outside-call");
  });

  test.each([
    ["a script beside its TypeScript", "./a", (one, other) => ({ "a.ts": one, "a.js": other })],
    [
      "`main` beside `module`",
      "kit",
      (one, other) => ({
        ...kit(one, { exports: undefined, module: "index.js", main: "b.js" }),
        "node_modules/kit/b.js": other,
      }),
    ],
    [
      "a package that tsconfig's paths hide",
      "kit",
      (one, other) => ({
        ...kit(one),
        "tsconfig.json": { compilerOptions: { paths: { kit: ["./a.ts"] } } },
        "a.ts": other,
      }),
    ],
  ])("%s", async (_, specifier, filesWith) => {
    const fateWith = (...sources) => fate(filesWith(...sources), CALL.replace("kit", specifier));
    expect(await fateWith(QUIET, QUIET)).toBe("annotated");
    expect([await fateWith(QUIET, LOUD), await fateWith(LOUD, QUIET)]).toEqual([
      "kept: outside-call",
      "kept: outside-call",
    ]);
  });

  test("tsconfig's paths, `.js` for `.ts`, and barrels", async () => {
    const files = {
      "tsconfig.json": { compilerOptions: { allowJs: true, paths: { "@app/*": ["./src/*"] } } },
      "src/index.ts": `export * from "./other.js"; export * from "./make.js";`,
      "src/other.tsx": "export const other = <p>it's</p>;",
      "src/make.ts": "export const make = (): object => ({});",
    };
    expect(await fate(files, CALL.replace("kit", "@app/index.js"))).toBe("annotated");
  });
});

describe("a callee that cannot be read stays, and says why", () => {
  test.each([
    [{}, "is not installed, or does not resolve. Install it"],
    [kit("exports.make = () => ({});"), "is CommonJS"],
    [kit("export const make = () => ({}); export const = ;"), "cannot be parsed"],
    [kit(Buffer.from([0, 255, 254, 0, 40])), "cannot be parsed"],
    [kit(`${QUIET}//${"x".repeat(LIMITS.dependencyBytes)}`), "too large"],
    [kit(`export const make = () => ${"[".repeat(50_000)}${"]".repeat(50_000)};`), "cannot be parsed"],
    [kit("export const other = 1;"), "was not found"],
    [kit(`export { make } from "./index.js";`), "was not found"],
    [kit("const f = (n) => [f(n + 1)]; export const make = () => f(0);"), "gave up"],
  ])("%#: %j", async (files, why) => {
    expect((await reportOn(files, CALL)).kept).toMatchObject([
      { code: "import-call", message: expect.stringContaining(why) },
    ]);
    expect(await fate(files, CALL, { trust: "results" })).toBe("annotated");
  });

  test("with no filename", () => {
    expect(transform(CALL, {}, { filename: undefined }).report.kept[0].message).toContain("no filename");
  });

  test("an effect that was seen outranks the guess, even if the analysis then gives up", async () => {
    const endless = kit("const f = () => [f()]; export const make = () => (track(), f());");
    for (const files of [kit(LOUD), endless]) {
      expect(await fate(files, CALL, { trust: "everything" })).toBe("kept: outside-call");
    }
  });
});

test("a statement that stays anyway spends few steps in a dependency", async () => {
  const slow = kit("const f = (n) => n && f(n - 1) + f(n - 1); export const make = () => console.log(f(8));");
  const causeOf = async (code) => (await reportOn(slow, `import { make } from "kit";\n${code}`)).kept[0].code;
  expect(await causeOf("export const a = make();")).toBe("outside-call");
  expect(await causeOf("export const a = [(Math.random() < 2 ? {} : null).k, make()];")).toBe("import-call");
});

test("`pure` outranks what is read, and `keep` outranks everything, in a dependency too", async () => {
  const listed = [{ module: "kit", functions: "*" }];
  expect(await fate(kit(LOUD), CALL, { pure: listed })).toBe("annotated");
  const files = { ...kit(QUIET), "a.js": `import * as kit from "kit"; export const make = () => kit.make();` };
  expect(await fate(files, CALL.replace("kit", "./a.js"), { keep: listed })).toBe("kept: keep-option");
});

test("the chain leads into the other file, and the report lists what was read", async () => {
  const source = "function log() {\n  console.log(1);\n}\nexport function make() {\n  log();\n}";
  const { kept, read } = await reportOn(kit(source), CALL);
  const file = expect.stringMatching(/kit.index\.js$/);
  expect(kept[0].chain).toEqual([
    { location: { line: 2, column: 18 }, name: "make" },
    { location: { line: 5, column: 3, file }, name: "log" },
  ]);
  expect(kept[0].cause).toEqual({ line: 2, column: 3, file });
  expect(read).toContainEqual(file);
});

test("nothing is read until it matters", async () => {
  const code = `import { make } from "kit"; export const a = new Map([[1, 2]]), b = () => make(); host.keep(make);`;
  expect((await reportOn(kit(QUIET), code)).read).toEqual([]);
});

describe("cycles come from the graph", () => {
  const owner = (specifier) => `import "${specifier}"; export function A() {}\nA.k = 1;`;
  const back = { "lib.js": "export {};", "back.js": `import "./lib.js";` };
  test.each([
    ["./a.js", { "a.js": `import "./a.css"; export {};` }, "tethered: A"],
    ["kit", kit(QUIET), "tethered: A"],
    ["node:fs", {}, "tethered: A"],
    ["listed", { "package.json": { peerDependencies: { listed: "1" } } }, "tethered: A"],
    ["./a.js", { ...back, "a.js": `export * from "./back.js";` }, "kept: hoisted-owner"],
    ["./a.vue", { "a.vue": "" }, "kept: hoisted-owner"],
    ...["src/x", "@app/x", "$lib/x"].map((specifier) => [specifier, {}, "kept: hoisted-owner"]),
    [
      "#x",
      { ...back, "a.js": "", "package.json": { imports: { "#x": { node: "./back.js", default: "./a.js" } } } },
      "kept: hoisted-owner",
    ],
  ])("%s with %j is %s", async (specifier, files, expected) =>
    expect(await fate(files, owner(specifier))).toBe(expected),
  );

  test("an alias is no package when nothing is read either", async () => {
    expect(await fate({}, owner("src/x"), { trust: "nothing" })).toBe("kept: hoisted-owner");
    expect(await fate(kit(QUIET), owner("kit"), { trust: "nothing" })).toBe("tethered: A");
  });

  test("past the limit of the search there may be one", async () => {
    const chain = (length) =>
      Object.fromEntries(
        Array.from({ length }, (_, at) => [`${at}.js`, at + 1 < length ? `import "./${at + 1}.js";` : "export {};"]),
      );
    expect(await fate(chain(LIMITS.cycleSearchModules), owner("./0.js"))).toBe("tethered: A");
    expect(await fate(chain(LIMITS.cycleSearchModules + 1), owner("./0.js"))).toBe("kept: hoisted-owner");
  });

  test.each([
    `export const a = <p>it's</p>;\nimport "./lib.js";\nexport const b = <p>it's</p>;`,
    `export const a = <p>it's</p>; import "./lib.js"; export const b = <p>it's</p>;`,
    `export const a = <p>files/*</p>;\nimport "./lib.js";\n/* the end */`,
    `export const a = <p>a \`</p>;\nexport * from "./lib.js";\nexport const b = <p>\`</p>;`,
    `export const a = <p>1) a</p>;\nimport "./lib.js";\nexport const b = <br />;`,
  ])("text in JSX hides no import: %j", async (source) => {
    expect(await fate({ ...back, "a.jsx": source }, owner("./a.jsx"))).toBe("kept: hoisted-owner");
    const elsewhere = { "a.jsx": source.replace("lib", "other"), "other.js": "export {};" };
    expect(await fate(elsewhere, owner("./a.jsx"))).toBe("tethered: A");
  });

  test("a linked workspace is the project's own", () =>
    inModule({ ...back, "other/index.js": `import "../back.js";` }, (file, folder) => {
      mkdirSync(join(folder, "node_modules"));
      symlinkSync(join(folder, "other"), join(folder, "node_modules/other"), "junction");
      expect(fateOf(owner("other"), {}, file)).toBe("kept: hoisted-owner");
    }));

  test("a module that imports us back is not followed, since it may not have run", async () => {
    const files = {
      ...back,
      "a.js": `import "./lib.js"; var ready = true; export function make() { ready || track(); }`,
    };
    expect(await fate(files, CALL.replace("kit", "./a.js"))).toBe("kept: import-call");
  });
});

test.each([
  [undefined, undefined, "annotated", "annotated"],
  ["@rollup/plugin-babel", undefined, "kept: import-call", "annotated"],
  ["metro", undefined, "kept: import-call", "kept: import-call"],
  ["metro", "everything", "annotated", "annotated"],
])("under the host %s with read: %s, an own file is %s and a package %s", async (name, read, own, installed) => {
  const babel = { caller: name && { name } };
  expect(await fate({ "a.js": QUIET }, CALL.replace("kit", "./a.js"), { read }, babel)).toBe(own);
  expect(await fate(kit(QUIET), CALL, { read }, babel)).toBe(installed);
});

test("a file that the build will strip is not read", async () => {
  const files = { "a.js": "export function make() {\n/* @platform web */\nreturn;\ntrack();\n}" };
  const strip = { target: "ios", platforms: ["ios", "web"] };
  expect((await reportOn(files, CALL.replace("kit", "./a.js"), { strip })).kept).toHaveLength(1);
});

test.each([
  ["const c = computed({ get: () => 1, set: track });\nc.value = 2;", "kept: outside-call"],
  ["const c = computed(() => track());\nexport const a = c.value;", "kept: outside-call"],
  ["export const c = computed(() => track());", "annotated"],
  ["export const props = { class: [] };\nconst node = h('p', props);", "tethered: node, props"],
  ["const r = shallowRef(other);\nr.value = 1;", "kept: outside-write"],
])("Vue: %j is %s", (code, expected) => {
  expect(fateOf(`import { computed, h, shallowRef } from "vue"; ${code}`)).toBe(expected);
});

test.each([
  ["kit", "./loud.js", false],
  ["kit", "./quiet.js", true],
  ["./quiet", "./quiet.mjs", true],
])("when a later plugin turns %j into %j, the call has a comment: %s", (from, to, isAnnotated) =>
  inModule({ ...kit(QUIET), "quiet.js": QUIET, "loud.js": LOUD }, (file) => {
    const redirect = () => ({ visitor: { ImportDeclaration: ({ node }) => void (node.source.value = to) } });
    const { code, report } = transform(CALL.replace("kit", from), {}, { ...file, plugins: [redirect] });
    expect([code.includes("PURE"), report.annotated.length]).toEqual([isAnnotated, Number(isAnnotated)]);
  }),
);
