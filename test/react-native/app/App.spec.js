import { ActionSheet } from "./src/ios/ActionSheet";
import { keys, Notice } from "./App";

test("under Jest the fallback is the platform", () => {
  expect(Notice).toBe(ActionSheet);
  expect([typeof keys.back, typeof keys.buzz_native]).toEqual(["undefined", "function"]);
});
