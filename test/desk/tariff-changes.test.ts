import { read, utils, write } from "@e965/xlsx";
import { expect, test } from "vitest";
import { createCompanyWithPublishedEstates, setUpDeskBrowser } from "../support/desk-browser.ts";

// Plays the changes of a tariff in a browser, from the desk's first page to the corrected notices. January 2027 is
// published, with an adjustment of 33.66 yen per m³.

const openDeskInBrowser = setUpDeskBrowser();

/** Overwrites one cell of a downloaded area sheet, as a clerk would in Excel. */
function editAreaSheet(bytes, areaId, heading, value) {
  const workbook = read(bytes);
  const sheet = workbook.Sheets[workbook.SheetNames[0]];
  const rows = utils.sheet_to_json(sheet, { header: 1 });
  const origin = { r: rows.findIndex(([id]) => id === areaId), c: rows[0].indexOf(heading) };
  utils.sheet_add_aoa(sheet, [[value]], { origin });
  return write(workbook, { type: "buffer", bookType: "xlsx" });
}

async function createCompanyWithTwoPublishedMonths() {
  const company = await createCompanyWithPublishedEstates(2);
  await company.run("import --today 2026-12-28", company.file("2月.csv", "検針月,プロパン\n2027-02,115360"));
  await company.run("approve --all --month 2027-02 --today 2026-12-28");
  return company;
}

const readFirstTier = (company, path) => {
  const { revision, plans } = company.json(`${path}/notice.json`);
  return `${revision} ${plans[0].tiers[0].basicCharge} ${plans[0].tiers[0].unitPrice}`;
};

test("a forgotten tariff change is entered, and only its own month of its own area is corrected", async () => {
  const company = await createCompanyWithTwoPublishedMonths();
  const { desk, page, press, choose, sees, field, fileBehind } = await openDeskInBrowser(company);
  desk.clock.today = "2026-12-28";
  await press("料金表");
  await sees(/何がありましたか/);
  await choose("保存した一覧表", "改定.csv", "区域コード,A基本料金\n101,950");
  await field("適用を始める検針月").selectOption("2027-02");
  await press("内容を確認する");
  await sees(/2027年2月検針分まで掲載済み.*「改定を入れ忘れていた」から進み/s);

  await press("改定を入れ忘れていた");
  await field("改定後の料金になる最初の検針月").selectOption("2027-02");
  await press("この月で進む");
  await sees(/2027年2月検針分からの改定/);
  const sheet = await fileBehind("この期間の料金表をダウンロード");
  await choose("改定後の一覧表", "改定.xlsx", editAreaSheet(sheet, "101", "A基本料金", 910));
  await press("内容を確認する");
  await sees(/変更1区域・変更なし1区域.*それより前の月の料金は、変わりません.*料金が変わる月：2027年2月検針分以降/s);
  await press("この内容で反映する");
  await sees(/1件のお知らせを訂正します/);
  await field("訂正の理由").fill("改定の反映が漏れていたため");
  await press("訂正して掲載する");

  expect(["101/2027-01", "101/2027-02", "102/2027-02"].map((path) => readFirstTier(company, path))).toEqual([
    "1 900.00 534.66",
    "2 910.00 534.66",
    "1 900.00 535.66",
  ]);
  await page.goto(`${desk.origin}/site/101/2027-02/`);
  expect(await page.locator("main").innerText()).toMatch(
    /改定の反映が漏れていたため.*新旧対照表.*900\.00円\s+910\.00円/s,
  );
});

test("a change of tax is entered once, with one figure typed from the terms, and every area's notice is corrected", async () => {
  const company = await createCompanyWithTwoPublishedMonths();
  const { desk, page, press, choose, sees, field, fileBehind } = await openDeskInBrowser(company);
  desk.clock.today = "2026-12-28";
  await press("料金表");
  await press("消費税率が変わる");
  await field("新しい消費税率（%）").fill("十二");
  await field("税率が変わる月").selectOption("2027-01");
  await press("内容を確認する");
  await sees(/12 のように、新しい税率を入力してください/);
  await field("新しい消費税率（%）").fill("１２％");
  await press("内容を確認する");
  await sees(/変更2区域.*2027年2月検針分から、消費税率を12%にします.*900\.00円\s+916\.36円/s);

  const proposal = await fileBehind("換算した金額の表をダウンロード");
  await choose("約款の金額に直した一覧表", "約款.xlsx", editAreaSheet(proposal, "102", "A基本料金", 916));
  await press("この表の金額で確認する");
  await press("この内容で反映する");
  await sees(/2件のお知らせを訂正します/);
  await field("訂正の理由").fill("消費税率の変更のため");
  await press("訂正して掲載する");

  // 501 and 502 × 1.12 ÷ 1.1 are 510.11 and 511.13, and the adjustment is 30.6 × 1.12 = 34.27.
  expect(["101/2027-01", "101/2027-02", "102/2027-02"].map((path) => readFirstTier(company, path))).toEqual([
    "1 900.00 534.66",
    "2 916.36 544.38",
    "2 916.00 545.40",
  ]);
  await page.goto(`${desk.origin}/site/102/2027-02/`);
  expect(await page.locator("main").innerText()).toMatch(/新旧対照表.*消費税率\s+10%\s+12%/s);
});

test("a trial area is removed, and the history brings it back", async () => {
  const company = await createCompanyWithPublishedEstates(1);
  await company.run("areas import --from 2027-04 --like 101", company.file("表", "区域コード,区域名\n900,試し団地"));
  const { page, press, sees } = await openDeskInBrowser(company);
  await press("料金表");
  await press("区域を間違えて登録した");
  await press("試し団地（900）");
  await page.getByLabel("この区域が削除されることを確かめました").check();
  await press("この区域を削除する");
  await sees(/試し団地（900）を削除しました/);
  await press("履歴");
  await press("この変更の前に戻す");
  await press("この内容に戻す");
  expect((await company.run("status")).json.areas.map(({ area }) => area)).toEqual(["101", "900"]);
});
