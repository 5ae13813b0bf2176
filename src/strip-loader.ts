// The webpack and Rspack plugins name this file in a rule. It is no public entry.
import type { LoaderContext } from "./hosts/webpack/host";
import { stripLoader } from "./hosts/webpack/strip-loader";

export default function (this: LoaderContext, text: string, map?: object): void {
  const done = this.async();
  stripLoader.call(this, text, map).then((results) => done(null, ...results), done);
}
