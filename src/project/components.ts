import type * as t from "@babel/types";
import { createRequire } from "node:module";
import { extname } from "node:path";
import { lineStartsOf, positionAt } from "../syntax";
import { parseFile } from "./parse";

/** Where the code of a `<script>` is in a component's text. */
interface Script {
  readonly start: number;
  readonly end: number;
  readonly language?: string | undefined;
}

type VueBlock = { lang?: string; src?: string; loc: Record<"start" | "end", { offset: number }> } | null;

interface VueCompiler {
  parse(text: string, options: object): { descriptor: Record<"script" | "scriptSetup", VueBlock> };
}

interface SvelteCompiler {
  parse(text: string): Partial<Record<"module" | "instance", { start: number; content: Script }>>;
}

/** The compiler that the project itself builds the component with. */
function compilerFor(path: string, name: string): unknown {
  try {
    return createRequire(path)(name);
  } catch {
    throw new Error(`Its scripts are found with ${name}, which is not installed beside it`);
  }
}

function vueScripts(text: string, path: string): Script[] {
  const { descriptor } = (compilerFor(path, "vue/compiler-sfc") as VueCompiler).parse(text, { sourceMap: false });
  return [descriptor.script, descriptor.scriptSetup].flatMap((block) =>
    block && !block.src ? { start: block.loc.start.offset, end: block.loc.end.offset, language: block.lang } : [],
  );
}

function svelteScripts(text: string, path: string): Script[] {
  // Svelte's parser would refuse the styles that a preprocessor has yet to compile. It counts from after a byte order mark.
  const plain = text.replace(/^\ufeff|(?<=^<style [^>]*>)[^]*?(?=<\/style>)/gm, (part) => part.replace(/[^\n]/g, " "));
  const { module, instance } = (compilerFor(path, "svelte/compiler") as SvelteCompiler).parse(plain);
  return [module, instance].flatMap((script) => {
    if (!script) return [];
    const { start, end } = script.content;
    return { start, end, language: /\slang=["']?ts/.test(text.slice(script.start, start)) ? "ts" : "js" };
  });
}

export const isComponent = (path: string): boolean => /\.(vue|svelte)$/.test(path);

/** Parses a module, or the scripts of a Vue or Svelte component. Places are those in the whole text. */
export function parseScripts(text: string, path: string): t.File[] {
  if (!isComponent(path)) return [parseFile(text, path)];
  const lineStarts = lineStartsOf(text);
  const scripts = (extname(path) === ".vue" ? vueScripts : svelteScripts)(text, path);
  return scripts
    .sort((a, b) => a.start - b.start)
    .map(({ start, end, language = "js" }) => {
      const { line: startLine, column: startColumn } = positionAt(lineStarts, start);
      const options = { sourceType: "module", startIndex: start, startLine, startColumn } as const;
      return parseFile(text.slice(start, end), `script.${language}`, options);
    });
}
