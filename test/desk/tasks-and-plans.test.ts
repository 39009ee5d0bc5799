import { expect, test } from "vitest";
import { getPageAddress, openDeskOverHttp } from "../support/desk.ts";
import { setUpDeskBrowser } from "../support/desk-browser.ts";
import { respondWithStatus, startMockEstatForTest } from "../support/estat-for-test.ts";
import { createTestCompany } from "../support/gencho.ts";
import { createCompanyWithLateSubsidy, JANUARY_28 } from "../support/late-subsidy.ts";
import { buildYearFromLngPrices, OCTOBER_TRADE_STATISTICS } from "../support/statistics-files.ts";

// Tests the tasks on the desk's first page, and the plans that their buttons lead to.

const openDeskInBrowser = setUpDeskBrowser();

async function openDeskAfterLateSubsidy(env) {
  const company = await createCompanyWithLateSubsidy();
  const clerk = await openDeskInBrowser(company, env);
  clerk.desk.clock.today = "2027-01-28";
  await clerk.press("今月の作業");
  return { ...clerk, company };
}

test("the first page puts the wrong price before the approval, and fits the width of a phone", async () => {
  const { page, sees } = await openDeskAfterLateSubsidy();
  await sees(/掲載済みの金額と違います.*2027年2月検針分.*期限：2027年1月28日.*承認待ちです.*2027年3月検針分/s);
  await page.setViewportSize({ width: 320, height: 640 });
  expect(await page.evaluate(() => document.documentElement.scrollWidth - document.documentElement.clientWidth)).toBe(
    0,
  );
});

test("a price is let stand with a reason, which the history keeps", async () => {
  const { page, press, sees, field, text, company } = await openDeskAfterLateSubsidy();
  await press("掲載した金額のままにする");
  await sees(/208\.80円\s+190\.80円/);
  await field("訂正しない理由").fill("翌月分で精算するため");
  await page.getByRole("checkbox").check();
  await press("この金額のままにする");
  expect(await text()).toMatch(/^(?!.*掲載済みの金額と違います).*承認待ちです/s);
  expect(company.json("north/2027-02/notice.json").revision).toBe(1);
  await press("履歴");
  await sees(/2027年1月28日.*料金課.*翌月分で精算するため/s);
  await page.goto(new URL("/areas/north/2027-02", page.url()).href);
  await press("訂正の内容を確認する");
  await sees(/掲載した金額のままにすると決めた月です/);
});

test("March is approved before February's correction only with a tick, and the history keeps that doubt", async () => {
  const { press, sees, field, company } = await openDeskAfterLateSubsidy();
  await press("1件を承認して掲載する");
  await sees(/チェックを入れてください/);
  expect(company.has("north/2027-03")).toBe(false);
  await field("前の月を訂正する前に、この月を承認します").check();
  await press("1件を承認して掲載する");
  expect(company.has("north/2027-03")).toBe(true);
  await press("履歴");
  await sees(/承認.*2027年3月検針分.*2027年2月検針分は、訂正の確認待ちです/s);
});

test("the history gives a restore and a fetch each a row, with its time", async () => {
  const estat = await startMockEstatForTest();
  estat.release(2026, "2026-12-25", buildYearFromLngPrices(...Array(11).fill(120_000)));
  const { page, press, company } = await openDeskAfterLateSubsidy(estat.env);
  const backup = company.file("backup.jsonl", (await company.say(`export ${JANUARY_28}`)).out);
  await company.run(`restore --replace --by 総務課 ${JANUARY_28}`, backup);
  await press("取り込み");
  await press("貿易統計を取得する");
  await press("履歴");
  const rows = await page.getByRole("row").allInnerTexts();
  for (const subject of [/総務課.*backup\.jsonl/s, /料金課.*統計の取得/s])
    expect(rows.filter((row) => subject.test(row))).toEqual([expect.stringMatching(/\d:\d\d/)]);
});

test.each([
  ["fails", (estat) => Object.assign(estat.faults, { listing: respondWithStatus(403) })],
  ["brings nothing new", (estat) => estat.release(2026, "2026-11-27", OCTOBER_TRADE_STATISTICS)],
])("the button that fetches the statistics publishes nothing when the fetch %s", async (_, prepareEstat) => {
  const estat = await startMockEstatForTest();
  prepareEstat(estat);
  const company = createTestCompany();
  await company.run("run");
  await company.run("import", company.file("a.csv", "検針月,LNG\n2027-02,123780"));
  const { press, sees } = await openDeskInBrowser(company, estat.env);
  await sees(/照合できていません/);
  await press("貿易統計を取得する");
  await sees(/計算して掲載する/);
  expect(company.has("north/2027-02")).toBe(false);
});

test("a remark that somebody else has saved since the page was opened is not overwritten unseen", async () => {
  const { formOn } = await openDeskOverHttp(createTestCompany());
  const staleForm = await formOn("/tariffs", "remark", { month: "2027-02", remark: "後の一言" });
  await (await formOn("/tariffs", "remark", { month: "2027-02", remark: "先の一言" })).send();
  expect(await (await staleForm.send()).text()).toContain("「先の一言」が保存されています");
});

test("an area is reinstated only from its plan, which a later withdrawal makes stale", async () => {
  const company = createTestCompany();
  await company.run("run");
  await company.run("withdraw north --reason 誤り");
  const { formOn } = await openDeskOverHttp(company);
  const planPage = getPageAddress(await (await formOn("/areas/north", "reinstate")).send());
  const staleForm = await formOn(planPage, "reinstate");
  await company.run("withdraw north --undo");
  await company.run("withdraw north --reason 譲渡のため");
  await staleForm.send();
  expect(company.json("north/latest.json").withdrawn).toBe(true);
  await (await formOn(planPage, "reinstate")).send();
  expect(company.json("north/latest.json").month).toBe("2027-01");
});
