import { readFileSync } from "node:fs";
import { read, utils, write } from "@e965/xlsx";
import { parse } from "csv-parse/sync";
import { expect, onTestFinished, test } from "vitest";
import { findAccessibilityViolations, launchBrowser } from "../support/browser.ts";
import { startTestDesk } from "../support/desk.ts";
import { createTestCompany } from "../support/gencho.ts";
import { createPageActions } from "../support/page-actions.ts";

// Follows the clerk's guide in a browser, from an empty PC to a company with city gas, LP gas and housing estates.

const CLERK_GUIDE_TEXT = readFileSync("docs/guide.ja.md", "utf8");

/**
 * Passes the rows of a workbook's area sheet to `edit`, as objects keyed by heading, and returns the edited workbook.
 */
function editAreaSheetRows(bytes, edit) {
  const workbook = read(bytes);
  const [header] = utils.sheet_to_json(workbook.Sheets.区域一覧, { header: 1 });
  const rows = edit(utils.sheet_to_json(workbook.Sheets.区域一覧, { raw: false }));
  expect(header).toEqual(expect.arrayContaining(rows.flatMap(Object.keys)));
  workbook.Sheets.区域一覧 = utils.json_to_sheet(rows, { header });
  return write(workbook, { type: "buffer", bookType: "xlsx" });
}

test("a whole company is set up from the guide alone, then a tariff is changed, a version is mended and an area is ended", async () => {
  const [company, browser] = [createTestCompany({}), await launchBrowser()];
  const desk = await startTestDesk(company);
  onTestFinished(() => Promise.all([browser.close(), desk.close()]));
  const page = await (await browser.newContext()).newPage();
  const { press: click, choose, download, text } = createPageActions(page);
  /** Clicks a button or link, after checking that the guide mentions it. */
  const press = (name, wordingInGuide = name) => {
    expect(CLERK_GUIDE_TEXT).toContain(wordingInGuide);
    return click(name);
  };
  const expectPageText = async (expectedText) => {
    expect(await text()).toMatch(expectedText);
    expect(await findAccessibilityViolations(page)).toEqual([]);
  };
  const calculateCharge = async (args) => (await company.run(`bill ${args}`)).json.charge;

  const example = parse(/```csv\n(区域コード,区域名,契約種別.*?)```/s.exec(CLERK_GUIDE_TEXT)[1], { columns: true });
  const estate = example.find((row) => row.区域コード === "101");
  const estates = [2, 3, 4, 5, 6, 7, 8].map((number) => ({
    ...estate,
    区域コード: `10${number}`,
    区域名: `第${number}団地`,
  }));
  await page.goto(desk.url);
  await page.getByLabel("会社名").fill("見本ガス");
  await click("会社情報を保存する");
  const blankAreaSheet = await download("ひな形をダウンロード");
  await choose(
    "保存した一覧表",
    "一覧.xlsx",
    editAreaSheetRows(blankAreaSheet, (rows) => [...rows, ...example, ...estates]),
  );
  await page.getByLabel("適用を始める検針月").selectOption("2027-01");
  await press("内容を確認する");
  await expectPageText(/追加10区域.*「CP」は、毎月入力する値.*この内容で反映する/s);
  await press("この内容で反映する");
  await press("取り込み");
  await choose("ExcelかCSVのファイル", "CP.csv", "年月,CP,為替\n2026年11月,590,150\n2026年12月,610,");
  await click("ファイルの内容を確認する");
  await click("この内容で取り込む");
  await press("10件を承認して掲載する", "承認して掲載");

  // In the LP gas area (200), 600 × 150 + 8,000 is 13,000 above the base, which adds 26 yen: (1,700 + 300 + 666 × 5 +
  // 616 × 5) × 1.1.
  expect(await calculateCharge("200 --plan 標準料金 --month 2027-01 --usage 10")).toBe("9251");
  // In the city gas area (100), 100,000 yen a tonne adds 8.80 yen: 1,650 + 188.8 × 30 = 7,314, less discounts of 146
  // and 55.
  const calculateCityGasCharge = (plan, month, more = "") =>
    calculateCharge(`100 --plan ${plan} --month ${month} --usage 30 --fuel lng=100000,lpg=100000${more}`);
  expect([
    await calculateCityGasCharge("一般料金", "2027-01", " --discount 浴室乾燥割 --discount 口座振替割引"),
    await calculateCityGasCharge("暖房料金", "2027-04"),
    await calculateCityGasCharge("暖房料金", "2027-05"),
    await calculateCityGasCharge("業務用", "2027-01", " --max-hourly 5"),
  ]).toEqual(["7113", "7164", "7314", "17614"]);

  // April's tariff change is entered, and then a typo is found in January's price table.
  const changeLpGasRow = (cells) => (rows) =>
    rows.map((row) => (row.区域コード === "200" ? { ...row, ...cells } : row));
  await press("料金表");
  await choose(
    "保存した一覧表",
    "改定.xlsx",
    editAreaSheetRows(await download("今の料金表をダウンロード"), changeLpGasRow({ A基本料金: "1800" })),
  );
  await page.getByLabel("適用を始める検針月").selectOption("2027-04");
  await press("内容を確認する");
  await press("この内容で反映する");
  await press("料金表");
  await page.getByText("LPガス（200）").click();
  await expectPageText(
    /2027年1月～2027年3月検針分.*0m³から5m³までの分\s+1,870\.00円\s+（税抜1,700\.00円）\s+704\.00円.*2027年4月検針分から.*1,800\.00円/s,
  );
  await press("2027年1月～2027年3月検針分", "で期間を選び");
  await choose(
    "直した一覧表",
    "1月.xlsx",
    editAreaSheetRows(await download("この期間の料金表"), changeLpGasRow({ B基準単位料金: "580" })),
  );
  await press("内容を確認する");
  await expectPageText(
    /2027年4月検針分からの料金には、直す前の値が残っています.*590\.00円\s+580\.00円.*この内容で反映する/s,
  );
  await press("後の料金も一緒に直す", "一緒に直せます");
  await press("この内容で反映する");
  await expectPageText(/1件のお知らせを訂正します/);
  await page.getByLabel("訂正の理由").fill("単位料金の誤り");
  await click("訂正して掲載する");
  expect(await calculateCharge("200 --plan 標準料金 --month 2027-01 --usage 10")).toBe("9196");
  expect(readFileSync(`${company.tariffs}/areas/200.yaml`, "utf8").match(/1[78]00|5[89]0/g)).toEqual([
    "1700",
    "580",
    "1800",
    "580",
  ]);

  await click("第8団地");
  await press("供給を終了する");
  await expectPageText(/それまでのお知らせは残り/);
  await click("この月で供給を終了する");
  await expectPageText(/2027年1月検針分で供給を終了します/);
  expect([
    company.read("108/index.html").includes("をもって"),
    company.read("_all/2027-01/prices.csv").includes("第8団地"),
  ]).toEqual([true, true]);
});
