import template from "./page.html?raw";
import type { AppReport } from "./report";

/** One page that needs no other file. A `<` in a name must not be able to close the element that holds the data. */
export function renderPage(summary: string, report: AppReport): string {
  const data = JSON.stringify({ summary, report }).replaceAll("<", "\\u003c");
  return template.replace('id="data">', (opening) => opening + data);
}
