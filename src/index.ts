import { createRequire } from "node:module";
import type { Options } from "./options";
import { plugin } from "./hosts/babel";

export type { Callee, CauseCode, Trust } from "./analysis/effects";
export type { AnnotateOptions, Options, StripOptions } from "./options";
export type { Annotated, Kept, Location, Report, Stripped, Tethered, Warning } from "./report";

/** The type names nothing that differs between Babel 7 and 8. */
type Plugin = (api: object, options: Options | null | undefined, dirname: string) => { name?: string; visitor: object };

const shakedown = plugin as unknown as Plugin;

// An `.eslintrc` cannot name a subpath, so it looks for the rule here. Babel never pays for loading it.
Object.defineProperty(shakedown, "rules", {
  get: () => (createRequire(import.meta.url)("./eslint.cjs") as { rules: unknown }).rules,
});

export default shakedown;
