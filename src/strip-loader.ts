// The plugins for webpack, Rspack and Next.js name this file in their rules. It is no public entry.
import type { LoaderContext } from "./hosts/webpack/host";
import { stripModule } from "./hosts/webpack/strip-loader";

function loader(this: LoaderContext, bytes: Buffer, map?: object, meta?: object): void {
  const done = this.async();
  stripModule(this, bytes, map).then((results) => done(null, ...(results ?? [bytes, map, meta])), done);
}

// As text, a file that is only copied would lose each byte that is no UTF-8.
export default Object.assign(loader, { raw: true });
