import { findSuggestion } from "@babel/helper-validator-option";
import { existsSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { DiskSnapshot } from "../../project";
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
    const exported: string[] = [];
    for (const file of files) {
      const source = this.#snapshot.source(file, new Map());
      const links = typeof source === "string" ? source : source.links;
      if (typeof links === "string" || links.exports.size === 0 || links.stars.length > 0) return;
      exported.push(...links.exports.keys());
    }
    if (form === "tag" || exported.includes(name!)) return;
    refuse(
      `the flag "${spelling}" is in ${files[0]}, which does not export \`${name}\`. Did you mean \`${findSuggestion(name!, exported)}\`?`,
    );
  }
}
