import { readFile } from "node:fs/promises";
import type { StripTask } from "../../options";
import { isAsset, isCode, isComponent, isStylesheet, packageOf } from "../../project";
import { mapOf } from "../../project/source-maps";
import { SourceError, type Warning } from "../../report";
import type { CompiledModule } from "../../transform/derived-flags";
import type { Stage, StripConfig } from "../../transform/strip";
import {
  MARKABLE,
  ParseError,
  STRIPPABLE,
  stripConfigFor,
  stripText,
  type ModuleText,
  type StrippedText,
} from "../../transform/strip-text";
import type { Host, Rendered, TransformContext, TransformOptions } from "./host";

/** Vite's ways to import a file as something other than its code, and the other parts of a component. */
const NOT_CODE = /(^|&)(raw|url|inline|(shared)?worker|type=(style|custom))(&|$)/;

/** `@rollup/plugin-commonjs` loads a module in order to resolve an import of it, which never ends in a cycle. It does not for a `require`. */
const WITHOUT_LOADING = { custom: { "node-resolve": { isRequire: true } } };

/** The strings anywhere in a compiler's options, among which are its JSX factories. */
const stringsIn = (value: unknown): unknown[] =>
  value?.constructor === Object ? Object.values(value).flatMap(stringsIn) : typeof value === "string" ? [value] : [];

const placeOf = ({ location }: Pick<Warning, "location">) => ({ line: location.line, column: location.column - 1 });

const countMarked = (changed: StrippedText | undefined) =>
  changed?.report.stripped.filter(({ kind }) => !/^(branch|import|declaration)$/.test(kind)).length ?? 0;

/** One call of a `transform` hook. */
export interface Transform {
  readonly context: TransformContext;
  readonly code: string;
  readonly id: string;
  readonly options: TransformOptions | undefined;
}

/** What each of the `transform` hooks does with a module. */
export class ModuleStripper {
  readonly #configs = new Map<string, StripConfig | undefined>();
  /** What `foldScript` left of each module. If no later plugin changes that, there is nothing more to fold. */
  readonly #folded = new Map<string, string>();

  readonly #dependents = new Set<string>();

  constructor(
    private readonly task: StripTask,
    private readonly host: Host,
    private readonly isWorker: boolean,
  ) {}

  /** The flags' files may have changed since the last build. A wrong flag ends the build here, and not in each module. */
  start(context: TransformContext): void {
    this.#configs.clear();
    this.#dependents.clear();
    this.#configFor(context, undefined);
  }

  /** Does a module's output rest on another file's text? */
  dependsOnOthers(id: string): boolean {
    return this.#dependents.has(id);
  }

  /** Ahead of the compilers, which would erase the markers. */
  async stripMarkers(transform: Transform): Promise<Rendered> {
    const { code, id } = transform;
    const module = this.#moduleOf(transform);
    // The parts of a component, such as `App.vue?vue&type=script`, come from the whole, which has been stripped.
    if (!module || !MARKABLE.test(module.path) || id.startsWith("\0") || (id.includes("?") && !isCode(module.path))) {
      return null;
    }
    // The CommonJS plugin hides each `require`, and a compiler may erase a keep comment. Such a file is folded at once.
    const isUrgent =
      isCode(module.path) && (code.includes("shakedown-keep") || (/js$/.test(module.path) && /\brequire\(/.test(code)));
    const changed =
      (isUrgent && (await this.#try(transform, module, "both"))) || (await this.#run(transform, module, "markers"));
    await this.#checkForLostMarkers(transform, module, changed);
    return rendered(changed, module);
  }

  /** In Vite, once TypeScript is compiled. Later on, Vite replaces `import.meta.env` and builds each worker that it finds. */
  async foldScript(transform: Transform): Promise<Rendered> {
    const module = this.host.viteConfig(transform.context) && this.#moduleOf(transform);
    if (!module || !isCode(module.parsedAs ?? module.path)) return null;
    const changed = await this.#try(transform, module, "flags");
    if (changed) this.#folded.set(transform.id, changed.output.code);
    return rendered(changed, module);
  }

  /** After every compiler, when each module is JavaScript. Only Rolldown compiles TypeScript later still. */
  async foldCompiled(transform: Transform): Promise<Rendered> {
    const { code, id, options } = transform;
    const isDone = this.#folded.get(id) === code;
    this.#folded.delete(id);
    const module = isDone || !/^[jt]sx?$/.test(options?.moduleType ?? "js") ? undefined : this.#moduleOf(transform);
    if (!module) return null;
    const parsedAs = module.parsedAs ?? module.path;
    return rendered(
      await this.#run(transform, { ...module, parsedAs: isCode(parsedAs) ? parsedAs : "compiled.js" }, "flags"),
      module,
    );
  }

  #configFor(context: TransformContext, options: TransformOptions | undefined): StripConfig | undefined {
    // Vite's dev server gives the page and its workers the same modules.
    const isForPage = !this.isWorker && !options?.ssr && this.host.viteConfig(context)?.command !== "serve";
    const root = this.host.root(context);
    const key = `${isForPage} ${root}`;
    if (!this.#configs.has(key)) this.#configs.set(key, stripConfigFor(this.task.options, root, isForPage));
    return this.#configs.get(key);
  }

  #moduleOf({ context, code: text, id }: Transform): ModuleText | undefined {
    const [file = "", query = ""] = id.replace(/^\0/, "").split("?");
    if (NOT_CODE.test(query) || isAsset(file) || isStylesheet(file)) return undefined;
    const vite = this.host.viteConfig(context);
    return {
      text,
      path: file,
      // As in `App.vue?vue&type=script&lang.ts`.
      parsedAs: STRIPPABLE.test(query) && !isComponent(query) ? query : undefined,
      isInstalled: vite?.cacheDir !== undefined && file.startsWith(`${vite.cacheDir}/`),
      hasOwnWorkers: vite !== undefined,
      // A dev server should not rebuild every importer of a file that is edited.
      dependOn:
        vite?.command === "serve" ? undefined : (path) => (this.#dependents.add(id), context.addWatchFile(path)),
      resolve: async (specifier, importer) =>
        (
          await context.resolve(specifier, importer === file ? id : importer, WITHOUT_LOADING).catch(() => null)
        )?.id.replace(/^\0|\?.*/g, ""),
      load: (specifier, importer) => loadCompiled(context, specifier, importer === file ? id : importer),
      jsxFactories: () => [this.host.input.jsx, vite?.esbuild, vite?.oxc].flatMap(stringsIn),
    };
  }

  /** As `#run`, for a file that a later hook gets again if it cannot be parsed yet. */
  #try(transform: Transform, module: ModuleText, stage: Stage): Promise<StrippedText | undefined> {
    return this.#run(transform, module, stage, true);
  }

  async #run({ context, options }: Transform, module: ModuleText, stage: Stage, mayWait = false) {
    const config = this.#configFor(context, options);
    if (!config) return undefined;
    try {
      const { changed, warnings } = await stripText(module, config, stage);
      for (const warning of warnings) context.warn(warning.message, placeOf(warning));
      if (changed) this.task.onReport?.(changed.report);
      return changed;
    } catch (error) {
      if (mayWait && error instanceof ParseError) return undefined;
      if (error instanceof SourceError) context.error(error.message, placeOf(error));
      throw error;
    }
  }

  /** `@rollup/plugin-typescript` compiles a file as it loads it, so that no `transform` sees the source. */
  async #checkForLostMarkers({ context, options }: Transform, module: ModuleText, changed: StrippedText | undefined) {
    const config = this.#configFor(context, options);
    if (!config || config.settings.markers.length === 0 || config.settings.asksAboutMarkers) return;
    const text = packageOf(module.path) ? undefined : await readFile(module.path, "utf8").catch(() => undefined);
    if (text === undefined || text.replace(/^\ufeff/, "") === module.text.replace(/^\ufeff/, "")) return;
    const source = await stripText({ ...module, text }, config, "markers").catch(() => undefined);
    if (countMarked(source?.changed) <= countMarked(changed)) return;
    const message =
      "This file's markers were not stripped, because another plugin compiled it before shakedown saw it. " +
      "List shakedown first, and compile with a plugin that works in `transform`, such as rollup-plugin-esbuild.";
    // The program is whole, with the other platforms' code in it.
    context[config.settings.warnings === "error" ? "error" : "warn"](message, { line: 1, column: 0 });
  }
}

async function loadCompiled(
  context: TransformContext,
  specifier: string,
  importer: string,
): Promise<CompiledModule | undefined> {
  const resolved = await context.resolve(specifier, importer, {});
  if (!resolved || resolved.external || /[?\0]/.test(resolved.id)) return undefined;
  return { path: resolved.id, code: packageOf(resolved.id) ? undefined : (await context.load(resolved)).code };
}

const rendered = (changed: StrippedText | undefined, { path, text }: ModuleText): Rendered =>
  changed ? { code: changed.output.code, map: JSON.stringify(mapOf(changed.output, path, text)) } : null;
