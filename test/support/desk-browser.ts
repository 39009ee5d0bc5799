import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { findAccessibilityViolations, launchBrowser } from "./browser.ts";
import { startTestDesk } from "./desk.ts";
import { buildEstateSheetRows } from "./estates.ts";
import { createTestCompany } from "./gencho.ts";
import { createPageActions } from "./page-actions.ts";
import { findUntranslatedText } from "./untranslated-text.ts";
import { toCsvText } from "./workbooks.ts";

/**
 * Launches one browser for a test file. Returns a function that starts a company's desk and opens it in a tab, with the
 * actions of a clerk.
 */
export function setUpDeskBrowser() {
  const shared = {};
  beforeAll(async () => {
    shared.browser = await launchBrowser();
  });
  afterAll(() => shared.browser.close());

  return async (company, env) => {
    const desk = await startTestDesk(company, env);
    const context = await shared.browser.newContext();
    onTestFinished(() => Promise.all([context.close(), desk.close()]));
    const newTab = async () => {
      const page = await context.newPage();
      const actions = createPageActions(page);
      await page.goto(desk.url);
      return Object.assign(actions, {
        desk,
        page,
        newTab,
        field: (label) => page.getByLabel(label, { exact: true }),
        /** Expects the page to match, to be accessible, and to show neither English nor a terminal command. */
        async sees(expected) {
          const text = await actions.text();
          expect(text).toMatch(expected);
          expect([
            findUntranslatedText(text),
            text.match(/gencho [a-z]+|--[a-z]+/g),
            await findAccessibilityViolations(page),
          ]).toEqual([[], null, []]);
        },
        async typeAverage(month, price) {
          await actions.press("取り込み");
          await page.getByLabel("平均価格を適用する月").selectOption(month);
          await page.getByLabel("プロパン（円/トン）").fill(price);
          await actions.press("平均価格を確認する");
        },
        /** Downloads the file that the named link points to. */
        async fileBehind(name) {
          const href = await page.getByRole("link", { name, exact: true }).getAttribute("href");
          return new Uint8Array(await (await page.request.get(desk.origin + href)).body());
        },
      });
    };
    return newTab();
  };
}

/**
 * Creates a company that requires approval, with `count` housing estates from January 2027. The packaged statistics
 * price propane at 115,360 for that month, which adds 33.66 yen per m³.
 */
export async function createCompanyWithEstates(count, changes) {
  const company = createTestCompany({});
  company.put("company.yaml", "name: 見本ガス\napproval: required\n");
  await company.run("areas import --from 2027-01", company.file("表", toCsvText(buildEstateSheetRows(count, changes))));
  return Object.assign(company, {
    price: (id, month) => company.json(`${id}/${month}/notice.json`).plans[0].tiers[0].unitPrice,
  });
}

export async function createCompanyWithPublishedEstates(count, changes) {
  const company = await createCompanyWithEstates(count, changes);
  await company.run("import", company.file("支援.csv", "検針月,支援単価\n2027-01,0"));
  await company.run("approve --all --month 2027-01");
  return company;
}
