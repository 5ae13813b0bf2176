import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { digest, isFileStamp, DiskSnapshot, type HostResolver } from "../../project";
import type { Loader, WithLoader } from "../babel/host-cache";
import type { LoaderContext } from "./host";

// babel-loader keys its cache by a file's text and options. So each result carries the state of all else that it rests
// on. If that has changed, we ask again under a key that holds the new state.

/** Each path that was looked at and each question to the resolver, with what was found. And what was said. */
interface Proof {
  readonly stamps: [key: string, stamp: string][];
  readonly warnings: string[];
}

interface Result {
  metadata: { shakedownProof?: Proof };
}

interface Overrides {
  config(config: { options: { caller?: object; generatorOpts?: object } }): object;
  result(result: Result): Result;
}

interface BabelLoader {
  custom(overrides: () => Overrides): (this: LoaderContext, source: string, map: unknown) => void;
}

class Stale extends Error {}

/** A drop-in for babel-loader, under which the plugin may read any file. */
export function loader(this: LoaderContext, source: string, map?: unknown): void {
  const done = this.async();
  const { custom } = babelLoaderFor(this);
  const hostResolver = resolverOf(this);
  const attempt = (state?: string): void => {
    const proof: Proof = { stamps: [], warnings: [] };
    let given: Loader | undefined;
    // The plugin asks for this only when Babel really runs. By then the proof is in the result that is cached.
    const shakedownLoader: WithLoader["shakedownLoader"] = (file) => {
      given ??= { snapshot: new DiskSnapshot([], hostResolver), warn: (message) => void proof.warnings.push(message) };
      const toJSON = () => ({
        ...proof,
        stamps: [...given!.snapshot.stamps].filter(([key]) => key !== this.resourcePath),
      });
      Object.assign(file.metadata, { shakedownProof: { toJSON } });
      return given;
    };
    const run = custom(() => ({
      config: ({ options }) => ({
        ...options,
        caller: { ...options.caller, shakedownState: state ?? "" },
        generatorOpts: { ...options.generatorOpts, shakedownLoader },
      }),
      result: ({ metadata: { shakedownProof, ...metadata }, ...result }) => {
        if (shakedownProof) {
          redeem(
            JSON.parse(JSON.stringify(shakedownProof)) as Proof,
            this,
            given?.snapshot ?? new DiskSnapshot([], hostResolver),
          );
        }
        return { ...result, metadata };
      },
    }));
    const retry: typeof done = (error, ...results) =>
      error instanceof Stale ? attempt(digest(state ?? "", error.message)) : done(error, ...results);
    run.call(Object.create(this, { async: { value: () => retry } }) as LoaderContext, source, map);
  };
  attempt();
}

/** Tells webpack what a result rests on, if that is all still so. */
function redeem({ stamps, warnings }: Proof, context: LoaderContext, snapshot: DiskSnapshot): void {
  const now = stamps.map(([key]) => snapshot.look(key));
  if (stamps.some(([, stamp], at) => stamp !== now[at])) throw new Stale(JSON.stringify(now));
  // Turbopack refuses a path outside its root, such as the node_modules folders that are looked for above the project.
  const mayDeclare = (path: string) => !process.env.TURBOPACK || path.startsWith(context.rootContext);
  for (const [path, stamp] of stamps) {
    if (isFileStamp(stamp)) context.addDependency(path);
    else if (stamp === "missing" && !path.startsWith("\0") && mayDeclare(path)) context.addMissingDependency(path);
  }
  for (const warning of warnings) context.emitWarning(new Error(warning));
}

function babelLoaderFor({ rootContext }: LoaderContext): BabelLoader {
  const require = createRequire(import.meta.url);
  let path: string;
  try {
    path = require.resolve("babel-loader", {
      paths: [rootContext, dirname(require.resolve("babel-plugin-shakedown/package.json"))],
    });
  } catch {
    throw new Error(
      `babel-plugin-shakedown/loader runs babel-loader, which is not installed. Add it to ${join(rootContext, "package.json")}.`,
    );
  }
  return require(path) as BabelLoader;
}

/** webpack's own resolver, made to answer at once. In a worker of thread-loader there is none. */
function resolverOf(context: LoaderContext): HostResolver | undefined {
  const options = {
    ...context._module?.resolveOptions,
    dependencyType: "esm",
    useSyncFileSystemCalls: true,
    cache: false,
    unsafeCache: false,
  };
  const resolver = context._compiler?.resolverFactory?.get("normal", options);
  if (!resolver?.resolve || "rspack" in context._compiler!) return undefined;
  const dependencies = {
    fileDependencies: { add: (path: string) => context.addDependency(path) },
    missingDependencies: { add: (path: string) => context.addMissingDependency(path) },
  };
  return (specifier, importer) => {
    let found: string | undefined;
    // If one of its plugins answers later, the file counts as missing, and is not read.
    resolver.resolve(
      { issuer: importer },
      dirname(importer),
      specifier,
      dependencies,
      (_, path) => (found = path || undefined),
    );
    return found;
  };
}
