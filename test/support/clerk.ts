import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { launchBrowser, violationsOn } from "./browser.ts";
import { openDesk } from "./desk.ts";
import { englishIn } from "./english.ts";
import { estateRows } from "./estates.ts";
import { retailer } from "./gencho.ts";
import { handsOn } from "./hands.ts";
import { csv } from "./workbooks.ts";

/** One browser for a file of stories. Gives the way to sit down at a shop's desk. */
export function inABrowser() {
  const shared = {};
  beforeAll(async () => {
    shared.browser = await launchBrowser();
  });
  afterAll(() => shared.browser.close());

  return async (shop, env) => {
    const desk = await openDesk(shop, env);
    const context = await shared.browser.newContext();
    onTestFinished(() => Promise.all([context.close(), desk.close()]));
    const newTab = async () => {
      const page = await context.newPage();
      const hands = handsOn(page);
      await page.goto(desk.url);
      return Object.assign(hands, {
        desk,
        page,
        newTab,
        field: (label) => page.getByLabel(label, { exact: true }),
        /** Each page that she stops at is accessible, and sends her to no terminal. */
        async sees(words) {
          const text = await hands.text();
          expect(text).toMatch(words);
          expect([englishIn(text), text.match(/gencho [a-z]+|--[a-z]+/g), await violationsOn(page)]).toEqual([
            [],
            null,
            [],
          ]);
        },
        async typeAverage(month, price) {
          await hands.press("取り込み");
          await page.getByLabel("平均価格を適用する月").selectOption(month);
          await page.getByLabel("プロパン（円/トン）").fill(price);
          await hands.press("平均価格を確認する");
        },
        async fileBehind(name) {
          const href = await page.getByRole("link", { name, exact: true }).getAttribute("href");
          return new Uint8Array(await (await page.request.get(desk.origin + href)).body());
        },
      });
    };
    return newTab();
  };
}

/** Estates that need approval, from January. The packaged statistics give propane 115,360 then, which adds 33.66 yen. */
export async function estates(count, changes) {
  const shop = retailer({});
  shop.put("company.yaml", "name: 見本ガス\napproval: required\n");
  await shop.run("areas import --from 2027-01", shop.file("表", csv(estateRows(count, changes))));
  return Object.assign(shop, {
    price: (id, month) => shop.json(`${id}/${month}/notice.json`).plans[0].tiers[0].unitPrice,
  });
}

export async function publishedEstates(count, changes) {
  const shop = await estates(count, changes);
  await shop.run("import", shop.file("支援.csv", "検針月,支援単価\n2027-01,0"));
  await shop.run("approve --all --month 2027-01");
  return shop;
}
