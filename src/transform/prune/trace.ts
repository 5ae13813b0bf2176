import type * as t from "@babel/types";
import type { MagicString } from "magic-string";
import { isFunction } from "../../syntax";
import type { Member } from "../../analysis/liveness";

/** A string literal that is safe in any script, one inside a page too. */
const quote = (text: string) =>
  JSON.stringify(text).replace(/[^ -~]|[<>&]/g, (sign) => `\\u${sign.charCodeAt(0).toString(16).padStart(4, "0")}`);

/** Makes each member that would be removed say so, the first time that it is used. */
export function addTraces(
  text: MagicString,
  members: readonly Pick<Member, "name" | "owner" | "values" | "node">[],
): void {
  let tracer = "__shakedownTrace";
  while (text.original.includes(tracer)) tracer += "_";
  members.forEach(({ name, owner, values, node }, id) => {
    const message = `shakedown: ${owner ? `${owner}.` : ""}${name} is used, but would be removed. Add ${JSON.stringify(name)} to app.keep.`;
    for (const value of values) addTrace(text, node, value, `${tracer}(${id}, ${quote(message)})`);
  });
  // A declaration is hoisted, so it can follow the directives and everything else.
  text.append(`\n;function ${tracer}(id, message) { if (!${tracer}[id]) console.warn(${tracer}[id] = message); }\n`);
}

function addTrace(text: MagicString, member: t.Node, value: t.Node, call: string): void {
  if (!isFunction(value)) {
    // The function has other users, so only this way to it may be traced.
    const name = (value as t.Identifier).name;
    const key = member.type === "ObjectProperty" && member.shorthand ? `${name}: ` : "";
    text.update(
      value.start!,
      value.end!,
      `${key}function () { ${call}; return new.target ? new ${name}(...arguments) : ${name}.apply(this, arguments); }`,
    );
  } else if (value.body.type === "BlockStatement") {
    text.appendLeft(value.body.directives.at(-1)?.end ?? value.body.start! + 1, `;${call};`);
  } else {
    text.appendLeft(value.body.start!, `(${call}, `).appendRight(value.body.end!, ")");
  }
}
