import { fingerprintOf, withDefinitions, type StripTask } from "../../options";
import {
  checkViteVersion,
  Host,
  type InputOptions,
  type TransformContext,
  type TransformOptions,
  type ViteConfig,
} from "./host";
import { ModuleStripper } from "./module-stripper";

/** Markers are stripped before the host's compilers run, and flags are folded after. Each place takes a plugin of its own. */
export function stripPlugins(task: StripTask, isWorker = false): { name: string }[] {
  const { options: strip } = task;
  const host = new Host();
  const stripper = new ModuleStripper(task, host, isWorker);
  const fingerprint = fingerprintOf(strip).slice(0, 8);

  const markers = {
    name: "shakedown",
    ...host.hooks,
    config({ root, define }: { root?: string; define?: Record<string, unknown> }, { command }: { command: string }) {
      checkViteVersion(root);
      if (isWorker) return undefined;
      const defined = Object.entries(withDefinitions(strip)).filter(([name]) => !(name in (define ?? {})));
      // Vite builds workers with plugins of their own. Its dev server would make `process` a global in order to define a part of it.
      return {
        worker: { plugins: () => stripPlugins(task, true) },
        define: command === "build" ? Object.fromEntries(defined) : {},
      };
    },
    buildStart(this: TransformContext, input: InputOptions) {
      host.input = input;
      stripper.start(this);
    },
    // Rollup's `cache` goes by a module's text alone. A module that rests on another file has no fingerprint.
    shouldTransformCachedModule: {
      order: "pre",
      handler: ({ meta }: { meta: { shakedown?: string } }) => meta.shakedown !== fingerprint || null,
    },
    transform: {
      order: "pre",
      async handler(this: TransformContext, code: string, id: string, options?: TransformOptions) {
        const result = await stripper.stripMarkers({ context: this, code, id, options });
        return host.viteConfig(this) ? result : { ...result, meta: { shakedown: fingerprint } };
      },
    },
  };

  const scripts = {
    name: "shakedown:flags",
    transform(this: TransformContext, code: string, id: string, options?: TransformOptions) {
      return stripper.foldScript({ context: this, code, id, options });
    },
  };

  const compiled = {
    // Vite keys its cache of packages, and the browser's, by the names of the plugins.
    name: `shakedown:flags-${fingerprint}`,
    enforce: "post",
    configResolved({ command }: ViteConfig) {
      // The dev server ends by turning each import into an address, which we must come before.
      if (command === "serve") compiled.transform.order = null;
    },
    transform: {
      order: "post" as "post" | null,
      async handler(this: TransformContext, code: string, id: string, options?: TransformOptions) {
        const result = await stripper.foldCompiled({ context: this, code, id, options });
        return stripper.dependsOnOthers(id) ? { ...result, meta: { shakedown: null } } : result;
      },
    },
  };
  return [markers, scripts, compiled];
}
