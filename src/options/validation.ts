import { findSuggestion } from "@babel/helper-validator-option";
import { inspect } from "node:util";

/** Throws if the value under this name is not what the option takes. */
export type Check = (value: unknown, name: string) => void;

export function refuse(problem: string): never {
  throw new Error(`babel-plugin-shakedown: ${problem}`);
}

export const show = (value: unknown) =>
  typeof value === "string" ? JSON.stringify(value) : inspect(value, { depth: 1, breakLength: Infinity });
export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

export const expect =
  (expected: string, isValid: (value: unknown) => boolean): Check =>
  (value, name) => {
    if (!isValid(value)) refuse(`the option \`${name}\` must be ${expected}, but is ${show(value)}.`);
  };

export const flag = expect("true or false", (value) => typeof value === "boolean");
export const text = expect("a string that is not empty", (value) => typeof value === "string" && value !== "");
export const hook = expect("a function or null", (value) => typeof value === "function" || value === null);

export const oneOf =
  (choices: readonly string[]): Check =>
  (value, name) => {
    if (choices.includes(value as string)) return;
    const hint = typeof value === "string" ? ` Did you mean ${show(findSuggestion(value, choices))}?` : "";
    refuse(`the option \`${name}\` must be one of ${choices.map(show).join(", ")}, but is ${show(value)}.${hint}`);
  };

export const listOf =
  (item: Check): Check =>
  (value, name) => {
    expect("an array", Array.isArray)(value, name);
    (value as unknown[]).forEach((element, at) => item(element, `${name}[${at}]`));
  };

export const record =
  (fields: Record<string, Check>, required: readonly string[] = []): Check =>
  (value, name) => {
    expect("an object", isRecord)(value, name || "options");
    const given = value as Record<string, unknown>;
    const known = Object.keys(fields);
    const path = (key: string) => (name ? `${name}.${key}` : key);
    for (const key of Object.keys(given)) {
      if (known.includes(key)) continue;
      refuse(
        `there is no option \`${path(key)}\`. Did you mean \`${path(findSuggestion(key, known))}\`? Expected one of: ${known.join(", ")}.`,
      );
    }
    for (const key of known) {
      if (given[key] !== undefined || required.includes(key)) fields[key]!(given[key], path(key));
    }
  };

/** Refuses a host that is older than the `least` version, such as "5.1", that has the hooks which we use. */
export function checkHostVersion(host: string, version: string, least: string): void {
  if (version.localeCompare(least, "en", { numeric: true }) < 0) {
    refuse(
      `this plugin needs ${host} ${least} or later, but runs in ${host} ${version}. Upgrade ${host}, or use the Babel plugin.`,
    );
  }
}
