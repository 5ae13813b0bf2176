import { findSuggestion } from "@babel/helper-validator-option";
import { existsSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { DiskSnapshot, ModuleGraph } from "../../project";
import { refuse, type Flag } from "../../options";

/** The paths in the options start at the host's root, or else at the folder of the package. */
export class Roots {
  readonly #snapshot = new DiskSnapshot();
  readonly #folders: readonly string[];

  constructor(root: string, file: string) {
    const { path } = this.#snapshot.manifestAbove(file);
    this.#folders = [root, ...(existsSync(path) ? [dirname(path)] : [])].map((each) => this.#snapshot.realPath(each));
  }

  /** The files that a path means, with symbolic links resolved. `subject` names the option that has the path. */
  filesAt(given: string, subject: string): readonly string[] {
    const paths = this.#folders.map((folder) => resolve(folder, given));
    for (const path of paths) {
      const files = this.#snapshot.resolve(`./${basename(path)}`, join(dirname(path), "index.js"));
      if (files !== "missing") return files;
    }
    if (paths.some((path) => existsSync(path))) {
      refuse(`${subject} the folder ${given}. Name a file in it, or write "${given}/**" in \`drop\`.`);
    }
    return this.#refuseMissing(subject, paths[0]!);
  }

  #refuseMissing(subject: string, path: string): never {
    return refuse(
      `${subject} ${path}, which does not exist. Write its path from the project's root, ${this.#folders[0]}.`,
    );
  }

  /** The folder from which a glob starts. */
  ofGlob(glob: string): string {
    const start = glob.replace(/[^/]*[*{].*/, "");
    return (
      this.#folders.find((folder) => existsSync(resolve(folder, start))) ??
      this.#refuseMissing("`strip.drop` lists files in", resolve(this.#folders[0]!, start))
    );
  }

  /** Refuses a flag that none of these files exports. A component that is not found only keeps its children. */
  checkExport({ spelling, path: [name], form }: Flag, files: readonly string[]): void {
    const graph = new ModuleGraph({
      linksOf: (path, source = this.#snapshot.source(path)) => (typeof source === "string" ? source : source.links),
      resolve: (specifier, importer) => this.#snapshot.resolve(specifier, importer),
    });
    const exported = files.flatMap((file) => graph.exportsOf(file));
    if (form === "tag" || exported.length === 0 || files.some((file) => graph.lookUp(file, name!) !== "no-export")) {
      return;
    }
    refuse(
      `the flag "${spelling}" is in ${files[0]}, which does not export \`${name}\`. Did you mean \`${findSuggestion(name!, exported)}\`?`,
    );
  }
}
