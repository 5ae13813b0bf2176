import { join, relative, sep } from "node:path";
import { display, UserError } from "../errors";
import { BYTE_ORDER_MARK, isFile, readText } from "../files";
import { openPackage, type PackageJob } from "../package/open";
import { declaresEffects } from "../package/side-effects-field";
import { writeTogether } from "../writing";
import { findLargestChange, type Change } from "./cost";
import { withField } from "./manifest";
import { survey, type Listing } from "./survey";

export interface SideEffectsResult {
  readonly manifestPath: string;
  /** The field is `false` or a list, so the author has said which files have no effect. */
  readonly isDeclared: boolean;
  readonly hadField: boolean;
  /**
   * The files that a bundler must not skip and, if the field is declared, may. `deniedBy` is the package.json whose
   * field lets it, even after any write.
   */
  readonly listings: readonly (Item & { readonly deniedBy: string | undefined })[];
  /** The files that may have an effect, and for which the author's word is taken. */
  readonly doubts: readonly Item[];
  /** The dependencies that got the benefit of the doubt. */
  readonly unread: readonly string[];
  readonly hasWritten: boolean;
  readonly change: Change | undefined;
}

interface Item {
  readonly pattern: string;
  readonly reason: string;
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
  const { sideEffects: declared } = manifest;
  const isDeclared = declared === false || typeof declared === "string" || Array.isArray(declared);
  const { listings: all, unread } = await survey(opened);
  // Each listed file costs consumers bytes, so a doubt does not overrule the author.
  const needed = all.filter(({ isSeen, deniedBy }) => !isDeclared || (isSeen && deniedBy));
  const itemOf = ({ path, text }: Listing): Item => ({ pattern: patternFor(root, path), reason: text });
  // A bundler asks the nearest package.json, which may be one such as dist/esm/package.json.
  const listings = needed.map((listing) => {
    const { isSeen, deniedBy } = listing;
    const isDenied = isSeen && deniedBy !== undefined && !(writes && deniedBy === manifestPath);
    return { ...itemOf(listing), deniedBy: isDenied ? display(deniedBy) : undefined };
  });

  const kept = isDeclared && declared ? [declared as unknown].flat() : [];
  const added = listings.map(({ pattern }) => pattern).filter((pattern) => !kept.includes(pattern));
  const field = kept.length + added.length > 0 && [...kept, ...added];
  const hasWritten = writes && (!isDeclared || added.length > 0);
  const skippable = [...opened.files.modules.keys()].filter((path) =>
    opened.files.snapshot.manifestAbove(path).path === manifestPath
      ? !declaresEffects(field, manifestPath, path)
      : opened.files.declaredPure.has(path),
  );
  const change = hasWritten ? await findLargestChange(opened, new Set(skippable)) : undefined;
  if (hasWritten) {
    const { text, hasByteOrderMark } = readText(manifestPath);
    const content = (hasByteOrderMark ? BYTE_ORDER_MARK : "") + withField(text, "sideEffects", field);
    writeTogether([{ path: manifestPath, content, like: manifestPath }]);
  }
  return {
    manifestPath: display(manifestPath),
    isDeclared,
    hadField: declared !== undefined,
    listings,
    doubts: all.filter(({ isSeen, deniedBy, isOwn }) => isOwn && !isSeen && deniedBy).map(itemOf),
    unread,
    hasWritten,
    change,
  };
}
