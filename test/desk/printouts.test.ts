import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import iconv from "iconv-lite";
import { extractText } from "unpdf";
import { expect, test } from "vitest";
import {
  createCompanyWithEstates,
  createCompanyWithPublishedEstates,
  setUpDeskBrowser,
} from "../support/desk-browser.ts";
import { buildEstateSheetRows } from "../support/estates.ts";
import { buildTestArea, createTestCompany } from "../support/gencho.ts";
import { toCsvText } from "../support/workbooks.ts";

// Tests what the clerk prints or downloads: the approval sheet (決裁書), the draft notices, the adjustment sheets and
// the all-areas list.

const openDeskInBrowser = setUpDeskBrowser();
const extractPdfPageTexts = async (bytes) => (await extractText(bytes)).text.map((text) => text.replace(/\s/g, ""));

test("a one-page approval sheet comes before the draft notices, with the fingerprint that the desk shows", async () => {
  const company = await createCompanyWithEstates(3, { 1: { 国の支援: "対象" }, 3: { 原料: "CP(-1)×150" } });
  await company.run("import", company.file("a.csv", "検針月,支援単価\n2027-01,80"));
  const { fileBehind, text } = await openDeskInBrowser(company);
  const [sheet, next] = await extractPdfPageTexts(await fileBehind("決裁書と、お知らせの下書き（PDF）"));
  const fingerprints = [...(await text()).matchAll(/確認番号 (\w+)/g)].map(([, fingerprint]) => fingerprint);
  expect(fingerprints).toHaveLength(2);
  for (const expectedText of [
    /決裁審査起案/,
    /プロパン平均価格（円\/トン）2026年8月～10月115,360.*貿易統計（2026年11月27日公表/,
    /第1団地454\.66円.*要確認第2団地535\.66円.*6,156円.*承認待ち第3団地.*未計算/,
    /80円）が、これまでの最高額/,
    ...fingerprints,
  ])
    expect(sheet).toMatch(expectedText);
  expect(next).toMatch(/下書き.*第1団地/);
});

test("the approval sheet of 50 areas is still one page, with each area's change and its breakdown", async () => {
  const company = await createCompanyWithPublishedEstates(50);
  await company.run("import --today 2026-12-28", company.file("a.csv", "検針月,プロパン\n2027-02,120000"));
  const { desk, press, fileBehind } = await openDeskInBrowser(company);
  desk.clock.today = "2026-12-28";
  await press("今月の作業");
  const pages = await extractPdfPageTexts(await fileBehind("決裁書（PDF）"));
  // The adjustment goes from 33.66 to 44.00, so the bill goes from 1,300 + 533.66 × 10 to 1,300 + 544 × 10.
  expect(pages).toEqual([
    expect.stringMatching(
      /120,000115,360\+4,640手入力.*第50団地594\.00円\+10\.34円6,740円月10m³で\+104円（原料\+104）/,
    ),
  ]);
});

test("the clerk prints the adjustment sheets of all areas as one PDF, or that of one area", async () => {
  const company = createTestCompany({
    north: buildTestArea({ from: "2027-01" }),
    south: buildTestArea({ from: "2027-01" }, { name: "南地区" }),
  });
  await company.run("run");
  const { desk, page, press, fileBehind } = await openDeskInBrowser(company);
  const sheet = expect.stringMatching(/2027年1月検針分原料費調整額とガス料金表.*200\.00円219\.09円/);
  await press("印刷・ダウンロード");
  expect(await extractPdfPageTexts(await fileBehind("全区域の調整額表（PDF）"))).toEqual([sheet, sheet]);
  await page.goto(`${desk.origin}/areas/south/2027-01`);
  const pages = await extractPdfPageTexts(await fileBehind("掲示・配布用の調整額表（PDF）"));
  expect([pages, pages[0].includes("南地区")]).toEqual([[sheet], true]);
});

test("the CSV for the billing system is named after its month, and has prices with and without tax, the adjustment and the meter slip's line", async () => {
  const company = await createCompanyWithEstates(2, { 1: { 国の支援: "対象" }, 2: { 消費税: "税抜" } });
  await company.run("import", company.file("a.csv", "検針月,支援単価\n2027-01,8"));
  await company.run("approve --all --month 2027-01");
  const clerk = await openDeskInBrowser(company);
  await clerk.press("印刷・ダウンロード");
  const meterSlipLine = "1月検針分の原料費調整額 +33.66円/m3（税込） 値引き後 +25.66円/m3";
  await clerk.sees(meterSlipLine);
  const [header, subsidised, , beforeTax] = parse(await clerk.download("CSV（料金システム用）"), { bom: true });
  expect(clerk.savedAs).toBe("2027年1月検針分の料金一覧.csv");
  expect(header.slice(0, 14).join()).toBe(
    "検針月,区域ID,供給区域,プラン,料金表,使用量,基本料金,設備料金,調整単位料金（税込）,前月比,税抜の単位料金,備考,プランID,使用量の上限(m3)",
  );
  expect(subsidised.slice(14)).toEqual(["900.00", "", "", "", "33.66", "0", "8", "25.66", "", meterSlipLine]);
  expect([beforeTax[6], ...beforeTax.slice(14, 23)]).toEqual([
    "900.00",
    "990.00",
    "900.00",
    "",
    "",
    "33.66",
    "0",
    "0",
    "33.66",
    "30.60",
  ]);
  expect(iconv.decode(iconv.encode(meterSlipLine, "cp932"), "cp932")).toBe(meterSlipLine);

  await clerk.page.goto(`${clerk.desk.origin}/site/_all/2027-01/index.html`);
  await clerk.sees(/区域コード\s+区域名\s+契約種別.*990\.00円\s+（税抜900\.00円）/s);
  await clerk.download("Excel");
  expect(clerk.savedAs).toBe("2027年1月検針分の料金一覧.xlsx");
});

test("the approval sheet names a tariff change, and each month that one button approves has its own sheet", async () => {
  const company = await createCompanyWithEstates(2);
  await company.run(
    "areas import --from 2027-02",
    company.file("表", toCsvText(buildEstateSheetRows(2, { 2: { 標準家庭の使用量: 12 } }))),
  );
  await company.run("import --today 2026-12-28", company.file("a.csv", "検針月,プロパン\n2027-02,120000"));
  const { desk, press, sees, fileBehind } = await openDeskInBrowser(company);
  desk.clock.today = "2026-12-28";
  await press("今月の作業");
  await sees(/【この月から改定】.*2027年1月検針分の決裁書の確認番号.*4件を承認して掲載する/s);
  expect(await extractPdfPageTexts(await fileBehind("2027年2月検針分の決裁書"))).toEqual([
    expect.stringContaining("第2団地は、この月から改定します（標準家庭の使用量10m³→12m³）"),
  ]);
});

test("an area with quarterly price reviews is priced ahead, while the desk stays on the month of the other areas", async () => {
  const quarterly = { fuels: { lng: "1" }, basePrice: "100000", coefficient: "0.08", every: 3 };
  const company = createTestCompany({
    north: buildTestArea({ from: "2027-01" }),
    south: buildTestArea({ from: "2027-01", adjustment: quarterly }, { name: "南地区" }),
  });
  company.put("company.yaml", "name: 見本ガス\napproval: required\n");
  const { press, sees, fileBehind, download } = await openDeskInBrowser(company);
  await sees(/2027年1月検針分\s+原料価格/);
  expect(await extractPdfPageTexts(await fileBehind("決裁書（PDF）"))).toEqual([
    expect.stringMatching(/2027年1月検針分.*北地区219\.09円.*南地区：調整額は3か月ごとに見直します/),
  ]);
  await press("3件を承認して掲載する");
  await download("ホームページ掲載用ファイルを保存する");
  await download("控えを保存する");
  await sees(/2027年1月検針分の作業は終わっています/);
  await press("印刷・ダウンロード");
  await sees(/2026年12月検針分の検針票に載せる文.*北地区.*2027年1月検針分の検針票に載せる文.*南地区/s);
});

test("the approval sheet names a cap and a previous month that awaits correction, and keeps a large change on one line", async () => {
  const capped = { fuels: { lng: "1" }, basePrice: "100000", coefficient: "0.08", cap: "125000" };
  const company = createTestCompany({ north: buildTestArea({ from: "2027-01", adjustment: capped }) });
  await company.run("run");
  await company.run("import", company.file("a.csv", "検針月,LNG\n2027-01,122000\n2027-02,132000"));
  const file = join(company.root, "draft.pdf");
  await company.run("print --draft --month 2027-02", file);
  const [sheet] = (await extractText(new Uint8Array(readFileSync(file)))).text;
  expect(sheet).toContain("+10,220");
  expect(sheet.replace(/\s/g, "")).toMatch(
    /北地区：平均原料価格が上限（125,000円）を超えた.*1月検針分は、訂正の確認待ちです/,
  );
});
