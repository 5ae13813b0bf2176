// Random applications whose modules act as they load, import each other in cycles, and are imported for one platform's
// sake. Each module is written twice, as in generate.js.
import { both, join } from "./generate";

export const STRIP = {
  platforms: ["mobile", "desktop"],
  flags: {
    "./device.js#isMobile": "mobile",
    "./device.js#isWide()": "desktop",
    "detect#isPhone": "mobile",
    "detect#WideView": "desktop",
    __DESKTOP__: "desktop",
  },
  markers: true,
  warnings: "silent",
};

/** The flags' own modules act too, and one of them does so in working out its flag. */
const DETECTORS = both`log("device"); export let system = "unknown";
  function detect() { system = "known"; return TARGET === "mobile"; }
  export const isMobile = detect(); export function isWide() { return TARGET === "desktop"; }`;
const PACKAGE = both`log("detect"); export const isPhone = TARGET === "mobile";
  export const WideView = ({ fallback, children }) => (isPhone ? (fallback ?? null) : children);`;

/** A flag has no value before its module has run. Node would throw there, and a bundle does not, so the reference asks. */
const spell = (text, side) => text.replace(/«(.*?)»/g, side === 0 ? "$1" : "ready($1)");

export function generateModules(numbers) {
  let [at, serial] = [0, 0];
  const next = (bound) => (numbers[at++] ?? 0) % bound;
  const pick = (choices) => choices[next(choices.length)];
  const some = (most, make) => Array.from({ length: next(most + 1) }, make);
  const names = Array.from({ length: 3 + next(4) }, (_, index) => `m${index}.${pick(["jsx", "tsx", "jsx", "cjs"])}`);

  function module(name) {
    const [isCommonJs, isTypeScript] = [name.endsWith(".cjs"), name.endsWith(".tsx")];
    const [header, functions, values] = [[], [], []];
    const flags = ["__DESKTOP__"];
    const elements = [];
    const take = (specifier, exported, local = `n${serial++}`) => {
      const from = JSON.stringify(specifier);
      const forms = isCommonJs
        ? [
            [`const { ${exported}: ${local} } = require(${from});`, local],
            [`const ${local} = require(${from});`, `${local}.${exported}`],
            // A bundler collects the stylesheets of a module that only dead code requires, and those go with that code.
            ...(/device|detect/.test(specifier) ? [["", `require(${from}).${exported}`]] : []),
          ]
        : [
            [`import { ${exported} as ${local} } from ${from};`, local],
            [`import * as ${local} from ${from};`, `${local}.${exported}`],
            [`import { ${exported} as ${local}, ${exported} as unused${serial++} } from ${from};`, local],
            ...(isTypeScript ? [[`import { type T as T${local}, ${exported} as ${local} } from ${from};`, local]] : []),
          ];
      const [line, use] = pick(forms);
      header.push(line);
      return use;
    };
    const other = () => `./${pick(names)}`;
    const style = () => JSON.stringify(`./${pick(["a", "b", "c"])}.css`);
    some(5, () =>
      pick([
        () => functions.push(take(other(), "run")),
        () => functions.push(take(other(), "run")),
        () => values.push(take(other(), "value")),
        () => values.push(take("./device.js", "system")),
        () => flags.push(take(pick(["./device.js", "./barrel.js"]), "isMobile")),
        () => flags.push(`${take("./device.js", "isWide")}()`),
        () => flags.push(take(pick(["detect", "./barrel.js", "./shim.js"]), "isPhone")),
        () => isCommonJs || elements.push(take("detect", "WideView", `View${serial++}`)),
        () => header.push(isCommonJs ? `require(${style()});` : `import ${style()};`),
      ])(),
    );

    const flag = () => `«${pick(flags)}»`;
    const test = () => pick(["", "!"]) + flag();
    const marked = (code, unmarked) => {
      const platform = pick(STRIP.platforms);
      return [code(platform), unmarked(`TARGET === "${platform}"`)];
    };
    const use = () => pick([String(serial++), ...values, ...functions.map((each) => `${each}()`)]);
    const expression = () =>
      pick([
        () => both`${use()}`,
        () => both`${test()} ? ${use()} : ${use()}`,
        () => both`${test()} && ${use()}`,
        () => both`[${flag()}]`,
        (inner = use()) =>
          isCommonJs
            ? both`${inner}`
            : marked(
                (platform) => `<p data-${platform}>{${inner}}</p>`,
                (isOn) => `${isOn} ? <p>{${inner}}</p> : null`,
              ),
        (View = pick(elements), inner = use(), props = pick(["", ` fallback={${use()}}`])) =>
          View
            ? both`<${View}${props}>{${[inner, `TARGET === "desktop" ? ${inner} : null`]}}</${View}>`
            : both`${inner}`,
      ])();
    const declare = (code, list, used) => (list.push(used), both`${code}`);
    const statement = (local = `d${serial++}`) =>
      pick([
        () => both`log(${expression()});`,
        () => both`if (${test()}) log(${use()}); else log(${use()});`,
        () => both`if (${test()}) { const ${local} = ${use()}; log(${local}); }`,
        (inner = use()) =>
          marked(
            (platform) => `// @platform ${platform}\nlog(${inner});`,
            (isOn) => `if (${isOn}) log(${inner});`,
          ),
        () => declare(`const ${local} = [${use()}];`, values, local),
        () => declare(`const ${local} = ${test()};`, flags, local),
        () => declare(`function ${local}() { return ${use()}; }`, functions, local),
        () => both`${isTypeScript && /^\w+$/.test(values[0] ?? "") ? `type T${local} = typeof ${values[0]};` : ""}`,
      ])();

    const body = join(
      some(6, () => statement()),
      "\n",
    );
    // A function that a cycle calls early would meet the dead zone of a `const`, which bundlers do not keep.
    for (const list of [flags, values, functions])
      list.splice(0, Infinity, ...list.filter((each) => !/^d\d/.test(each)));
    const run = both`function run() { if (!mayRun()) return 0; const local = ${pick(["0", ...values])}; return ${test()} ? [local] : (${expression()}); }`;
    const exported = isCommonJs
      ? both`exports.run = ${run}; exports.value = "${name}";`
      : both`export ${run} export var value = "${name}"; ${isTypeScript ? "export type T = 1;" : ""}`;
    return both`${header.join("\n")}\nlog("${name} starts");\n${body}\n${exported}\nlog("${name} ends");`;
  }

  const modules = Object.entries({
    "main.js": both`import { run } from "./${names[0]}"; ${next(2) ? `import "./${pick(names)}";` : ""} log(run());
      ${next(2) ? "" : `if (__DESKTOP__) log(function () { return typeof this; }());`}`,
    "device.js": DETECTORS,
    "detect.js": PACKAGE,
    "shim.js": both`export { isPhone } from "detect";`,
    "barrel.js": both`export { isMobile } from "./device.js"; export { isPhone } from "detect"; ${next(2) ? `import "./${pick(names)}";` : ""}`,
    ...Object.fromEntries(names.map((name) => [name, module(name)])),
  });
  const [sources, references] = [0, 1].map((side) =>
    Object.fromEntries(modules.map(([name, texts]) => [name, spell(texts[side], side)])),
  );
  return { sources, references };
}
