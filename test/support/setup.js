import { BROWSER } from "./browser";

export function setup() {
  if (BROWSER) return;
  if (process.env.CI) throw new Error("CI needs Chromium for the browser tests.");
  console.warn("No Chromium was found on the PATH or in CHROMIUM, so the browser tests are SKIPPED.");
}
