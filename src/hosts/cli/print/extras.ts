import type { Extras } from "../../../commands/package/extras";
import { formatBytes, say } from "../terminal";

export function printExtras(extras: Extras | undefined): void {
  if (!extras) {
    return say("Its dependencies and styles are not counted, and esbuild could not bundle them to say what they add.");
  }
  const parts = Object.entries({
    dependencies: extras.dependencies,
    styles: extras.styles,
    "lazy chunks": extras.lazyChunks,
  })
    .filter(([, bytes]) => bytes > 0)
    .map(([name, bytes]) => `${formatBytes(bytes)} of ${name}`);
  if (parts.length > 0) say(`It also brings in ${new Intl.ListFormat("en-GB").format(parts)}, minified.`);
}
