import { read, utils } from "@e965/xlsx";
import { unzipSync } from "fflate";
import { expect, test } from "vitest";
import {
  createCompanyWithEstates,
  createCompanyWithPublishedEstates,
  setUpDeskBrowser,
} from "../support/desk-browser.ts";
import { startMockEstatForTest } from "../support/estat-for-test.ts";
import { buildEstateSheetRows, createPngImage } from "../support/estates.ts";
import { createTestCompany } from "../support/gencho.ts";
import { buildYearFromLngPrices } from "../support/statistics-files.ts";
import { buildTestWorkbook } from "../support/workbooks.ts";

// Goes through the tasks of a clerk's year in a browser: set-up, routine months, subsidies, corrections, tariff changes
// and withdrawals.

const openDeskInBrowser = setUpDeskBrowser();
const FIRST_ESTATE_SUBSIDISED = { 1: { 国の支援: "対象" } };

test("a company is set up, and each mistake is shown where it was made", async () => {
  const company = createTestCompany({});
  const { page, press, choose, sees, field } = await openDeskInBrowser(company);
  await sees(/はじめの準備/);
  await field("会社名").fill("<i>見本ガス</i>");
  await field("会社のホームページ").fill("gas.example");
  await press("会社情報を保存する");
  await sees(/https:\/\/ で始まるアドレスを入力してください/);
  expect(await field("会社名").inputValue()).toBe("<i>見本ガス</i>");
  await field("会社のホームページ").fill("https://gas.example");
  await choose("ロゴ", "ロゴ.png", createPngImage());
  await press("会社情報を保存する");
  await choose(
    "保存した一覧表",
    "団地.xlsx",
    buildTestWorkbook({ 団地: buildEstateSheetRows(3, { 2: { A基本料金: "九百" } }) }),
  );
  await page.getByLabel("適用を始める検針月").selectOption("2027-01");
  await press("内容を確認する");
  await sees(/3行目の「A基本料金」の列が「九百」になっています/);
  await choose("保存した一覧表", "団地.xlsx", buildTestWorkbook({ 団地: buildEstateSheetRows(3) }));
  await press("内容を確認する");
  await sees(/追加3区域/);
  await press("この内容で反映する");
  await choose("単位料金の表", "1月.csv", "2027年1月検針分\n団地名,A単位料金\n第2団地,５３５．６６");
  await press("照らし合わせる");
  await sees(/1件照らし合わせました。すべて一致しました/);
  await press("今月の作業");
  await press("3件を承認して掲載する");
  expect(company.read("101/index.html")).toContain("&lt;i>見本ガス");
});

test("an estate that waits for its subsidy is not approved with the others, and does not delay their site bundle", async () => {
  const company = await createCompanyWithEstates(3, FIRST_ESTATE_SUBSIDISED);
  const { press, choose, sees } = await openDeskInBrowser(company);
  await sees(/保留（国の支援額が未確認）.*2件を承認して掲載する/s);
  await press("2件を承認して掲載する");
  expect([company.price("102", "2027-01"), company.has("101")]).toEqual(["535.66", false]);
  await sees(/ほかに残っていること\s+ホームページ掲載用ファイルを保存する\s+控えを保存する/);
  await press("取り込み");
  await choose("ExcelかCSVのファイル", "<b>支援.csv", "使用月,支援単価\n2026年12月,0\n2027年4月 見込み,5");
  await press("ファイルの内容を確認する");
  await sees(/「<b>支援.csv」.*2026年12月使用分 ＝ 2027年1月検針分.*3行目.*予測・見込み/s);
  await press("この内容で取り込む");
  await press("第1団地");
  await sees(/承認待ち.*下書き.*調整額の計算.*534\.66円/s);
  await press("1件を承認して掲載する");
  await press("履歴");
  await sees(/料金課\s+承認.*<b>支援\.csv/s);
});

test("a routine month takes four clicks, and is not done until the site bundle and the backup are saved", async () => {
  const company = await createCompanyWithPublishedEstates(3);
  const estat = await startMockEstatForTest();
  estat.release(2026, "2026-12-25", buildYearFromLngPrices(...Array(11).fill(120_000)));
  const clerk = await openDeskInBrowser(company, estat.env);
  clerk.desk.clock.today = "2026-12-25";
  await clerk.download("ホームページ掲載用ファイルを保存する");
  clerk.clicks = 0;
  await clerk.press("貿易統計を取得する");
  await clerk.sees(/承認待ち：第1団地.*第3団地（103）の2027年2月検針分.*単位料金（料金表A）/s);
  await clerk.press("3件を承認して掲載する");
  await clerk.sees(/掲載用ファイル\s+まだ\s+控え\s+まだ.*ホームページは、まだ新しい内容になっていません/s);
  const zip = await clerk.download("ホームページ掲載用ファイルを保存する");
  await clerk.sees(/2回目のホームページ掲載用ファイルです.*最後に、控えを保存してください/s);
  const backup = await clerk.download("控えを保存する");
  await clerk.sees(/2027年2月検針分の作業は終わっています/);
  expect([clerk.clicks, company.price("102", "2027-02")]).toEqual([4, "502.00"]);
  expect(Object.keys(unzipSync(zip))).toContain("_all/2027-02/prices.pdf");
  expect(String(backup)).toContain('"pk":"COMPANY"');
});

test("a mistyped average is caught", async () => {
  const company = await createCompanyWithPublishedEstates(2);
  const { desk, press, sees, typeAverage } = await openDeskInBrowser(company);
  desk.clock.today = "2026-12-28";
  await typeAverage("2027-02", "1O1000");
  await sees(/プロパン（円\/トン）：「1O1000」は、読み取れません/);
  await typeAverage("2027-02", "191,000");
  await sees(/2027年2月検針分（2026年9月～11月の平均）.*\+65\.6%/s);
  await press("この内容で取り込む");
  await sees(/保留（原料価格の急な変動）/);
  await press("2件をこのまま承認して掲載する");
  await sees(/チェックを入れてください/);
  expect(company.has("102/2027-02")).toBe(false);
  await typeAverage("2027-02", "110000");
  await sees(/191,000円から110,000円に置き換えます/);
  await press("この内容で取り込む");
  await press("2件を承認して掲載する");
  expect(company.price("102", "2027-02")).toBe("524.00");
});

test("a late subsidy is typed for several months at once, and is a change with no apology", async () => {
  const company = await createCompanyWithPublishedEstates(2, FIRST_ESTATE_SUBSIDISED);
  const { press, sees, field } = await openDeskInBrowser(company);
  await press("取り込み");
  for (const [index, amount] of ["8", "８", "0"].entries())
    await field(`${index + 1}つ目の支援単価（円/m³）`).fill(amount);
  await field("対象の月（3つ目）").selectOption("2027-02");
  await press("支援額を確認する");
  await sees(/同じ月が2回選ばれています/);
  await field("対象の月（3つ目）").selectOption("2027-03");
  await press("支援額を確認する");
  await sees(/3件の値.*2027年1月検針分.*8.*2027年2月検針分.*8.*2027年3月検針分.*0/s);
  await press("この内容で取り込む");
  await press("訂正の内容を確認する");
  await sees(/1件のお知らせを変更します.*534\.66円\s+526\.66円/s);
  await press("変更して掲載する");
  expect([company.price("101", "2027-01"), company.read("101/2027-01/index.html").includes("お詫び")]).toEqual([
    "526.66",
    false,
  ]);
});

test("a wrong average is corrected with a reason, and the desk asks for a new site bundle", async () => {
  const company = await createCompanyWithPublishedEstates(2);
  await company.run("bundle", `${company.root}/site.zip`);
  const { press, sees, field, typeAverage } = await openDeskInBrowser(company);
  await typeAverage("2027-01", "116000");
  await field("掲載済みの月の値で、間違いありません。").check();
  await press("この内容で取り込む");
  await press("訂正の内容を確認する");
  await press("訂正して掲載する");
  await sees(/訂正の理由：空欄になっています/);
  await field("訂正の理由").fill("<script>平均価格の誤り");
  await press("訂正して掲載する");
  await sees(/新しい版に差し替えました.*ホームページ掲載用ファイルを保存する/s);
  expect(company.json("102/2027-01/notice.json")).toMatchObject({
    revision: 2,
    correction: { reason: "<script>平均価格の誤り" },
  });
  await press("履歴");
  await sees(/訂正・変更.*<script>平均価格の誤り/s);
});

test("a tariff change is entered through the area sheet, and published with a remark", async () => {
  const company = await createCompanyWithPublishedEstates(3);
  const { desk, press, choose, download, sees, field, typeAverage } = await openDeskInBrowser(company);
  desk.clock.today = "2026-12-28";
  await press("料金表");
  await field("一言").fill("2月から料金を改定しました。");
  await press("一言を保存する");
  await sees(/2027年2月検針分の一言を保存しました/);
  const rows = utils.sheet_to_json(read(await download("今の料金表をダウンロード")).Sheets.区域一覧, { header: 1 });
  for (const title of ["A基準単位料金", "B基準単位料金"]) rows[2][rows[0].indexOf(title)] += 10;
  await choose("保存した一覧表", "改定.xlsx", buildTestWorkbook({ 区域一覧: rows }));
  await press("内容を確認する");
  await sees(/変更1区域・変更なし2区域.*2027年2月検針分から.*（\+100円）.*502\.00円\s+512\.00円/s);
  await press("この内容で反映する");
  await typeAverage("2027-02", "110000");
  await press("この内容で取り込む");
  await press("3件を承認して掲載する");
  expect(company.price("102", "2027-02")).toBe("534.00");
  expect(company.read("102/2027-02/index.html")).toMatch(/2月から料金を改定しました.*新旧対照表/s);
});

test("an area is withdrawn only once the clerk has confirmed that its past notices go too", async () => {
  const company = await createCompanyWithPublishedEstates(2);
  const { page, press, sees, field } = await openDeskInBrowser(company);
  await press("第2団地");
  await press("過去の分も含めて、掲載を終了する");
  await sees(/過去の月の「全区域の料金一覧」からも行が消えます.*1か月分/s);
  await field("終了する理由").fill("誤って掲載");
  await press("掲載を終了する");
  expect(company.json("102/latest.json").withdrawn).toBeUndefined();
  await page.getByLabel("過去のお知らせも").check();
  await press("掲載を終了する");
  await sees(/掲載を終了しました.*掲載を再開する/s);
  expect(company.json("102/latest.json").withdrawn).toBe(true);
  await press("履歴");
  await sees(/掲載終了\s+第2団地.*誤って掲載/s);
});

test("the name of whoever is working is still there when the desk is started again", async () => {
  const company = await createCompanyWithEstates(1);
  const first = await openDeskInBrowser(company);
  await first.field("担当者").last().fill("担当B");
  await first.press("1件を承認して掲載する");
  const second = await openDeskInBrowser(company);
  await second.press("料金表");
  expect(await second.field("担当者").first().inputValue()).toBe("担当B");
});

test("areas are listed in the same order everywhere, whatever their codes and their rows in the area sheet", async () => {
  const names = { 1: { 団地名: "第10団地" }, 2: { 団地名: "第9団地" }, 3: { 団地名: "あおば団地" } };
  const company = await createCompanyWithPublishedEstates(3, names);
  await company.run("import", company.file("a.csv", "検針月,プロパン\n2027-01,116000"));
  const { press, choose, text } = await openDeskInBrowser(company);
  const listAreaNamesInOrder = (pageText) => [...new Set(pageText.match(/あおば団地|第\d+団地/g))];
  const orders = [
    listAreaNamesInOrder(company.read("index.html")),
    listAreaNamesInOrder(company.read("_all/2027-01/prices.csv")),
    listAreaNamesInOrder(await text()),
  ];
  for (const name of ["訂正の内容を確認する", "試算", "印刷・ダウンロード", "履歴", "料金表"]) {
    await press(name);
    orders.push(listAreaNamesInOrder(await text()));
  }
  await choose(
    "保存した一覧表",
    "改定.xlsx",
    buildTestWorkbook({ 表: buildEstateSheetRows(3, names).map((row, at) => row.with(7, at ? 12 : row[7])) }),
  );
  await press("内容を確認する");
  orders.push(listAreaNamesInOrder(await text()));
  expect(orders).toEqual(Array(9).fill(["あおば団地", "第9団地", "第10団地"]));
});
