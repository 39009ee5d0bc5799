import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import {
  createCompanyWithEstates,
  createCompanyWithPublishedEstates,
  setUpDeskBrowser,
} from "../support/desk-browser.ts";
import { buildEstateSheetRows, createPngImage } from "../support/estates.ts";
import { writeFileWithFolders } from "../support/folders.ts";
import { createNamedCompany, createTestCompany } from "../support/gencho.ts";
import { toCsvText } from "../support/workbooks.ts";

// Tests that the desk never acts on data that the clerk has not seen, and never reports more than really happened.

const openDeskInBrowser = setUpDeskBrowser();
const REQUIRE_APPROVAL_LABEL = "毎月、承認してから掲載する（おすすめ）";

test("a tab that was opened before approval was required does not undo that setting, and keeps what the clerk typed", async () => {
  const company = createTestCompany();
  company.put("company.yaml", "name: 見本ガス\n");
  const first = await openDeskInBrowser(company);
  const second = await first.newTab();
  for (const tab of [first, second]) await tab.press("料金表");
  await first.field(REQUIRE_APPROVAL_LABEL).check();
  await first.field("会社名").fill("新見本ガス");
  await first.field("お問い合わせ先").fill("総務課");
  await first.press("会社情報を保存する");
  await second.field("お問い合わせ先").fill("料金課");
  await second.choose("ロゴ", "印.png", createPngImage());
  await second.press("会社情報を保存する");
  await second.sees(/まだ何も変更していません.*この画面を開いた後に「総務課」に変更されています/s);
  const readCompanyYaml = () => readFileSync(join(company.tariffs, "company.yaml"), "utf8");
  expect(readCompanyYaml()).not.toContain("料金課");
  await second.field("お問い合わせ先を上書きします").check();
  await second.press("この内容で保存する");
  for (const line of ["logo: ", "name: 新見本ガス", "contact: 料金課", "approval: required"])
    expect(readCompanyYaml()).toContain(line);
});

test("prices that changed after the page was rendered are not published unseen", async () => {
  const company = createNamedCompany();
  const { press, sees } = await openDeskInBrowser(company);
  await company.run("import", company.file("a.csv", "検針月,LNG\n2027-01,120000"));
  await press("計算して掲載する");
  await sees(/内容が変わったか.*217\.60円/s);
  expect(company.has("north")).toBe(false);
});

test("confirming a preview does not overwrite a figure or a tariff that the preview did not show", async () => {
  const company = await createCompanyWithPublishedEstates(1);
  const { press, choose, sees, typeAverage } = await openDeskInBrowser(company);
  await typeAverage("2027-01", "116000");
  await company.run("import", company.file("a.csv", "検針月,プロパン\n2027-01,117000"));
  await press("この内容で取り込む");
  await sees(/内容が変わったか.*117,000円から116,000円に置き換えます/s);

  const buildAreaSheet = (usage) => toCsvText(buildEstateSheetRows(1, { 1: { 標準家庭の使用量: usage } }));
  await press("料金表");
  await choose("保存した一覧表", "改定.csv", buildAreaSheet(11));
  await press("内容を確認する");
  await company.run("areas import --from 2027-02", company.file("表", buildAreaSheet(12)));
  await press("この内容で反映する");
  await sees(/内容が変わったか.*12m³\s+11m³/s);
});

test.each([
  ["one area's page", "102/index.html/x"],
  ["the all-areas list", "_all"],
  ["the style sheet", "style.css/x"],
])("where %s cannot be written, the desk says what was recorded, and not that it was published", async (_, path) => {
  const company = await createCompanyWithEstates(2);
  const { press, sees, text } = await openDeskInBrowser(company);
  writeFileWithFolders(join(company.site, path), "in the way");
  await press("2件を承認して掲載する");
  await sees(/2件を承認しました。.*サイトを更新できていません.*サイトに反映できていない内容があります/s);
  expect(await text()).not.toMatch(/掲載しました|終わっています/);
  rmSync(join(company.site, path.split("/")[0]), { recursive: true });
  await press("計算して掲載する");
  await sees(/サイトは最新の状態です.*ホームページ掲載用ファイルを保存する/s);
  expect(company.price("102", "2027-01")).toBe("535.66");
});

test("a correction that did not reach the site is still the next thing to do", async () => {
  const company = await createCompanyWithPublishedEstates(1);
  await company.run("import", company.file("a.csv", "検針月,プロパン\n2027-01,116000"));
  writeFileWithFolders(join(company.site, "101/2027-01/.notice.pdf.draft/x"), "in the way");
  expect(await company.run("correct 101 --month 2027-01 --reason 誤り")).toMatchObject({ code: 1 });
  const { press, sees, text } = await openDeskInBrowser(company);
  await sees(/掲載\s+まだ.*サイトに反映できていない内容があります.*サイトに未反映/s);
  await press("印刷・ダウンロード");
  await sees(/料金一覧が古いおそれがある/);
  expect(await text()).not.toContain("CSV（料金システム用）");
  await press("今月の作業");
  await press("計算して掲載する");
  await sees(/第1団地：/);
});

test("a failed fetch says what to do, and shows no URL", async () => {
  const { press, sees, text } = await openDeskInBrowser(await createCompanyWithPublishedEstates(1));
  await press("取り込み");
  await press("貿易統計を取得する");
  await sees(/e-Statに接続できません。インターネットにつながっていることを確かめ/);
  expect(await text()).not.toMatch(/http|原因不明|port/);
  await press("ダウンロードの手順を見る");
  await sees(/統計品別表.*統計の公表日/s);
});

test("an area that is missing a figure for the month is named, while the others wait for approval", async () => {
  const company = await createCompanyWithPublishedEstates(2, { 1: { 原料: "LNG" } });
  await company.run("import", company.file("平均.csv", "検針月,プロパン\n2027-02,118000"));
  const { sees } = await openDeskInBrowser(company);
  await sees(/1／2区域.*準備待ち.*2027年2月検針分の計算に必要な貿易統計（LNGの/s);
});

test("a price rise that is postponed by a month is not shown as a price cut", async () => {
  const company = await createCompanyWithPublishedEstates(1);
  const sheetWithPriceRise = toCsvText(buildEstateSheetRows(1, { 1: { A基本料金: 955, B基本料金: 1355 } }));
  await company.run("areas import --from 2027-03", company.file("改定.csv", sheetWithPriceRise));
  const { page, press, choose, sees } = await openDeskInBrowser(company);
  await press("料金表");
  await choose("保存した一覧表", "改定.csv", sheetWithPriceRise);
  await page.getByLabel("適用を始める検針月").selectOption("2027-04");
  await press("内容を確認する");
  await sees(/別の月からの改定として登録されています/);
  await press("適用を始める月を変更する");
  await sees(/適用を始める月を、2027年4月検針分に変更します/);
  expect(await page.locator("summary").allInnerTexts()).toEqual([
    "変更：第1団地（101）\n料金が変わる月：2027年3月検針分",
  ]);
});
