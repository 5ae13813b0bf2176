import fc from "fast-check";
import { prune } from "../../support/pruning";
import { execute, unshaken } from "../../support/bundlers";

/** A name as numbers, so that the program does not mention it. */
const codesOf = (text) => [...text].map((letter) => letter.charCodeAt(0));
const body = (name) => `{ return log("ran", ${codesOf(name).join(" + ")}); }`;
const methods = (names, separator, prefix = "") =>
  names.map((name) => `${prefix}${name}() ${body(name)}`).join(separator);

/** Ways to make an object with these methods. Those of a class or a prototype are hidden from `Object.keys`. */
const CLASSES = [
  (names) => `new (class { ${methods(names, " ")} })()`,
  (names) => `new (class extends (class { ${methods(names, " ")} }) {})()`,
  (names) => `new (((Base) => class extends Base { ${methods(names, " ")} })(class {}))()`,
  (names) => `(class { ${methods(names, " ", "static ")} })`,
  (names) =>
    `(() => { function A() {} ${names.map((name) => `A.prototype.${name} = function () ${body(name)};`).join(" ")} return new A(); })()`,
  (names) =>
    `(() => { function B() {} function A() {} return A.prototype = Object.create(B.prototype), ${names.map((name) => `A.prototype.${name} = function () ${body(name)},`).join(" ")} new A(); })()`,
  (names) => `(() => { function A() {} A.prototype = { ${methods(names, ", ")} }; return new A(); })()`,
];
const OBJECTS = [
  (names) => `({ ${methods(names, ", ")} })`,
  (names) => `({ ...{ ${methods(names, ", ")} } })`,
  (names) => `Object.create({ ${methods(names, ", ")} })`,
  (names) => `Object.assign({}, { ${methods(names, ", ")} })`,
  (names) => `new (class { ${names.map((name) => `${name} = () => ${body(name)};`).join(" ")} })()`,
  (names) =>
    `(() => { const o = {}; ${names.map((name) => `o.${name} = function () ${body(name)};`).join(" ")} return o; })()`,
  (names) =>
    `(() => { function A() {} const mixin = { ${methods(names, ", ")} }; for (const k in mixin) A.prototype[k] = mixin[k]; return new A(); })()`,
];

/** Ways for a value to travel. The analysis follows the first kind, and loses track in the second. */
const FOLLOWED = [
  (x) => `pass(${x})`,
  (x) => `[${x}][0]`,
  (x) => `({ held: ${x} }).held`,
  (x) => `(({ held }) => held)({ held: ${x} })`,
  (x) => `((held = ${x}) => held)()`,
  (x) => `((...rest) => rest.pop())(${x})`,
  (x) => `(function () { return arguments[0]; })(${x})`,
  (x) => `(function () { return this; }).call(${x})`,
  (x) => `[${x}].map((each) => each)[0]`,
  (x) => `({ get held() { return ${x}; } }).held`,
  (x) => `(outside.isOn ? ${x} : null)`,
  (x) => `new (class extends (class { get held() { return this.own; } }) { own = ${x}; })().held`,
  (x) => `new (class extends (class { held = ${x}; }) {})().held`,
  (x) => `new (class extends (class { constructor(held) { return { held }; } }) {})(${x}).held`,
  (x) => `new (class { #own = ${x}; take() { return this.#own; } })().take()`,
  (x) => `(function () { arguments[0] = ${x}; return pass(...arguments); })(0)`,
  (x) => `Object.assign({}, { held: ${x} }).held`,
  (x) => `Object.create({ held: ${x} }).held`,
  (x) => `({ [Symbol.for("held")]: ${x} })[Symbol.for("held")]`,
  (x) => `(({ ...rest }) => rest.held)({ held: ${x} })`,
];
const crowded = (x) => `[${"{}, ".repeat(16)}${x}][16]`;
const LOST = [
  (x) => `new Map([[0, ${x}]]).get(0)`,
  (x) => `(function* () { yield ${x}; })().next().value`,
  (x) => `Array.from(new Set([${x}]))[0]`,
  (x) => `((list) => (list[outside.isOn ? "push" : "unshift"](${x}), list[0]))([])`,
  (x) => `[${x}][Symbol.iterator]().next().value`,
  (x) => `pass[outside.isOn ? "call" : "apply"](null, ${x})`,
  (x) => `Reflect.apply(pass, null, [${x}])`,
  (x) => `Object.assign(new (class { set held(own) { this.own = own; } })(), { held: ${x} }).own`,
  crowded,
  (x) => `(() => { try { throw ${x}; } catch (caught) { return caught; } })()`,
];

/** Ways to reach a method which hold however the object came. */
const USES = [
  (x, name) => `${x}.${name}();`,
  (x, name) => `{ const { ${name}: found } = ${x}; found(); }`,
  (x, name) => `${x}["${name.slice(0, 3)}" + outside.spell(${codesOf(name.slice(3))})]?.();`,
  (x, name) => `${x}["".concat(outside.spell(${codesOf(name.slice(0, 3))}), "${name.slice(3)}")]?.();`,
  (x, name) => `{ const o = ${x}; for (const word of "zero ${name}".split(" ")) o[word]?.(); }`,
  (x) => `{ const o = ${x}; for (const key in o) o[key](); }`,
  (x) => `{ const o = ${x}; for (const key in o) { const each = o[key]; each.call(o); } }`,
  (x) => `log(Object.getOwnPropertyNames(Object.getPrototypeOf(${x})).length);`,
  (x) => `log(Object.values(${x}.__proto__).length);`,
  (x) => `log(Reflect.ownKeys([...new Set([Object.getPrototypeOf(${x})])][0]).length);`,
  (x) => `log(Object.keys(${x}));`,
  (x) => `{ const all = Object.values(${x}); for (const each of all) each(); }`,
  (x) => `log(Object.keys({ ...${x} }).length);`,
  (x) => `log(JSON.stringify([${x}]), +${x});`,
  (x) => `void ${x};`,
];
/** On a class's method, through a value that is lost, these are what `app.members` assumes away. */
const NAMELESS_USES = [
  (x, name) => `${x}[outside.spell(${codesOf(name)})]();`,
  (x, name) => `outside.invoke(${x}, ${codesOf(name)});`,
];

const pick = (list, number) => list[number % list.length];
const usesPass = (path) => path.some((route) => /\bpass\b/.test(route("")));
const number = fc.noBias(fc.nat(999));
const scene = fc.record({
  maker: number,
  routes: fc.array(number, { maxLength: 3 }),
  use: number,
  name: number,
  isLazy: fc.boolean(),
});

/** A compiler's helpers take values where the analysis may not follow. */
function programOf(scenes, compile) {
  const [shared, main, lazy] = [["export const pass = (value) => value;"], [], []];
  const pathOf = ({ routes }) => routes.map((route) => pick([...FOLLOWED, ...LOST], route));
  // All scenes share `pass`, so a crowd that one of them sends through it leaves no room for the others' objects.
  const isPassFull = scenes.map(pathOf).some((path) => path.includes(crowded) && usesPass(path));
  scenes.forEach(({ maker, routes, use, name, isLazy }, at) => {
    const names = ["alpha", "bravo", "delta"].map((word) => `${word}${at}`);
    const make = pick([...CLASSES, ...OBJECTS], maker);
    const path = pathOf({ routes });
    const isLost = compile || path.some((route) => LOST.includes(route)) || (isPassFull && usesPass(path));
    const reach = pick(isLost && CLASSES.includes(make) ? USES : [...USES, ...NAMELESS_USES], use);
    shared.push(
      `export const thing${at} = ${make([...names, ...(CLASSES.includes(make) ? ["toJSON", "valueOf"] : [])])};`,
    );
    (isLazy ? lazy : main).push(
      reach(
        path.reduce((x, route) => route(x), `thing${at}`),
        pick(names, name),
      ),
    );
  });
  const imports = `import { pass, ${scenes.map((_, at) => `thing${at}`)} } from "./shared.mjs";`;
  const files = {
    "entry.mjs": [imports, ...main, `outside.wait(import("./lazy.mjs").then(({ run }) => run()));`].join("\n"),
    "shared.mjs": shared.join("\n"),
    "lazy.mjs": [imports, "export function run() {", ...lazy, "}"].join("\n"),
  };
  return compile ? Object.fromEntries(Object.entries(files).map(([name, code]) => [name, compile(code)])) : files;
}

async function behaviourOf(files) {
  const lines = [];
  let done;
  const outside = {
    isOn: true,
    spell: String.fromCharCode,
    invoke: (object, ...letters) => object[String.fromCharCode(...letters)](),
    wait: (promise) => (done = promise),
  };
  try {
    execute(await unshaken(files), { outside, log: (...values) => lines.push(JSON.stringify(values)) });
    await done;
  } catch (error) {
    lines.push(error.name);
  }
  return lines.join("\n");
}

/** Does a random program do the same without its unused members? `onRemoved` is told how many went. `compile` rewrites it first. */
export const applicationIsKept = (onRemoved = () => {}, compile) =>
  fc.asyncProperty(fc.array(scene, { minLength: 1, maxLength: 5 }), async (scenes) => {
    const before = programOf(scenes, compile);
    const chunks = Object.entries(before).map(([name, code]) => ({
      name,
      code,
      isModule: true,
      isLoadedDirectly: name !== "shared.mjs",
      provenance: () => ({ spans: [] }),
    }));
    const options = { app: { members: true }, onReport: ({ members }) => onRemoved(members.length) };
    const { edits } = prune(chunks, options);
    const after = { ...before, ...Object.fromEntries([...edits].map(([name, text]) => [name, text.toString()])) };
    const [expected, actual] = [await behaviourOf(before), await behaviourOf(after)];
    if (actual !== expected)
      throw new Error(`${Object.values(before).join("\n\n")}\n\nexpected ${expected}\nactual ${actual}`);
  });
