const packages = new Map<string, string>();

/** The installed package that holds a path, or "" for the project's own files. The interpreter asks at each method call. */
export function packageOf(path: string): string {
  let folder = packages.get(path);
  if (folder === undefined) {
    packages.set(path, (folder = /^.*[\\/]node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+/.exec(path)?.[0] ?? ""));
  }
  return folder;
}

/** `@kit/core` for `@kit/core/button`. */
export const packageNameIn = (specifier: string): string => /^(?:@[^/]+\/)?[^/]*/.exec(specifier)![0];

export const isRelative = (specifier: string): boolean => /^\.\.?(\/|$)/.test(specifier);

export const isCode = (path: string): boolean =>
  /\.([cm]?[jt]s|[jt]sx)$/.test(path) && !/\.d(\.\w+)?\.[cm]?ts$/.test(path);

export const isStylesheet = (path: string): boolean => /\.(p?css|less|s[ac]ss|styl)$/.test(path);

/** A picture, a font, a recording or JSON, or any file that is imported as its text or its address. */
export const doesNothingAtLoad = (specifier: string): boolean =>
  /\.(json|svg|a?png|jpe?g|gif|webp|avif|bmp|ico|woff2?|[ot]tf|eot|mp[34]|wav|ogg|webm)(\?|$)/i.test(specifier) ||
  /[?&](raw|url|inline|(shared)?worker)(&|$)/.test(specifier);

/** A file that imports no code, whatever a bundler makes of it. A `.vue` or `.mdx` file is not one. */
export const isAsset = (path: string): boolean =>
  /\.(json|css|less|s[ac]ss|styl|svg|png|jpe?g|gif|webp|avif|ico|woff2?|[ot]tf|txt)(\?|$)/.test(path);

/** A file's name up to the first dot. */
export const stemOf = (name: string): string => /^\.*[^.]*/.exec(name)![0];
