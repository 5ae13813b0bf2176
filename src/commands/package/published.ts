import { join } from "node:path";
import packlist from "npm-packlist";
import type { Target } from "./entries";

/** The files that `npm pack` would take. */
export async function publishedFiles({ root, manifest }: Target): Promise<string[]> {
  const tree = {
    path: root,
    package: { ...manifest, bundleDependencies: [] },
    isProjectRoot: true,
    edgesOut: new Map(),
  };
  return (await packlist(tree)).map((name) => join(root, name)).sort();
}
