import { parseExpression } from "@babel/parser";
import type * as t from "@babel/types";

/** A JSON object's text with one field set, in the text's own indentation and line endings. All else stays as it is. */
export function withField(json: string, name: string, value: unknown): string {
  // The only thing that JSON allows and JavaScript refuses is a second `__proto__`.
  const object = parseExpression(json, { errorRecovery: true }) as t.ObjectExpression;
  const properties = object.properties as t.ObjectProperty[];
  const [, newline = "", indent = ""] = /^\s*?(\r?\n)([ \t]*)\S/.exec(json.slice(object.start! + 1)) ?? [];
  const text = JSON.stringify(value, null, indent).replaceAll("\n", newline + indent);
  const replace = (start: number, end: number, by: string) => json.slice(0, start) + by + json.slice(end);

  const existing = properties.findLast(({ key }) => (key as t.StringLiteral).value === name)?.value;
  if (existing) return replace(existing.start!, existing.end!, text);
  const end = properties.at(-1)?.end ?? object.start! + 1;
  return replace(
    end,
    end,
    `${properties.length > 0 ? "," : ""}${newline}${indent}"${name}":${newline ? " " : ""}${text}`,
  );
}
