// An application's sources, in any size. What costs time here is the shape: many folders, an alias, barrels, and calls at load.
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

const SHARED = {
  "package.json": JSON.stringify({ private: true, dependencies: { react: "*", zod: "*" } }),
  "tsconfig.json": JSON.stringify({ compilerOptions: { paths: { "~/*": ["./src/*"] } } }),
  "src/kit/index.ts": `export * from "./classes";\nexport * from "./signal";\nexport { Field } from "./Field";\n`,
  "src/kit/classes.ts": `export const classes = (...names: (string | false)[]) => names.filter(Boolean).join(" ");\n`,
  "src/kit/signal.ts": `export function signal<Value>(value: Value) {
  const watchers: (() => void)[] = [];
  return {
    read: () => value,
    watch: (watcher: () => void) => watchers.push(watcher),
    write(next: Value) {
      value = next;
      for (const watcher of watchers) watcher();
    },
  };
}\n`,
  "src/kit/Field.tsx": `export const Field = ({ label, ...rest }: { label: string }) => <label>{label}<input {...rest} /></label>;\n`,
};

const homeOf = (page) => `sections/s${page % 10}/p${page}`;

/** Each page shows the card of up to two earlier ones, so the imports reach deep. */
function filesOfPage(page) {
  const linked = [...new Set([page - 1, Math.floor(page / 3)])].filter((other) => other >= 0 && other < page);
  const view = (name) => `import { forwardRef, useEffect, useState } from "react";
import { classes, Field } from "~/kit";
${linked.map((other) => `import { Card${other} } from "~/${homeOf(other)}";`).join("\n")}
import { orders, type Order } from "../data/orders";

const FRAME = classes("frame", "frame-${name.toLowerCase()}");

export const ${name}${page} = forwardRef<HTMLElement, { title: string }>(({ title }, ref) => {
  const [shown, setShown] = useState<Order[]>(orders.read());
  useEffect(() => void orders.watch(() => setShown(orders.read())), []);
  const total = shown.reduce((sum, { count }) => sum + count, 0);
  return (
    <article ref={ref} className={classes(FRAME, total === 0 && "is-empty")}>
      <h2>{title}</h2>
      <Field label="Search" />
      <table>
        <tbody>{shown.map(({ code, count }) => <tr key={code}><th>{code}</th><td>{count}</td></tr>)}</tbody>
      </table>
      ${linked.map((other) => `<Card${other} title={title} />`).join("\n      ")}
    </article>
  );
});
${name}${page}.displayName = "${name}";
`;
  const views = ["Card", "Editor", "Summary"];
  return Object.entries({
    "index.ts": views.map((name) => `export * from "./views/${name}";\n`).join(""),
    "data/orders.ts": `import { z } from "zod";
import { signal } from "~/kit";

export const Order = z.object({ code: z.string(), count: z.number().int() });
export type Order = z.infer<typeof Order>;
export const orders = signal<Order[]>([]);
`,
    ...Object.fromEntries(views.map((name) => [`views/${name}.tsx`, view(name)])),
  }).map(([name, text]) => [`src/${homeOf(page)}/${name}`, text]);
}

/** A page has five files. */
export function generateApplication(folder, pages) {
  rmSync(folder, { recursive: true, force: true });
  const ofPages = Array.from({ length: pages }, (_, page) => filesOfPage(page)).flat();
  for (const [name, text] of [...Object.entries(SHARED), ...ofPages]) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
}
