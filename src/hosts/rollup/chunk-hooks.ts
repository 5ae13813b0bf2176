import { checkViteVersion, type Host, type InputOptions, type Rendered } from "./host";
import { keepCommentsToMarkers } from "./keep-markers";

/** What the plugins for libraries and for applications share. Both work on chunks, and must get keep comments that far. */
export const chunkHooks = (host: Host) => ({
  name: "shakedown",
  apply: "build",
  ...host.hooks,
  config: ({ root }: { root?: string }) => checkViteVersion(root),
  buildStart: (input: InputOptions) => void (host.input = input),
  transform: {
    order: "pre",
    handler(code: string, id: string): Rendered {
      const path = id.replace(/\?.*/, "");
      const marked = keepCommentsToMarkers(code, path);
      return marked
        ? { code: marked.toString(), map: marked.generateMap({ source: path, hires: "boundary" }).toString() }
        : null;
    },
  },
});
