/** Functions with side effects that are easy to overlook, by kind. Each takes a primitive and gives one. */
export const HABITS = {
  counts: (name) => [
    `let next_${name} = 0; const ${name} = () => next_${name}++;`,
    `const ${name} = ((last) => () => 1 << ++last)(0);`,
    `function ${name}(x) { const first = [x]; ${name} = () => first[0]; return x; }`,
  ],
  throws: (name) => [
    `function ${name}(x) { if (host.a && host.b) throw new RangeError("${name}"); return x; }`,
    `const ${name} = (x) => (JSON.parse(host.json), x);`,
  ],
  warnings: (name) => [`const ${name} = (x) => { if (!host.a) console.warn("${name}"); return x; };`],
  reads: (name) => [
    `const ${name} = (x) => { host.box.offsetTop; return x; };`,
    `const ${name} = (x) => [...host.jobs].length + x;`,
  ],
};

/**
 * Turns a list of numbers into a module. Each number picks one alternative, and zero always picks the
 * simplest, so that fast-check can shrink a failure.
 *
 * Keys have fixed types, so that the module rarely throws: `p` and `q` hold objects, `n` and `m` primitives,
 * `f` a function, `g` is a getter and `s` a setter. Functions that sit in properties are leaves: they use no
 * such key themselves, so nothing recurses for ever.
 *
 * In a program of several modules, `role` is "package" or "user", and `imports` are the package's names by type.
 * Such programs keep to the assumptions: no accessor is read through an import, and the package's `f` are empty hooks.
 *
 * `habits` are the kinds of ordinary code that it may have.
 */
export function generateModule(choices, { imports, role, habits = [] } = {}) {
  let position = 0;
  let serial = imports ? 1000 : 0;
  const next = (count) => (choices[position++] ?? 0) % count;
  const pick = (options) => options[next(options.length)];
  const fresh = (prefix) => `${prefix}${serial++}`;
  const oneOf = (scope, simple, nested) =>
    pick([...simple, ...(scope.depth < 4 ? nested : [])].filter(Boolean))({ ...scope, depth: scope.depth + 1 });
  const named = (scope, type, use = (name) => name) =>
    scope.names[type].length > 0 && ((inner) => use(pick(scope.names[type]), inner));
  const rich = (scope, alternative) => !scope.isLeaf && alternative;
  const enter = (scope, additions = {}, changes = {}) => {
    const names = Object.fromEntries(
      Object.entries(scope.names).map(([type, list]) => [type, [...list, ...(additions[type] ?? [])]]),
    );
    return { ...scope, names, ...changes };
  };

  const condition = (scope) =>
    oneOf(
      scope,
      [() => "host.a", () => "host.b", () => "!host.a"],
      [
        (s) => `${primitive(s)} === ${primitive(s)}`,
        (s) => `${object(s)} === ${object(s)}`,
        (s) => `${object(s)}.${pick(["n", "p", "m"])}`,
        (s) => `("${pick(["n", "p"])}" in ${object(s)})`,
        (s) => `${list(s)}.length > 1`,
        named(scope, "class", (name, s) => `${object(s)} instanceof ${name}`),
        named(scope, "map", (name, s) => `${name}.has(${primitive(s)})`),
        named(scope, "primitive"),
      ],
    );

  const primitive = (scope) =>
    oneOf(
      scope,
      [
        () => String(next(4)),
        named(scope, "primitive"),
        () => "host.count",
        named(scope, "habit", (name) => `${name}(${next(4)})`),
      ],
      [
        (s) => `${object(s)}.${pick(["n", "m"])}`,
        (s) => `(${primitive(s)} + 1)`,
        (s) => `(${condition(s)} ? ${primitive(s)} : ${primitive(s)})`,
        (s) => `${list(s)}.length`,
        (s) => `Object.keys(${object(s)}).join()`,
        named(scope, "map", (name) => `${name}.size`),
        rich(scope, (s) => `${object(s)}.g`),
        rich(scope, (s) => `(+{ valueOf() { ${block(enter(s, {}, { isLeaf: true, exit: undefined }))} return 1; } })`),
      ],
    );

  const key = (scope) =>
    oneOf(scope, [() => '"p"', () => '"q"'], [(s) => `${condition(s)} ? "p" : "q"`, () => "host.key"]);

  const object = (scope) =>
    oneOf(
      scope,
      [named(scope, "object"), () => "({})", named(scope, "object"), named(scope, "object"), named(scope, "slot")],
      [
        (s) => `({ p: ${object(s)}, n: ${primitive(s)} })`,
        (s) => `(${object(s)}.${pick(["p", "q"])} ?? ${object(s)})`,
        (s) => `(${object(s)}[${key(s)}] || {})`,
        (s) => `(${object(s)}.${pick(["p", "q"])} ??= ${object(s)})`,
        (s) => `(${condition(s)} ? ${object(s)} : ${object(s)})`,
        (s) =>
          `(${list(s)}${pick(["[0]", "[1]", "[host.count]", ".pop()", ".shift()", ".at(-1)", ".find((item) => item.n)"])} ?? {})`,
        (s) => `Object.create(${object(s)})`,
        (s) => `({ f: ${method(s)} })`,
        role
          ? rich(scope, (s) => `(${receiver(s)}.h?.(${object(s)}) ?? {})`)
          : (s) => `({ get g() { ${leafBody(s)} return this.n; }, set s(value) { ${leafBody(s, ["value"])} } })`,
        named(scope, "map", (name, s) => `(${name}.get(${primitive(s)}) ?? {})`),
        named(scope, "leaf", (name, s) => `${name}(${object(s)})`),
        named(scope, "leaf"),
        named(scope, "class", (name) => pick([name, `${name}.prototype`])),
        rich(
          scope,
          named(
            scope,
            "function",
            (name, s) => pick([`${name}(`, `${name}.call(null, `, `${name}.bind(null)(`]) + `${object(s)})`,
          ),
        ),
        rich(
          scope,
          named(scope, "class", (name, s) => `new ${name}(${object(s)})`),
        ),
        rich(scope, (s) => `(${receiver(s)}.f?.(${object(s)}) ?? {})`),
        rich(scope, (s) => `({ ...${object(s)}, m: 1 })`),
        rich(scope, (s) => `Object.assign(${object(s)}, ${object(s)})`),
        rich(scope, (s) => `(${callback(s)})(${object(s)})`),
      ],
    );

  // Given `unused = {}.f?.() ?? x`, annotated or not, Rollup prints a statement that opens with the brace.
  const receiver = (scope) => object(scope).replace(/^\(\{.*/s, "Object($&)");

  const list = (scope) =>
    oneOf(
      scope,
      [named(scope, "list"), () => "[]", named(scope, "list")],
      [
        (s) => `[${object(s)}, ${object(s)}]`,
        (s) => `[...${list(s)}, ${object(s)}]`,
        (s) =>
          `${list(s)}.${pick(["slice(1)", "reverse()", "filter((item) => item.n)", "splice(0, 1)", "sort((a, b) => (a.n | 0) - (b.n | 0))"])}`,
        (s) => `${list(s)}.concat(${list(s)})`,
        (s) => `Array.from(host.items, () => ${object(s)})`,
        named(scope, "map", (name) => `[...${name}.values()]`),
        (s) => `[...new Set(${list(s)})]`,
        (s) =>
          `[...(function* (item) { yield item; yield ${object(enter(s, {}, { isLeaf: true }))}; })(${object(s)})]`.replaceAll(
            "this",
            "({})",
          ),
        rich(scope, (s) => `${list(s)}.slice().map(${callback(s)})`),
      ],
    );

  const leafBody = (scope, objects = []) => block(enter(scope, { object: objects }, { isLeaf: true, exit: undefined }));
  const body = (scope, parameter) => {
    const inner = enter(scope, { object: [parameter] }, { exit: (s) => `return ${object(s)};` });
    return `{ ${block(inner)} return ${object(inner)}; }`;
  };
  const callback = (scope, parameter = fresh("x")) => `(${parameter}) => ${body(scope, parameter)}`;
  const leaf = (scope) => callback({ ...scope, isLeaf: true });
  const method = (scope) => (role === "package" ? "() => {}" : leaf(scope));
  const block = (scope) => Array.from({ length: 1 + next(2) }, () => statement(scope)).join(" ");
  const nested = (scope, additions, changes) => `{ ${block(enter(scope, additions, changes))} }`;
  const loop = (scope, additions) => nested(scope, additions, { exit: () => pick(["break;", "continue;"]) });

  const statement = (scope) =>
    oneOf(
      scope,
      [
        (s) => `${object(s)}.${pick(["n", "m"])} = ${primitive(s)};`,
        (s) => `${object(s)}.${pick(["p", "q"])} = ${object(s)};`,
        named(scope, "primitive", (name, s) => pick([`${name} = ${primitive(s)};`, `${name}++;`])),
        named(scope, "slot", (name, s) => `${name} = ${object(s)};`),
        (s) => `${list(s)}.${pick(["push", "unshift"])}(${object(s)});`,
        named(scope, "map", (name, s) =>
          pick([`${name}.set(${primitive(s)}, ${object(s)});`, `${name}.delete(${primitive(s)});`]),
        ),
        scope.exit && ((s) => `if (${condition(s)}) ${scope.exit(s)}`),
      ],
      [
        (s) => `${object(s)};`,
        (s) => `${object(s)}[${key(s)}] = ${object(s)};`,
        (s) => `delete ${object(s)}.${pick(["n", "p"])};`,
        (s) => `${object(s)}.f = ${method(s)};`,
        (s) => `if (${condition(s)}) ${nested(s)}`,
        (s) => `if (${condition(s)}) ${nested(s)} else ${nested(s)}`,
        (s) => `switch (${primitive(s)}) { case 0: ${nested(s)} case 1: ${nested(s)} break; default: ${nested(s)} }`,
        (s, i = fresh("i")) =>
          `for (${pick(["let", "var"])} ${i} = 0; ${i} < ${pick(["2", "host.count"])}; ${i}++) ${loop(s)}`,
        (s, item = fresh("x")) => `for (const ${item} of ${list(s)}.slice(0, 3)) ${loop(s, { object: [item] })}`,
        (s, k = fresh("k")) => `for (const ${k} in ${object(s)}) { if (${k} === "p") ${loop(s)} }`,
        (s) =>
          `try { ${block(enter(s))} if (${condition(s)}) throw ${object(s)}; ${block(enter(s))} } catch (error) ${nested(s, { object: ["error"] })}`,
        (s) => `try ${nested(s)} finally ${nested(s)}`,
        (s) =>
          `Object.defineProperty(${object(s)}, "m", { value: ${primitive(s)}, writable: true, configurable: true, enumerable: ${pick(["true", "false"])} });`,
        (s) =>
          next(3)
            ? `${object(s)}.n = 5;`
            : pick([`console.log(${primitive(s)});`, `host.keep(${object(s)});`, `host.poke(${object(s)});`]),
        rich(scope, (s) =>
          next(3)
            ? `${object(s)}.s = ${object(s)};`
            : `${pick(["host.run", "host.later", "Promise.resolve({}).then"])}(${callback(s)});`,
        ),
        rich(scope, (s) => `${list(s)}.slice(0, 3).forEach(${callback(s)});`),
      ],
    );

  function declaration(scope) {
    const declare = (type, make) => (s) => {
      const name = fresh(type[0] + "_");
      const text = make(name, s);
      scope.names[type].push(name);
      return text;
    };
    const parent = () => (scope.names.class.length > 0 && next(2) ? pick(scope.names.class) : undefined);
    const inClass = (s) => enter(s, { object: ["this"] }, { exit: undefined });
    return oneOf(
      scope,
      [
        declare("object", (name, s) => `const ${name} = ${object(s)};`),
        declare("object", (name) => `const ${name} = {};`),
        declare("list", (name, s) => `const ${name} = ${list(s)};`),
        declare("primitive", (name, s) => `${pick(["let", "var"])} ${name} = ${primitive(s)};`),
        declare("slot", (name, s) => `let ${name} = ${object(s)};`),
        declare("map", (name) => `const ${name} = new Map();`),
        declare("leaf", (name, s) => `function ${name}(x) ${body({ ...s, isLeaf: true }, "x")}`),
        declare("function", (name, s) => `const ${name} = ${callback(s)};`),
        declare(
          "function",
          (name, s) => `const ${name} = ((state) => ${callback(enter(s, { slot: ["state"] }))})(${object(s)});`,
        ),
        declare(
          "function",
          (name, s) =>
            `function ${name}(x, depth = ${pick(["2", "host.count"])}) { ${block(enter(s, { object: ["x"] }))} return depth > 0 ? ${name}(${object(enter(s, { object: ["x"] }))}, depth - 1) : x; }`,
        ),
        declare("object", (name, s) => `const { p: ${name} = ${object(s)} } = ${object(s)};`),
        declare("object", (name, s) => `const [${name} = {}] = ${list(s)};`),
        declare(
          "object",
          (name, s) => `var ${name}; (function (self) ${nested(s, { object: ["self"] })})(${name} || (${name} = {}));`,
        ),
        declare(
          "class",
          (name, s, base = parent()) =>
            `class ${name} ${base ? `extends ${base}` : ""} { static q = ${object(s)}; constructor(x) { ${base ? "super(x);" : ""} ${block(enter(inClass(s), { object: ["x"] }))} } static { ${block(inClass(s))} } }`,
        ),
        declare(
          "class",
          (name, s, base = parent()) =>
            `class ${name} ${base ? `extends ${base}` : ""} { p = ${object(s)}; ${role ? `h(x) ${body({ ...s, isLeaf: true }, "x")}` : ""} }`,
        ),
        habits.length > 0 && declare("habit", (name) => pick(HABITS[pick(habits)](name))),
        named(scope, "habit", (habit, s) =>
          declare("primitive", (name) => `let ${name} = ${habit}(${primitive(s)});`)(s),
        ),
        role === "package" &&
          declare(
            "function",
            (name, s) => `const ${name} = (x) => { if (${condition(s)}) console.log("${name}"); return x; };`,
          ),
        role === "package" && declare("function", (name, s) => `const ${name} = (x) => ${object(s)}.f?.(x) ?? x;`),
        !role && declare("value", (name, s) => `const ${name} = ${pick(["wrap", "fill"])}(${object(s)});`),
      ],
      [],
    );
  }

  const names = {
    object: [],
    slot: [],
    list: [],
    map: [],
    primitive: [],
    leaf: [],
    function: [],
    class: [],
    value: [],
    habit: [],
  };
  const scope = { names, depth: 0, isLeaf: false };
  const lines = [role ? "" : 'import { fill, wrap } from "ext";'];
  const imported = Object.values(imports ?? {}).flat();
  if (imports) lines.push(`import { ${imported} } from "./package.mjs";`);
  // An import cannot be assigned.
  for (const [type, list] of Object.entries(imports ?? {}))
    names[{ slot: "object", primitive: "value" }[type] ?? type].push(...list);
  while (position < choices.length) {
    const depth = pick([3, 2, 2, 2, 1]);
    lines.push(lines.length < 3 || next(5) < 2 ? declaration({ ...scope, depth }) : statement({ ...scope, depth }));
  }
  // A lone module does not export its habits, so that only its own load-time calls can keep them.
  const exports = Object.values(role ? names : { ...names, habit: [] }).flat();
  return {
    code: [...lines, `export { ${exports.join(", ")} };`].join("\n"),
    exports,
    names,
    callable: [...names.leaf, ...names.function],
  };
}
