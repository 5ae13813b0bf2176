import { display, UserError } from "../errors";
import { bundleWithEsbuild } from "../package/bundle";
import { consumerOf, findExport, listExports } from "../package/exports";
import { weighExtras, type Extras } from "../package/extras";
import { openExports, type Package, type PackageJob } from "../package/open";
import { costOf, measureExports, type Cost, type Row } from "./measure";

export interface Weight extends Cost {
  readonly imports: readonly string[];
  readonly extras: Extras | undefined;
}

/** What each export costs an application that imports nothing else, the largest first. */
export async function sizeOfEach(job: PackageJob): Promise<Row[]> {
  const opened = await openEsModules(job);
  const rows = await measureExports(opened, listExports(opened));
  return rows.sort((a, b) => b.today.gzipped - a.today.gzipped || b.afterFix.gzipped - a.afterFix.gzipped);
}

/** What some exports cost together, as the package is now. With no names, all those of the main entry. */
export async function sizeTogether(job: PackageJob, names: readonly string[] | undefined): Promise<Weight> {
  const opened = await openEsModules(job);
  const { files, entries } = opened;
  const exports = listExports(opened);
  const main = entries.find(({ subpath }) => subpath === ".") ?? entries[0]!;
  const chosen = names
    ? [...new Set(names)].map((name) => findExport(exports, name))
    : exports.filter(({ subpath }) => subpath === main.subpath);
  const [bundle] = await bundleWithEsbuild({ files, splits: true }, [consumerOf(chosen)]);
  return {
    imports: chosen.map(({ name }) => name),
    ...costOf(bundle!.code),
    extras: await weighExtras(opened, consumerOf(chosen)),
  };
}

async function openEsModules(job: PackageJob): Promise<Package> {
  const opened = await openExports(job);
  const commonJs = opened.entries.filter(({ file }) => opened.files.modules.get(file)?.kind === "commonjs");
  for (const { file, subpath } of commonJs) {
    const problem = `${display(file)}: it is CommonJS, so every export costs the whole file.`;
    if (subpath === "." || commonJs.length === opened.entries.length) {
      throw new UserError(`${problem} Publish an ES module build.`);
    }
    job.progress.note(`${problem} It is left out.`);
  }
  return opened;
}
