import type * as t from "@babel/types";
import {
  calleeOf,
  childrenStyleOf,
  importedName,
  isInteropCall,
  isMember,
  isTypeImport,
  isVueUnref,
  Outline,
  propertyName,
  unwrap,
  walk,
  type Bindings,
} from "../../syntax";
import { CALL, type Flag } from "../../options";
import { refuseMisuse } from "./flag-checks";
import { requiredBy } from "./loading";
import { constantOf } from "./nodes";

/** The names by which flags may know a module: its specifier, and the files that it resolves to. */
export type ModuleNames = (specifier: string) => readonly string[];

/** A flag, or an object on the way to one, with what leads on from it. `device` leads to `device.isMobile`. */
export class FlagPath {
  readonly flags: Partial<Record<Flag["form"], Flag>> = {};
  readonly below = new Map<string, FlagPath>();

  /** The root of the tree. Below it stand the modules, and below "" the globals. */
  static of(flags: readonly Flag[]): FlagPath {
    const root = new FlagPath();
    for (const flag of flags) {
      let path = root;
      for (const key of [flag.module ?? "", ...flag.path]) {
        if (!path.below.has(key)) path.below.set(key, new FlagPath());
        path = path.below.get(key)!;
      }
      path.flags[flag.form] = flag;
    }
    return root;
  }

  /** Itself, and all that it leads to. */
  get all(): FlagPath[] {
    return [this, ...[...this.below.values()].flatMap((path) => path.all)];
  }
}

/** Finds the places in a file that use a flag, by binding and never by spelling. */
export class FlagUses {
  readonly #found: { node: t.Node; path: FlagPath; flag: Flag }[] = [];
  /** The file may set these, as a test does, so they are no constants in it. */
  readonly #written = new Set<FlagPath>();

  constructor(
    private readonly bindings: Bindings,
    private readonly root: FlagPath,
    private readonly moduleNames: ModuleNames,
    /** The flags that this very file exports. */
    readonly own: FlagPath | undefined,
  ) {
    if (root.below.size === 0) return;
    const { program } = bindings;
    const globals = root.below.get("");
    for (const [name, path] of globals?.below ?? []) this.#followAll(bindings.in(undefined, name).reads, path);
    const meta = globals?.below.get("import")?.below.get("meta");
    if (meta) walk(program, (node) => void (isImportMeta(node) && this.#follow(node, meta)));

    for (const statement of program.body) this.#followImport(statement);
    for (const callee of bindings.in(undefined, "require").reads) {
      const call = bindings.userOf(callee);
      const specifier = requiredBy(call, bindings);
      for (const module of specifier === undefined ? [] : this.modulesAt(specifier)) this.#follow(call, module);
    }
    for (const [exported, local] of own ? new Outline(program).localNames : []) {
      this.#followAll(bindings.in(program, local).reads, own!.below.get(exported));
    }
  }

  modulesAt(specifier: string): FlagPath[] {
    return this.moduleNames(specifier).flatMap((name) => this.root.below.get(name) ?? []);
  }

  /** Does this specifier name a package that has flags? */
  isPackage(specifier: string): boolean {
    return specifier !== "" && this.root.below.has(specifier);
  }

  isWritten(path: FlagPath): boolean {
    return this.#written.has(path);
  }

  /** The nodes that use a flag of these forms, each with its flag. */
  of(...forms: Flag["form"][]): Map<t.Node, Flag> {
    const uses = this.#found.filter(({ flag, path }) => forms.includes(flag.form) && !this.#written.has(path));
    return new Map(uses.map(({ node, flag }) => [node, flag]));
  }

  #followImport(statement: t.Statement): void {
    const readsOf = ({ name }: t.Identifier) => this.bindings.in(this.bindings.program, name).reads;
    if (statement.type === "TSImportEqualsDeclaration") {
      const { id, moduleReference: reference } = statement;
      if (reference.type !== "TSExternalModuleReference") return;
      for (const module of this.modulesAt(reference.expression.value)) this.#followAll(readsOf(id), module);
    }
    if (statement.type !== "ImportDeclaration" || isTypeImport(statement)) return;
    for (const module of this.modulesAt(statement.source.value)) {
      for (const specifier of statement.specifiers) {
        const name = importedName(specifier);
        this.#followAll(readsOf(specifier.local), name === "*" ? module : this.#below(module, name));
      }
    }
  }

  /** The default import of CommonJS is the whole module. */
  #below(path: FlagPath, key: string): FlagPath | undefined {
    const isModule = key === "default" && [...this.root.below.values()].includes(path);
    return path.below.get(key) ?? (isModule ? path : undefined);
  }

  #followAll(nodes: readonly t.Node[], path: FlagPath | undefined): void {
    if (path) for (const node of nodes) this.#follow(node, path);
  }

  #follow(node: t.Node, path: FlagPath): void {
    const user = this.bindings.userOf(node);
    const { read, test, exists, typeof: type, tag, select } = path.flags;
    const found = (use: t.Node, flag: Flag) => void this.#found.push({ node: use, path, flag });
    const caller = user.type === "SequenceExpression" ? this.bindings.userOf(user) : user;
    const call = isCall(caller) && calleeOf(caller) === node ? caller : undefined;
    const isFirstArgument = isCall(user) && user.arguments[0] === node;
    const isObject = (isMember(user) || user.type === "JSXMemberExpression") && unwrap(user.object) === node;

    if (isTarget(node, user, this.bindings)) return path.all.forEach((each) => this.#written.add(each));
    if (user.type === "JSXOpeningElement" || (isFirstArgument && childrenStyleOf(user, this.bindings))) {
      const flag = tag ?? read;
      return flag && !flag.isDerived ? found(user, { ...flag, form: "tag" }) : undefined;
    }
    if (type && user.type === "UnaryExpression" && user.operator === "typeof") return found(user, type);
    if (call?.arguments.length === 0 && path.below.has(CALL)) return this.#follow(call, path.below.get(CALL)!);
    if (call && select) return found(call, select);
    if (read) {
      if (!read.isDerived) refuseMisuse(node, read, this.bindings);
      return found(user.type === "ExportSpecifier" ? user : node, read);
    }
    if (exists ?? test) found(node, (exists ?? test)!);
    // As in `"bridge" in window`.
    const asked =
      user.type === "BinaryExpression" &&
      user.operator === "in" &&
      unwrap(user.right) === node &&
      constantOf(user.left);
    const member = asked && path.below.get(String(asked.value));
    if (member && member.flags.exists) {
      this.#found.push({ node: user, path: member, flag: { ...member.flags.exists, form: "read" } });
    }

    if (isObject) return this.#followAll([user], this.#below(path, propertyName(user) ?? ""));
    if (isFirstArgument && isVueUnref(user, this.bindings)) {
      return this.#followAll([user], path.below.get("value") ?? path);
    }
    if (isFirstArgument && isInteropCall(user, this.bindings)) return this.#follow(user, path);
    if (user.type === "VariableDeclarator") return this.#followPattern(user.id, path);
    // `Object.defineProperty(Platform, "OS", …)` sets it out of our sight.
    const isPlatform = path.below.get("select")?.flags.select;
    if (isPlatform && user.type !== "ExportSpecifier") path.all.forEach((each) => this.#written.add(each));
  }

  #followPattern(pattern: t.Node | null, path: FlagPath | undefined): void {
    if (!pattern || !path) return;
    const binding = this.bindings.of(pattern);
    if (binding?.isConstant) this.#followAll(binding.reads, path);
    if (pattern.type === "ArrayPattern") {
      pattern.elements.forEach((element, at) => this.#followPattern(element, path.below.get(String(at))));
    }
    for (const property of pattern.type === "ObjectPattern" ? pattern.properties : []) {
      if (property.type !== "ObjectProperty") continue;
      this.#followPattern(property.value, path.below.get(propertyName(property) ?? ""));
    }
  }
}

const isCall = (node: t.Node) => node.type === "CallExpression" || node.type === "OptionalCallExpression";

const isImportMeta = (node: t.Node) => node.type === "MetaProperty" && node.meta.name === "import";

function isTarget(node: t.Node, user: t.Node, bindings: Bindings): boolean {
  if (user.type === "UnaryExpression") return user.operator === "delete";
  if (user.type === "ObjectProperty") {
    return bindings.parentOf(user)!.type === "ObjectPattern" && unwrap(user.value) === node;
  }
  if (/^(Assignment|ForIn|ForOf)/.test(user.type) && "left" in user) return unwrap(user.left) === node;
  return /^(UpdateExpression|ArrayPattern|RestElement)$/.test(user.type);
}
