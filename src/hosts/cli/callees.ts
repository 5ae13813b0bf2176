import { InvalidArgumentError } from "commander";
import type { Callee } from "../../analysis/effects";

/** Adds `name` or `module#name` to a repeatable flag's list. The module may itself start with `#`. */
export function addCallee(text: string, earlier: readonly Callee[] = []): Callee[] {
  const split = text.lastIndexOf("#");
  const [module, name] = [text.slice(0, Math.max(split, 0)), text.slice(split + 1)];
  if (name === "" || split === 0) throw new InvalidArgumentError("Write `name`, `module#name` or `module#*`.");
  return [...earlier, split < 0 ? { function: name } : { module, functions: name === "*" ? "*" : [name] }];
}
