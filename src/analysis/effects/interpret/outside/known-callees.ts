import { Machine } from "../../machine";
import { ANY_KEY, Obj, PROTOTYPES } from "../../model/objects";
import { OpaqueResult, type Import, type Outside } from "../../model/outside";

const words = (text: string) => new Set(text.trim().split(/\s+/));

/** A function of the prelude that describes an import. */
interface Described {
  readonly table: Obj;
  readonly name: string;
}

interface Package {
  readonly specifier: RegExp;
  /** Reading the package gives the same answer, so this entry is only used when imports are not read. */
  readonly isReadable?: boolean;
  /** Factories that touch nothing and return a fresh value. */
  readonly fresh?: ReadonlySet<string>;
  /** The same, where calling the result or its members is such a factory too: ``styled.a.attrs({})`…` ``. */
  readonly builders?: ReadonlySet<string>;
  /** Each component gets the next number from a shared counter, as in styled-components. */
  readonly isNumbering?: boolean;
  /** Exports that are strings, so that their methods are the built-in ones. */
  readonly strings?: ReadonlySet<string>;
  /** The prelude's object whose methods describe the package's functions. */
  readonly table?: string;
}

const PACKAGES: readonly Package[] = [
  {
    specifier: /^react$/,
    fresh: words("cloneElement createContext createElement createRef forwardRef isValidElement lazy memo"),
    strings: words("version"),
  },
  // Not `h` or `createElement`, which run the `options.vnode` hook.
  {
    specifier: /^preact(\/compat)?$/,
    fresh: words("createContext createRef forwardRef isValidElement lazy memo"),
  },
  { specifier: /^(react|preact|@emotion\/react)\/jsx(-dev)?-runtime$/, fresh: words("jsx jsxs jsxDEV") },
  // The empty name is the default export.
  { specifier: /^next\/dynamic$/, fresh: new Set([""]) },
  {
    specifier: /^prop-types$/,
    builders: words("arrayOf exact instanceOf objectOf oneOf oneOfType shape"),
  },
  {
    specifier: /^vue$/,
    fresh: words("defineAsyncComponent"),
    table: "$vue",
  },
  {
    specifier: /^styled-components$/,
    builders: words("default styled"),
    isNumbering: true,
    fresh: words("createGlobalStyle css keyframes"),
  },
  { specifier: /^@emotion\/styled(\/base)?$/, builders: words("default") },
  { specifier: /^@emotion\/react$/, fresh: words("css jsx keyframes") },
  { specifier: /^tslib$/, isReadable: true, table: "$tslib" },
];

const BABEL_RUNTIME = /^@babel\/runtime(?:-corejs\d)?\/helpers\/(?:esm\/)?(\w+)(?:\.js)?$/;

/** A fast check, since each use of an import asks and nearly none is a known package or helper. */
const MAY_BE_KNOWN = new RegExp(
  [BABEL_RUNTIME, ...PACKAGES.map(({ specifier }) => specifier)].map(({ source }) => source).join("|"),
);

/** A known package has no getters with side effects, so reading a property needs no look at its source. */
export const isKnownPackage = ({ root }: Import): boolean => MAY_BE_KNOWN.test(root.module);

const methodOf = (table: Obj, name: string): Described | undefined =>
  table.properties.has(name) ? { table, name } : undefined;

const describedIn = (m: Machine, tableName: string, name: string) =>
  methodOf(m.builtIns.variables.get(tableName)!.value[0] as Obj, name);

/** Looks an import up among the known callees, by its module and export name. Its local name does not matter. */
export function knownCallee(
  m: Machine,
  { root, path }: Outside,
  isRead: boolean,
): "fresh" | "builder" | "numbered" | Described | undefined {
  if (root.source !== "import" || !MAY_BE_KNOWN.test(root.module)) return undefined;
  const helper = BABEL_RUNTIME.exec(root.module)?.[1];
  if (helper) return path.length === 0 ? describedIn(m, "$babel", helper) : undefined;

  const known = PACKAGES.find(({ specifier, isReadable }) => !(isRead && isReadable) && specifier.test(root.module));
  const fullPath = root.imported === "*" ? path : [root.imported, ...path];
  if (known?.builders?.has(fullPath[0]!)) return known.isNumbering ? "numbered" : "builder";
  const [name = "", ...deeper] = fullPath[0] === "default" ? fullPath.slice(1) : fullPath;
  if (known?.strings?.has(name) && deeper.length === 1 && !m.replacedKeys.has(name) && !m.replacedKeys.has(ANY_KEY)) {
    return methodOf(PROTOTYPES.string, deeper[0]!);
  }
  if (!known || deeper.length > 0) return undefined;
  const described = known.table && describedIn(m, known.table, name);
  if (described) return described;
  return known.builders?.has(name) ? "builder" : known.fresh?.has(name) ? "fresh" : undefined;
}

/** Properties that React reads from a component, and that libraries set on what a wrapper returned. */
export const REACT_STATICS = words("childContextTypes contextType contextTypes defaultProps displayName propTypes");

const EFFECT_WORDS = words(`
  attach boot bootstrap close configure connect destroy disable dispatch emit enable exec execute fetch hydrate init
  initialise initialize inject install launch listen load log mount observe on once open patch polyfill post preload
  publish register render request run save schedule send serve setup spawn start stop subscribe then catch finally track
  unregister use warn watch write`);

/** On their own these change only what they are given. `list.push(x)` on an import and `setTimeout` do more. */
const CHANGE_WORDS = words(
  "add append assign clear delete insert pop push put remove reset set shift splice unshift update",
);

const SYSTEM_MODULES =
  /^(node:)?(child_process|cluster|dgram|dns|fs|http2?|https|net|process|readline|timers|tls|worker_threads)(\/|$)/;

const firstWord = (name: string) => /[A-Z]?[a-z]+/.exec(name)?.[0].toLowerCase() ?? "";

/** Does the callee's name say that it is called for an effect? */
export function announcesEffect(callee: Outside | OpaqueResult, calledAs: string | undefined): boolean {
  const names = calledAs === undefined ? [] : [calledAs];
  let isMethodOfImport = false;
  if (!(callee instanceof OpaqueResult) && callee.root.source === "import") {
    const { root } = callee;
    if (SYSTEM_MODULES.test(root.module)) return true;
    const path = callee.path.filter((key) => key !== "call" && key !== "apply");
    names.push(path.at(-1) ?? root.imported);
    isMethodOfImport = path.length > (root.imported === "*" ? 1 : 0);
  }
  return names.some((name) => {
    const word = firstWord(name);
    // A capital marks a class or a component: `LogView`, `PostList`.
    if (/^[A-Z]/.test(name)) return false;
    return EFFECT_WORDS.has(word) || (CHANGE_WORDS.has(word) && (isMethodOfImport || word !== name));
  });
}

const ITERATING_METHODS = words(`
  each every filter find findIndex findLast findLastIndex flatMap forEach map mapValues reduce reduceRight some sort times toSorted`);

export const runsCallbacksAtOnce = (calledAs: string | undefined): boolean => ITERATING_METHODS.has(calledAs ?? "");
