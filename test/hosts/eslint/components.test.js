import { Linter } from "eslint";
import * as svelte from "svelte-eslint-parser";
import typescript from "typescript-eslint";
import { expect, test } from "vitest";
import vue from "vue-eslint-parser";
import plugin from "../../../src/hosts/eslint";

// Each call of `atLoad` must be reported, and nothing else.
test.each([
  ["a.vue", `<template><p>{{ a() }}</p></template>\n<script>\natLoad();\nexport default {};\n</script>`],
  ["a.vue", `<script setup>\nperInstance();\n</script>\n<script>\natLoad();\n</script>`],
  ["a.vue", `<script>atLoad()</script><template><i /></template><script setup>perInstance()</script>`],
  ["a.vue", `<script setup lang="ts" generic="T extends Map<string, 1>">\nperInstance<T>();\n</script>`],
  ["a.vue", `<script lang="ts">\nconst same = <T>(a: T) => a;\nsame(<number>1); atLoad<string>();\n</script>`],
  ["a.vue", `<script>\n/* shakedown-keep */\nmarked();\natLoad();\n</script>`],
  ["a.vue", `<template><p /></template>`],
  ["a.js", `atLoad();`],
  ["a.svelte", `<script module>\natLoad();\n</script>\n<script>perInstance();</script>\n<p>{a()}</p>`],
  [
    "a.svelte",
    `<p>é</p><script context="module" lang="ts">\n// shakedown-keep\nmarked(); atLoad<string>();\n</script>`,
  ],
  ["a.svelte", `<script>let module = perInstance(); $: log(module);</script>`],
])("%s: %j", (filename, code) => {
  const languageOptions = {
    parser: filename.endsWith(".svelte") ? svelte : vue,
    parserOptions: { parser: typescript.parser },
  };
  const messages = new Linter().verify(
    code,
    [{ ...plugin.configs.recommended, files: [filename], languageOptions }],
    filename,
  );
  const lines = code.split("\n");
  expect(messages.map(({ line, column, endColumn }) => lines[line - 1].slice(column - 1, endColumn - 1))).toEqual(
    code.match(/atLoad/g) ?? [],
  );
});
