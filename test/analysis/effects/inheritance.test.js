// ES5 classes whose grandparent is in another file. Each case asks about its last line.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { inFolder } from "../../support/bundlers";
import { ROOT } from "../../support/project";
import { fateOf } from "../../support/shaking";

const FILES = {
  "node_modules/tslib/package.json": { name: "tslib", exports: "./index.mjs" },
  "node_modules/tslib/index.mjs": readFileSync(join(ROOT, "node_modules/tslib/tslib.es6.mjs")),
  "stream.js": "export class Stream { set port(value) { track(value); } }",
};
const subclass = (name, parent, more = "") =>
  `export var ${name} = (function (parent) { __extends(${name}, parent); function ${name}() {} ${more} return ${name}; })(${parent});`;
const HEAD = `import { __extends } from "tslib"; import { Stream } from "./stream.js"; ${subclass("Relay", "Stream")}`;
const MIRROR = subclass("Mirror", "Relay", "Mirror.prototype.send = function () {};");

test.each([
  [MIRROR, "annotated"],
  [`${MIRROR}\n${subclass("Echo", "Mirror", "Echo.prototype.send = function () {};")}`, "annotated"],
  [`${MIRROR}\nMirror.prototype.size = 1;`, "tethered: Mirror"],
  [subclass("Mirror", "Relay", "Mirror.prototype.port = 1;"), "kept: outside-call"],
  [`${MIRROR}\nObject.getPrototypeOf(Relay).size = 1;`, "kept: outside-write"],
  [`${MIRROR}\nif (Object.keys(Mirror.prototype).length > 1) track();`, "kept: outside-call"],
  [subclass("Mirror", "Object.create(Relay)"), "kept: throw"],
])("%j is %s", async (code, expected) => {
  const fate = await inFolder(FILES, (folder) => fateOf(`${HEAD}\n${code}`, {}, { filename: join(folder, "lib.js") }));
  expect(fate).toBe(expected);
});
