import { join, relative, sep } from "node:path";
import { display, UserError } from "../errors";
import { BYTE_ORDER_MARK, isFile, readText } from "../files";
import { openPackage, type PackageJob } from "../package/open";
import { writeTogether } from "../writing";
import { withField } from "./manifest";
import { Survey } from "./survey";

export interface SideEffectsResult {
  readonly manifestPath: string;
  /** The files that a bundler must not skip. `deniedBy` is the package.json whose field lets it, even after any write. */
  readonly listings: readonly {
    readonly pattern: string;
    readonly reason: string;
    readonly deniedBy: string | undefined;
  }[];
  /** The dependencies that got the benefit of the doubt. */
  readonly unread: readonly string[];
  readonly hadField: boolean;
  readonly hasWritten: boolean;
}

/** `?` is the one way to match a `[` or a `{` on which all bundlers agree. */
const patternFor = (root: string, path: string) =>
  `./${relative(root, path)
    .replaceAll(sep, "/")
    .replace(/[*[\]{}()!]/g, "?")}`;

/** Works out the `sideEffects` field under which no bundler loses an effect, and writes it if asked to. */
export async function sideEffects(job: PackageJob, writes: boolean): Promise<SideEffectsResult> {
  if (isFile(job.path) && !job.path.endsWith("package.json")) {
    throw new UserError(`${job.path}: the field is a whole package's. Name its folder.`);
  }
  const opened = await openPackage(job);
  const { root, manifest } = opened.target;
  const manifestPath = join(root, "package.json");
  const survey = new Survey(job);
  // A bundler asks the nearest package.json, which may be one such as dist/esm/package.json.
  const listings = (await survey.ofPackage(opened)).map(({ path, reason, deniedBy }) => ({
    pattern: patternFor(root, path),
    reason,
    deniedBy: deniedBy === undefined || (writes && deniedBy === manifestPath) ? undefined : display(deniedBy),
  }));

  const field = listings.length > 0 && listings.map(({ pattern }) => pattern);
  const hasWritten = writes && JSON.stringify(manifest.sideEffects) !== JSON.stringify(field);
  if (hasWritten) {
    const { text, hasByteOrderMark } = readText(manifestPath);
    const content = (hasByteOrderMark ? BYTE_ORDER_MARK : "") + withField(text, "sideEffects", field);
    writeTogether([{ path: manifestPath, content, like: manifestPath }]);
  }
  return {
    manifestPath: display(manifestPath),
    listings,
    unread: [...survey.unread],
    hadField: manifest.sideEffects !== undefined,
    hasWritten,
  };
}
