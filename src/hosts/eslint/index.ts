import { name, version } from "../../../package.json";
import { rule } from "./rule";
import { validMarkers } from "./valid-markers";

const RULE = "no-side-effects-in-initialization";

/** Spelt out, so that consumers need none of ESLint's types. */
export interface EslintPlugin {
  meta: { name: string; version: string };
  rules: Record<typeof RULE | "valid-markers", { meta: object; create(context: unknown): Record<string, () => void> }>;
  configs: { recommended: { name: string; plugins: Record<string, object>; rules: Record<string, "error"> } };
}

const plugin = {
  meta: { name, version },
  rules: { [RULE]: rule, "valid-markers": validMarkers },
  configs: {},
} as unknown as EslintPlugin;

plugin.configs.recommended = {
  name: "shakedown/recommended",
  plugins: { shakedown: plugin },
  rules: { [`shakedown/${RULE}`]: "error" },
};

export default plugin;
