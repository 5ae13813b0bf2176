import { realpathSync } from "node:fs";
import { packageNameIn, packageOf } from "../../project";
import { display, UserError } from "../errors";
import { isFile } from "../files";
import type { PlatformBuild } from "./build";
import { withoutQuery } from "./resolve";

/** One file on the way from an entry. */
export interface Step {
  readonly file: string;
  /** Where it imports the next. Null for the last, and in a package or a stylesheet. */
  readonly line: number | null;
  /** Stripping has removed all the names of that import. */
  readonly onlyLoads: boolean;
}

/** The name of the installed package that holds a path, or "". */
export const packageNameOf = (path: string): string =>
  packageNameIn(packageOf(path).replaceAll("\\", "/").split("node_modules/").at(-1)!);

/** For each build, a shortest chain of imports that keeps a file or a package. It is empty if none does. */
export function findChains(builds: readonly PlatformBuild[], subject: string): Step[][] {
  const file = isFile(subject) ? realpathSync(subject) : undefined;
  const isMeant = (path: string) => (file ? withoutQuery(path) === file : packageNameOf(path) === subject);
  if (!subject || !builds.some(({ unstripped }) => [...unstripped.keys()].some(isMeant))) {
    throw new UserError(`${subject}: the entries do not import it. Give --why a file's path, or a package's name.`);
  }
  return builds.map((build) => {
    // A real use outranks a bare import, since `drop` would not remove it.
    const importers = [...build.used.keys()].some(isMeant) ? build.used : build.loaded;
    const paths: string[] = [];
    for (let path = [...importers.keys()].find(isMeant); path; path = importers.get(path)) paths.unshift(path);
    return paths.map((path, at) => {
      const link = build
        .summaryOf(path)
        ?.requests.find(({ specifier }) => build.graph.filesOf(specifier, path).includes(paths[at + 1] ?? ""));
      const onlyLoads = link !== undefined && build.leftBareIn(path).includes(link.specifier);
      return { file: display(path), line: link?.location.line ?? null, onlyLoads };
    });
  });
}
