// Published libraries, each with a small program that uses it. Their versions are in package.json.
export const LIBRARIES = [
  {
    name: "three",
    imports: "Vector3, Matrix4, Color",
    program: `[new Vector3(1, 2, 3).applyMatrix4(new Matrix4().makeScale(2, 2, 2)).toArray(), new Color("tomato").getHex(), new Vector3().isVector3]`,
  },
  {
    name: "rxjs",
    imports: "of, map, toArray, firstValueFrom, EMPTY",
    program: `[await firstValueFrom(of(1, 2).pipe(map((n) => n * 2), toArray())), await firstValueFrom(EMPTY).catch((e) => e.name)]`,
  },
  {
    name: "lodash-es",
    imports: "cloneDeep, memoize, curry",
    program: `[cloneDeep({ a: [new Date(0), { b: 1 }] }), memoize((n) => n + 1)(1), curry((a, b) => a - b)(curry.placeholder, 1)(5)]`,
  },
  {
    name: "zod",
    imports: "ZodError, ZodIssueCode, getParsedType",
    program: `[new ZodError([{ code: ZodIssueCode.custom, path: ["a"], message: "no" }]).flatten(), getParsedType([])]`,
  },
  { name: "luxon", imports: "Duration", program: `Duration.fromISO("PT90M").shiftTo("hours", "minutes").toObject()` },
  {
    name: "immutable",
    imports: "Stack, is",
    program: `[Stack([1, 2]).push(0).map((n) => n * 2).toJS(), is(Stack([1]), Stack([1]))]`,
  },
  {
    name: "d3-geo",
    imports: "geoDistance, geoArea",
    program: `[geoDistance([0, 0], [90, 0]), geoArea({ type: "Sphere" })]`,
  },
  {
    name: "@codemirror/state",
    imports: "Text, ChangeSet",
    program: `[ChangeSet.of({ from: 1, insert: "x" }, 2).apply(Text.of(["ab"])).toString(), Text.empty.length, [...Text.of(["a", "b"])]]`,
  },
  {
    name: "acorn",
    imports: "keywordTypes, isIdentifierStart",
    program: `[Object.keys(keywordTypes).length, isIdentifierStart(0xe9)]`,
  },
  {
    name: "reactstrap",
    imports: "Badge, Progress",
    setup: `import React from "react"; import server from "react-dom/server";`,
    program: `[Badge, Progress].map((type) => server.renderToStaticMarkup(React.createElement(type, { value: 5 })))`,
  },
  {
    name: "@js-joda/core",
    imports: "LocalDate",
    program: `LocalDate.parse("2024-02-28").plusDays(2).dayOfWeek().toString()`,
  },
  {
    name: "vscode-languageserver-types",
    imports: "Range, DiagnosticSeverity",
    program: `[Range.create(1, 2, 3, 4), Range.is({}), DiagnosticSeverity.Hint]`,
  },
  {
    name: "chart.js",
    imports: "Ticks, BarElement",
    program: `[Ticks.formatters.values(3), BarElement.id, BarElement.defaults]`,
  },
  {
    name: "fp-ts",
    entry: "fp-ts/es6/Option.js",
    imports: "some, map, Functor",
    program: `[map((n) => n + 1)(some(1)), Functor.map(some(2), String)]`,
  },
];
