import type { PartialConfig } from "@babel/core";
import type { StripOptions } from "../../options";
import { plugin } from ".";

interface Item {
  readonly value: unknown;
  readonly file?: { readonly request: string };
  readonly options?: { readonly strip?: StripOptions };
}

/** The option `strip` that a Babel configuration gives our plugin. */
export function stripOptionIn(config: Readonly<PartialConfig> | null): StripOptions | undefined {
  const items = (config?.options.plugins ?? []) as Item[];
  return items.find(({ value, file }) => value === plugin || file?.request.endsWith("shakedown"))?.options?.strip;
}
