import { devices } from "playwright-core";
import { visit } from "./browser.js";

export const DEVICES = { mobile: devices["Pixel 7"], desktop: devices["Desktop Chrome"] };

/** Shops on a site as one platform's user would. Gives the markup and the layout of each page, and all that was logged. */
export const goShopping = (browser, folder, platform) =>
  visit(
    browser,
    folder,
    "index.html",
    async (page, logs) => {
      const seen = [];
      const look = async (heading) => {
        await page.getByRole("heading", { name: heading }).waitFor();
        seen.push(await page.innerHTML("#shop"), await page.locator("nav").boundingBox());
      };
      await look("Teas");
      await page.click("text=Sencha");
      await page.click("button");
      await look("Sencha");
      await page.click("text=Basket (1)");
      await look("Basket");
      await page.evaluate(`location.hash = "compare"`);
      await look(platform === "mobile" ? "Teas" : "Prices side by side");
      return { seen, logs, isOwnBuild: page.url().includes(`/${platform}/`) };
    },
    DEVICES[platform],
  );
