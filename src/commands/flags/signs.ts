import type * as t from "@babel/types";
import { CALL } from "../../options";
import { importedName, isFunction, Outline, unwrap } from "../../syntax";

/** The packages that tell the platform, each with those of its exports that do. */
const DETECTORS: readonly (readonly [module: RegExp, name: RegExp])[] = [
  [/^(react-device-detect|is-electron|is-mobile|ismobilejs|current-device|mobile-device-detect|detect-it)$/, /^/],
  [/^(react-native|expo-modules-core)$/, /^Platform(\.(OS|isPad|isTV))?$/],
  [/^@capacitor\/core$/, /^Capacitor(\.(isNativePlatform|getPlatform)\.\(\))?$/],
  [/^@tauri-apps\/(api\/core|plugin-os)$/, /^(isTauri|platform)\b/],
];

const BRIDGE = /electron\w*|ipcRenderer|__TAURI\w*|cordova|Capacitor|ReactNativeWebView|\w*[bB]ridge/.source;
const ENVIRONMENT = /(?:process|import\.meta)\.env\.(?!(?:NODE_ENV|DEV|PROD|MODE|BASE_URL|PUBLIC_URL)\b)\w+/.source;
const IN_DEFINITION = RegExp(
  `navigator\\??\\.(?:userAgent|platform)|process\\.(?:platform|versions)|(?:window|globalThis)\\??\\.(?:${BRIDGE})|${ENVIRONMENT}`,
);

export const isBridge = (dotted: string): boolean => RegExp(`^window\\.(${BRIDGE})$`).test(dotted);

/** Does a reading of a package or a global look like a test of the platform or the edition? */
export function isKnownSign(specifier: string | undefined, path: readonly string[]): boolean {
  const dotted = path.join(".");
  if (specifier !== undefined) return DETECTORS.some(([module, name]) => module.test(specifier) && name.test(dotted));
  return isBridge(dotted) || RegExp(`^(${ENVIRONMENT}|process\\.platform|__(?!DEV__)\\w+__)$`).test(dotted);
}

/** What the definition of an export looks at. */
export interface Definition {
  readonly isCall: boolean;
  /** It is `true` or `false`, which makes a flag in a file that has a twin for another platform. */
  readonly isLiteral: boolean;
  /** The first look at the user agent, a bridge or the environment. */
  readonly sign: string | undefined;
  readonly imports: readonly { readonly specifier: string; readonly name: string }[];
}

/** A longer definition does more than tell the platform. */
const LONGEST = 500;

/** The exports that are short constants, or short functions with no parameters. */
export function definitionsIn(program: t.Program, text: string): Map<string, Definition> {
  const outline = new Outline(program);
  const imported = new Map(
    program.body.flatMap((node) =>
      node.type === "ImportDeclaration"
        ? node.specifiers.map(
            (it) => [it.local.name, { specifier: node.source.value, name: importedName(it) }] as const,
          )
        : [],
    ),
  );
  const valueOf = (local: string) => {
    const unit = outline.unitDeclaring(local);
    const value = unit?.kind === "declarator" ? unit.node.init : unit?.node;
    return value && value.end! - value.start! <= LONGEST ? unwrap(value) : undefined;
  };
  const definitions = new Map<string, Definition>();
  for (const [exported, local] of outline.localNames) {
    const value = valueOf(local);
    if (!value || (isFunction(value) && (value.params.length > 0 || value.async))) continue;
    const names = new Set([local]);
    let source = "";
    for (const name of names) {
      const part = valueOf(name);
      if (!part) continue;
      source += `${text.slice(part.start!, part.end!)} `;
      for (const inner of outline.freeNames(part).keys()) names.add(inner);
    }
    definitions.set(exported, {
      isCall: isFunction(value),
      isLiteral: value.type === "BooleanLiteral",
      sign: IN_DEFINITION.exec(source)?.[0],
      imports: [...names].flatMap((each) => imported.get(each) ?? []),
    });
  }
  return definitions;
}

export const spellPath = (path: readonly string[]): string => path.join(".").replaceAll(`.${CALL}`, CALL);
