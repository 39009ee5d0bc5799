import { read, utils } from "@e965/xlsx";
import { unzipSync } from "fflate";
import { expect, onTestFinished, test } from "vitest";
import { launchBrowser, violationsOn } from "../support/browser.ts";
import { openDesk } from "../support/desk.ts";
import { englishIn } from "../support/english.ts";
import { estateRows, png } from "../support/estates.ts";
import { retailer, unitPrices } from "../support/gencho.ts";
import { handsOn } from "../support/hands.ts";
import { standIn } from "../support/stand-in.ts";
import { flatYear } from "../support/statistics-files.ts";
import { book } from "../support/workbooks.ts";

test("a company's year, through the desk alone", { timeout: 300_000 }, async () => {
  const [shop, sources, browser] = [retailer({}), await standIn(), await launchBrowser()];
  const desk = await openDesk(shop, sources.env);
  onTestFinished(() => Promise.all([browser.close(), desk.close()]));
  const page = await (await browser.newContext()).newPage();
  const hands = handsOn(page);
  const { press, choose, text } = hands;
  /** Each page that she stops at is accessible, and sends her to no terminal. */
  const sees = async (words) => {
    expect(await text()).toMatch(words);
    expect([englishIn(await text()), (await text()).match(/gencho [a-z]+|--[a-z]+/g)]).toEqual([[], null]);
    expect(await violationsOn(page)).toEqual([]);
  };
  const priceOf = (id, month) => unitPrices(shop.json(`${id}/${month}/notice.json`))[0];
  const enter = async (label, value, button, month) => {
    await press("取り込み");
    await page
      .locator("form", { has: page.getByLabel(label) })
      .locator("select")
      .selectOption(month);
    await page.getByLabel(label).fill(value);
    await press(button);
  };

  // Setting up. The packaged statistics give propane 115,360 for January: 153 × 0.22 adds 33.66 yen.
  await page.goto(desk.url);
  await sees(/はじめの準備/);
  await page.getByLabel("会社名").fill("<i>見本ガス</i>");
  await page.getByLabel("会社のホームページ").fill("gas.example");
  await press("会社情報を保存する");
  await sees(/https:\/\/ で始まるアドレスを入力してください/);
  expect(await page.getByLabel("会社名").inputValue()).toBe("<i>見本ガス</i>");
  await page.getByLabel("会社のホームページ").fill("https://gas.example");
  await choose("ロゴ", "ロゴ.png", png());
  await press("会社情報を保存する");
  await choose(
    "保存した一覧表",
    "団地.xlsx",
    book({ 団地: estateRows(25, { 1: { 国の支援: "対象" }, 2: { A基本料金: "九百" } }) }),
  );
  await page.getByLabel("適用を始める検針月").selectOption("2027-01");
  await press("内容を確認する");
  await sees(/3行目の「A基本料金」の列が「九百」になっています/);
  await choose("保存した一覧表", "団地.xlsx", book({ 団地: estateRows(25, { 1: { 国の支援: "対象" } }) }));
  await press("内容を確認する");
  await sees(/追加25区域/);
  await press("この内容で反映する");
  await page.getByLabel("区域", { exact: true }).selectOption("102");
  await page.getByLabel("最初の料金表").fill("535.67");
  await press("照らし合わせる");
  await sees(/計算結果は535.66円で、一致しません/);
  await page.getByLabel("最初の料金表").fill("５３５．６６");
  await press("照らし合わせる");
  await sees(/一致しました.*24件を承認して掲載する.*要確認：国の支援額が未確認/s);

  // The first month. One estate waits for its subsidy, and is not swept up with the rest.
  await press("24件を承認して掲載する");
  expect([priceOf("102", "2027-01"), shop.has("101")]).toEqual(["535.66", false]);
  await press("取り込み");
  await choose(
    "ExcelかCSVのファイル",
    "<b>支援.csv",
    "使用月,支援単価\n2026年12月,0\n2027年1月,0\n2027年2月,0\n2027年3月,0\n2027年4月 見込み,5",
  );
  await press("ファイルの内容を確認する");
  await sees(/「<b>支援.csv」.*2026年12月使用分 ＝ 2027年1月検針分.*6行目.*予測・見込み/s);
  await press("この内容で取り込む");
  await press("第1団地");
  await sees(/下書き.*調整額の計算.*534\.66円/s);
  await press("1件を承認して掲載する");
  expect(shop.read("101/index.html")).toContain("&lt;i>見本ガス");

  // A routine month.
  desk.clock.today = "2026-12-25";
  const year = flatYear(...Array(11).fill(120_000));
  sources.release(2026, "2026-12-25", year);
  await page.goto(desk.origin);
  hands.clicks = 0;
  await press("貿易統計を取得する");
  await sees(/2027年2月検針分.*25件を承認して掲載する/s);
  await press("25件を承認して掲載する");
  await sees(/2027年2月検針分の掲載は済んでいます/);
  await press("ホームページ用のzipを作る");
  expect([hands.clicks, priceOf("102", "2027-02")]).toEqual([3, "502.00"]);
  await sees(/1回目のzipです/);
  expect(Object.keys(unzipSync(await hands.download("1回目のzip")))).toContain("_all/2027-02/prices.pdf");
  expect(String(await hands.download("控えを保存する"))).toContain('"pk":"COMPANY"');
  await press("今月の作業");
  await sees(/2027年2月検針分の作業は終わっています/);

  // A mistyped average is caught.
  desk.clock.today = "2027-01-29";
  await enter("プロパン（円/トン）", "1O1000", "平均価格を確認する", "2027-03");
  await sees(/数値だけを入力してください/);
  await enter("プロパン（円/トン）", "191,000", "平均価格を確認する", "2027-03");
  await sees(/\+91\.0%/);
  await press("この内容で取り込む");
  await sees(/要確認：原料価格の急な変動/);
  await press("25件をこのまま承認して掲載する");
  await sees(/チェックを入れてください/);
  expect(shop.has("102/2027-03")).toBe(false);
  await enter("プロパン（円/トン）", "110000", "平均価格を確認する", "2027-03");
  await sees(/191,000円から110,000円に置き換えます/);
  await press("この内容で取り込む");
  await press("25件を承認して掲載する");
  expect(priceOf("102", "2027-03")).toBe("524.00");

  // A late subsidy is a change, and a wrong average a correction.
  await enter("支援単価（円/m³）", "8", "支援額を確認する", "2027-03");
  await press("この内容で取り込む");
  await press("訂正の内容を確認する");
  await sees(/1件のお知らせを変更します.*523\.00円\s+515\.00円/s);
  await press("変更して掲載する");
  expect([priceOf("101", "2027-03"), shop.read("101/2027-03/index.html").includes("お詫び")]).toEqual([
    "515.00",
    false,
  ]);
  await enter("プロパン（円/トン）", "101000", "平均価格を確認する", "2027-03");
  await press("この内容で取り込む");
  await press("訂正の内容を確認する");
  await press("訂正して掲載する");
  await sees(/空欄にはできません/);
  await page.getByLabel("訂正の理由").fill("<script>平均価格の誤り");
  await press("訂正して掲載する");
  expect(shop.json("102/2027-03/notice.json")).toMatchObject({
    revision: 2,
    correction: { reason: "<script>平均価格の誤り" },
  });

  // A revision, by way of the sheet, with a remark.
  desk.clock.today = "2027-02-26";
  await press("料金表");
  await page.getByLabel("載せる月").selectOption("2027-04");
  await page.getByLabel("一言", { exact: true }).fill("4月から料金を改定しました。");
  await press("一言を保存する");
  await sees(/一言を保存しました/);
  const rows = utils.sheet_to_json(read(await hands.download("今の料金表をダウンロード")).Sheets.区域一覧, {
    header: 1,
  });
  for (const title of ["A基準単位料金", "B基準単位料金"]) rows[2][rows[0].indexOf(title)] += 10;
  await choose("保存した一覧表", "改定.xlsx", book({ 区域一覧: rows }));
  await press("内容を確認する");
  await sees(/変更1区域・変更なし24区域.*2027年4月検針分から.*（\+100円）.*502\.00円\s+512\.00円/s);
  await press("この内容で反映する");

  // A withdrawal, and the month after both.
  await press("第25団地");
  await press("過去の分も含めて、掲載を取りやめる");
  await sees(/過去の月の「全区域の料金一覧」からも行が消えます.*3か月分/s);
  await page.getByLabel("終了する理由").fill("供給終了");
  await press("掲載を終了する");
  expect(shop.json("125/latest.json").withdrawn).toBeUndefined();
  await page.getByLabel("過去のお知らせも").check();
  await press("掲載を終了する");
  await sees(/掲載を再開する/);
  await enter("プロパン（円/トン）", "102000", "平均価格を確認する", "2027-04");
  await press("この内容で取り込む");
  await press("24件を承認して掲載する");
  expect([priceOf("102", "2027-04"), shop.json("125/latest.json").withdrawn]).toEqual(["516.40", true]);
  expect(shop.read("102/2027-04/index.html")).toMatch(/4月から料金を改定しました.*新旧対照表/s);
  await press("履歴");
  await sees(/料金課\s+承認.*掲載終了\s+第25団地.*供給終了.*訂正・変更.*<script>平均価格の誤り.*<b>支援\.csv/s);
});
