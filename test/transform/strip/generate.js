// Random components and classes with markers and tests of the platform. Each is written twice: as a team would write it,
// and as a reference in which every marker is a test at run time.

export const PLATFORMS = ["ios", "android", "web"];
export const STRIP = {
  platforms: PLATFORMS,
  groups: { native: ["ios", "android"] },
  fold: true,
  flags: {
    "detect#isPhone": "native",
    "detect#useWide()": "web",
    "detect#WideView": "web",
    __DROID__: "android",
    "window.bridge": "native",
    "process.env.SIZE": { ios: 1, android: -2, web: "big" },
  },
  markers: true,
  warnings: "silent",
};

const LISTS = {
  ios: ["ios"],
  android: ["android"],
  web: ["web"],
  native: ["ios", "android"],
  "!ios": ["android", "web"],
  "ios, web": ["ios", "web"],
};
const NAMES = ["ios", "android", "web", "native"];

/** Two texts, joined in step. A plain string is the same in both. */
export const both = (parts, ...values) =>
  [0, 1].map((side) =>
    String.raw({ raw: parts }, ...values.map((value) => (Array.isArray(value) ? value[side] : value))),
  );
export const join = (pairs, separator) => [0, 1].map((side) => pairs.map((pair) => pair[side]).join(separator));

export function generate(numbers) {
  let [at, serial] = [0, 0];
  const next = (bound) => (numbers[at++] ?? 0) % bound;
  const pick = (choices) => choices[next(choices.length)];
  const some = (most, make) => Array.from({ length: next(most + 1) }, make);
  const on = (list) => `${JSON.stringify(LISTS[list])}.includes(TARGET)`;
  const hasSemicolons = next(2) === 0;
  const end = hasSemicolons ? ";" : ["", ";"];
  const values = [];
  const functions = [];

  const flag = () =>
    pick([
      () => pick(["isPhone", "detect.isPhone", "useWide()", "__DROID__", "!isPhone", "isApple", "required"]),
      () => `${pick(["Platform.OS", "OS", "process.env.EXPO_OS"])} ${pick(["===", "!==", "=="])} "${pick(PLATFORMS)}"`,
      () => `["ios", "${pick(PLATFORMS)}"].includes(Platform.OS)`,
      () => pick(["window.bridge", "!window.bridge", "window.bridge === undefined", "size === 1", "hasBridge"]),
      () => `process.env.SIZE ${pick(["> 0", `=== "big"`, "- 1"])}`,
    ])();

  const test = () =>
    pick([
      flag,
      flag,
      () => `(${flag()}) ${pick(["&&", "||", "??"])} (${flag()})`,
      () => `log(${serial++}) ${pick(["&&", "||"])} ${flag()}`,
      () => `${flag()} ${pick(["&&", "||"])} log(${serial++})`,
    ])();

  const commented = (code, reference) => {
    const list = pick(Object.keys(LISTS));
    return next(2) ? code : [`/* @platform ${list} */ ${code[0]}`, reference(on(list), code[1])];
  };

  function element(depth) {
    const attributes = some(2, () =>
      commented(
        both`a${serial++}={${expression(depth)}}`,
        (isOn, code) => `{...(${isOn} ? <i ${code} /> : <i />).props}`,
      ),
    );
    const children = some(3, () =>
      pick([
        () => both`t${serial++}`,
        () => both`{${expression(depth)}}`,
        () => (depth > 0 ? marked(depth - 1, true) : both`<br />`),
      ])(),
    );
    return [both` ${join(attributes, " ")}`, join(children, pick(["", "\n", " "]).replace(" ", "\n  "))];
  }

  function marked(depth, isChild) {
    const [attributes, children] = element(depth);
    const name = pick(NAMES);
    const guard = (isOn, [code, reference]) => [
      code,
      isChild ? `{${isOn} ? ${reference} : null}` : `(${isOn} ? ${reference} : null)`,
    ];
    return pick([
      () => both`<p${attributes}>${children}</p>`,
      () => guard(on(name), both`<p data-${name}${attributes}>${children}</p>`),
      () =>
        both`<WideView${attributes}>${[children[0], `{${on("web")} ? (<i>${children[1]}</i>).content : null}`]}</WideView>`,
    ])();
  }

  function expression(depth) {
    const inner = () => expression(depth - 1);
    const leaves = [
      () => both`${serial++}`,
      () => both`log(${serial++})`,
      () => both`${pick(["0", ...values])}`,
      () => both`(${flag()})`,
      () => both`${pick(["String", ...functions])}()`,
    ];
    if (depth <= 0) return pick(leaves)();
    return pick([
      ...leaves,
      () => both`(${test()} ? ${inner()} : ${inner()})`,
      () => both`((${test()}) ${pick(["&&", "||"])} ${inner()})`,
      () =>
        both`Platform.select({ ${pick(NAMES)}: ${pick(["1", "-1", "[2]", `"a" + 1`, "{ k: 1 }", ...values])}, default: ${inner()} })${pick(["", " * 2", "?.k"])}`,
      () =>
        both`[${join(
          some(3, () => commented(both`(${inner()})`, (isOn, code) => `...(${isOn} ? [${code}] : [])`)),
          ", ",
        )}]`,
      () =>
        both`({ ${join(
          some(3, () => commented(both`k${serial++}: ${inner()}`, (isOn, code) => `...(${isOn} && { ${code} })`)),
          ",\n",
        )} })`,
      () => both`({ isPhone }).isPhone`,
      () =>
        both`${pick(["`a${Platform.OS}b${isPhone}`", "`${size}`", `(OS + "-" + process.env.SIZE)`, "isPhone.toString()"])}`,
      () => both`(() => ${test()} ? { k: ${inner()} } : ${inner()})()`,
      () => marked(depth - 1, false),
    ])();
  }

  function block(depth) {
    const [valueCount, functionCount] = [values.length, functions.length];
    const code = join(
      some(4, () => statement(depth)),
      "\n",
    );
    [values.length, functions.length] = [valueCount, functionCount];
    return both`{\n${code}\n}`;
  }

  function statement(depth) {
    const inner = () => block(depth - 1);
    const simple = [
      () => both`log(${expression(2)})${end}`,
      () => commented(both`log(${expression(1)})${end}`, (isOn, code) => `if (${isOn}) ${code}`),
      () =>
        both`__DROID__ ? ${pick(["[1].map(log)", "{ k: log(2) }.k", "function () {}.length", "`a`.length"])} : (log)(3)${end}`,
      () => ((code) => (values.push(`v${serial}`), both`const v${serial++} = ${code}${end}`))(expression(2)),
    ];
    if (depth <= 0) return pick(simple)();
    return pick([
      ...simple,
      () =>
        both`if (${test()}) ${inner()}${pick([() => "", () => both` else ${inner()}`, () => both` else if (${test()}) log(${serial++})${end}`])()}`,
      () =>
        both`if (log(${serial++})) if (${test()}) log(${serial++}); else log(${serial++}); else log(${serial++})${end}`,
      () =>
        both`switch (Platform.OS) {\n${join(
          PLATFORMS.map(
            (name) => both`${next(4) ? `case "${name}"` : `case ${serial++}`}: ${inner()} ${pick(["", "break;"])}`,
          ),
          "\n",
        )}\ndefault: log(${serial++}) }`,
      () =>
        ((body) => (
          functions.push(`f${serial}`),
          both`function f${serial++}() { if (${test()}) return ${serial++}${end}\n${body} }`
        ))(both`${inner()}`),
      () => both`for (let more = ${test()} ? "k" in {} : ${expression(0)}; more; more = 0) log(${serial++})${end}`,
      () => classOf(depth),
    ])();
  }

  function classOf(depth) {
    const name = pick(NAMES);
    const [member, field] = [`m${serial++}_${name}`, `p${serial++}_${name}`];
    const method = both`${member}() ${block(depth - 1)}`;
    const bind = [
      `this.${member} = this.${member}.bind(this);`,
      `if (${on(name)}) this.${member} = this.${member}.bind(this);`,
    ];
    const value = expression(1);
    const property = [
      `${field} = ${value[0]}${hasSemicolons ? ";" : ""}`,
      `${field} = ${on(name)} ? ${value[1]} : undefined;`,
    ];
    const use = [`/* @platform ${name} */ this.${member}();`, `if (${on(name)}) this.${member}();`];
    return both`log(new class {\nn = 1${end}\n${method}\n["k"]() {}\n${property}\nconstructor() { ${bind}\n${use} }\n}().${field})${end}`;
  }

  const imports = `import { Platform } from "react-native"; import { isPhone, useWide, WideView } from "detect"; import * as detect from "detect";
    const { isPhone: required } = require("detect"); const { OS } = Platform; const isApple = Platform.OS === "ios";
    const size = process.env.SIZE, hasBridge = log(0) + 1 && window.bridge;`;
  const [code, reference] = both`${imports}\n${join([statement(2), ...some(5, () => statement(2))], "\n")}\nexport {};`;
  return { code, reference };
}
