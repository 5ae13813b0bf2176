import { join, relative, sep } from "node:path";
import { display, EXIT, UserError } from "../errors";
import { BYTE_ORDER_MARK, isFile, readText } from "../files";
import { findTarget } from "../package/entries";
import { count, Progress, say, warn } from "../terminal";
import { writeTogether } from "../writing";
import { withField } from "./manifest";
import { Survey, type Listing } from "./survey";

export interface SideEffectsOptions {
  readonly write?: boolean;
}

/** `?` is the one way to match a `[` or a `{` on which all bundlers agree. */
const patternFor = (root: string, path: string) =>
  `./${relative(root, path)
    .replaceAll(sep, "/")
    .replace(/[*[\]{}()!]/g, "?")}`;

/** Works out the `sideEffects` field under which no bundler loses an effect, and compares or writes it. */
export async function sideEffects(path: string, { write }: SideEffectsOptions): Promise<number> {
  if (isFile(path) && !path.endsWith("package.json")) {
    throw new UserError(`${path}: the field is a whole package's. Name its folder.`);
  }
  const target = findTarget(path, "base");
  const { root, manifest } = target;
  const manifestPath = join(root, "package.json");
  const progress = new Progress();
  const survey = new Survey(progress);
  const listings = await survey.ofPackage(target).finally(() => progress.clear());
  const field = listings.length > 0 && listings.map((listing) => patternFor(root, listing.path));

  for (const { path: file, reason } of listings) say(`${patternFor(root, file)}: ${reason}`);
  if (survey.unread.size > 0) {
    say(
      `Taken to have no effect, since they are imported by name and cannot be read: ${[...survey.unread].join(", ")}.`,
    );
  }
  const amount = field ? `a list of ${count(field.length, "file")}` : "false";
  // A bundler asks the nearest package.json, which may be one such as dist/esm/package.json.
  const isLost = (listing: Listing) => listing.deniedBy !== undefined && !(write && listing.deniedBy === manifestPath);
  const lost = listings.filter(isLost);

  if (write) {
    const { text, hasByteOrderMark } = readText(manifestPath);
    const content = (hasByteOrderMark ? BYTE_ORDER_MARK : "") + withField(text, "sideEffects", field);
    const isSame = JSON.stringify(manifest.sideEffects) === JSON.stringify(field);
    if (!isSame) writeTogether([{ path: manifestPath, content, like: manifestPath }]);
    say(`\`sideEffects\` in ${display(manifestPath)} is ${isSame ? "already" : "now"} ${amount}.`);
  } else say(`The true \`sideEffects\` is ${amount}.`);

  for (const denier of new Set(lost.map(({ deniedBy }) => deniedBy!))) {
    const files = lost.filter(({ deniedBy }) => deniedBy === denier).map((listing) => patternFor(root, listing.path));
    const names = files.slice(0, 5).join(", ") + (files.length > 5 ? ` and ${files.length - 5} more` : "");
    const remedy = denier === manifestPath ? "Run again with --write." : "Correct or remove that field.";
    warn(`${display(denier)}: its \`sideEffects\` lets bundlers drop ${names}. ${remedy}`);
  }
  const isMissing = !write && manifest.sideEffects === undefined;
  if (isMissing) warn(`${display(manifestPath)}: it has no \`sideEffects\`. Run again with --write.`);
  return isMissing || lost.length > 0 ? EXIT.findings : EXIT.clean;
}
