import { read, utils } from "@e965/xlsx";
import { unzipSync } from "fflate";
import { expect, test } from "vitest";
import { estates, inABrowser, publishedEstates } from "../support/clerk.ts";
import { estateRows, png } from "../support/estates.ts";
import { retailer } from "../support/gencho.ts";
import { standIn } from "../support/stand-in.ts";
import { flatYear } from "../support/statistics-files.ts";
import { book } from "../support/workbooks.ts";

const atTheDeskOf = inABrowser();
const SUBSIDISED = { 1: { 国の支援: "対象" } };

test("a company is set up, and each slip is shown where it was made", async () => {
  const shop = retailer({});
  const { page, press, choose, sees, field } = await atTheDeskOf(shop);
  await sees(/はじめの準備/);
  await field("会社名").fill("<i>見本ガス</i>");
  await field("会社のホームページ").fill("gas.example");
  await press("会社情報を保存する");
  await sees(/https:\/\/ で始まるアドレスを入力してください/);
  expect(await field("会社名").inputValue()).toBe("<i>見本ガス</i>");
  await field("会社のホームページ").fill("https://gas.example");
  await choose("ロゴ", "ロゴ.png", png());
  await press("会社情報を保存する");
  await choose("保存した一覧表", "団地.xlsx", book({ 団地: estateRows(3, { 2: { A基本料金: "九百" } }) }));
  await page.getByLabel("適用を始める検針月").selectOption("2027-01");
  await press("内容を確認する");
  await sees(/3行目の「A基本料金」の列が「九百」になっています/);
  await choose("保存した一覧表", "団地.xlsx", book({ 団地: estateRows(3) }));
  await press("内容を確認する");
  await sees(/追加3区域/);
  await press("この内容で反映する");
  await choose("単位料金の表", "1月.csv", "2027年1月検針分\n団地名,A単位料金\n第2団地,５３５．６６");
  await press("照らし合わせる");
  await sees(/1件照らし合わせました。すべて一致しました/);
  await press("今月の作業");
  await press("3件を承認して掲載する");
  expect(shop.read("101/index.html")).toContain("&lt;i>見本ガス");
});

test("an estate that waits for its subsidy is not swept up with the rest, nor keeps back their zip", async () => {
  const shop = await estates(3, SUBSIDISED);
  const { press, choose, sees } = await atTheDeskOf(shop);
  await sees(/2件を承認して掲載する.*要確認：国の支援額が未確認/s);
  await press("2件を承認して掲載する");
  expect([shop.price("102", "2027-01"), shop.has("101")]).toEqual(["535.66", false]);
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

test("a routine month takes four clicks, and is not done before the zip and the backup", async () => {
  const shop = await publishedEstates(3);
  const sources = await standIn();
  sources.release(2026, "2026-12-25", flatYear(...Array(11).fill(120_000)));
  const clerk = await atTheDeskOf(shop, sources.env);
  clerk.desk.clock.today = "2026-12-25";
  await clerk.download("ホームページ掲載用ファイルを保存する");
  clerk.clicks = 0;
  await clerk.press("貿易統計を取得する");
  await clerk.sees(/3件が、承認待ちです.*2027年2月検針分.*単位料金（料金表A）/s);
  await clerk.press("3件を承認して掲載する");
  await clerk.sees(/掲載用ファイル\s+まだ\s+控え\s+まだ.*ホームページは、まだ新しい内容になっていません/s);
  const zip = await clerk.download("ホームページ掲載用ファイルを保存する");
  await clerk.sees(/2回目のホームページ掲載用ファイルです.*最後に、控えを保存してください/s);
  const backup = await clerk.download("控えを保存する");
  await clerk.sees(/2027年2月検針分の作業は終わっています/);
  expect([clerk.clicks, shop.price("102", "2027-02")]).toEqual([4, "502.00"]);
  expect(Object.keys(unzipSync(zip))).toContain("_all/2027-02/prices.pdf");
  expect(String(backup)).toContain('"pk":"COMPANY"');
});

test("a mistyped average is caught", async () => {
  const shop = await publishedEstates(2);
  const { desk, press, sees, typeAverage } = await atTheDeskOf(shop);
  desk.clock.today = "2026-12-28";
  await typeAverage("2027-02", "1O1000");
  await sees(/数値だけを入力してください/);
  await typeAverage("2027-02", "191,000");
  await sees(/2027年2月検針分（2026年9月～11月の平均）.*\+65\.6%/s);
  await press("この内容で取り込む");
  await sees(/要確認：原料価格の急な変動/);
  await press("2件をこのまま承認して掲載する");
  await sees(/チェックを入れてください/);
  expect(shop.has("102/2027-02")).toBe(false);
  await typeAverage("2027-02", "110000");
  await sees(/191,000円から110,000円に置き換えます/);
  await press("この内容で取り込む");
  await press("2件を承認して掲載する");
  expect(shop.price("102", "2027-02")).toBe("524.00");
});

test("a late subsidy is typed for several months at once, and is a change with no apology", async () => {
  const shop = await publishedEstates(2, SUBSIDISED);
  const { press, sees, field } = await atTheDeskOf(shop);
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
  expect([shop.price("101", "2027-01"), shop.read("101/2027-01/index.html").includes("お詫び")]).toEqual([
    "526.66",
    false,
  ]);
});

test("a wrong average is corrected with a reason, and the zip is asked for again", async () => {
  const shop = await publishedEstates(2);
  await shop.run("bundle", `${shop.root}/site.zip`);
  const { press, sees, field, typeAverage } = await atTheDeskOf(shop);
  await typeAverage("2027-01", "116000");
  await press("この内容で取り込む");
  await press("訂正の内容を確認する");
  await press("訂正して掲載する");
  await sees(/空欄にはできません/);
  await field("訂正の理由").fill("<script>平均価格の誤り");
  await press("訂正して掲載する");
  await sees(/新しい版に差し替えました.*ホームページ掲載用ファイルを保存する/s);
  expect(shop.json("102/2027-01/notice.json")).toMatchObject({
    revision: 2,
    correction: { reason: "<script>平均価格の誤り" },
  });
  await press("履歴");
  await sees(/訂正・変更.*<script>平均価格の誤り/s);
});

test("a revision comes by way of the sheet, with a remark", async () => {
  const shop = await publishedEstates(3);
  const { desk, press, choose, download, sees, field, typeAverage } = await atTheDeskOf(shop);
  desk.clock.today = "2026-12-28";
  await press("料金表");
  await field("一言").fill("2月から料金を改定しました。");
  await press("一言を保存する");
  await sees(/2027年2月検針分の一言を保存しました/);
  const rows = utils.sheet_to_json(read(await download("今の料金表をダウンロード")).Sheets.区域一覧, { header: 1 });
  for (const title of ["A基準単位料金", "B基準単位料金"]) rows[2][rows[0].indexOf(title)] += 10;
  await choose("保存した一覧表", "改定.xlsx", book({ 区域一覧: rows }));
  await press("内容を確認する");
  await sees(/変更1区域・変更なし2区域.*2027年2月検針分から.*（\+100円）.*502\.00円\s+512\.00円/s);
  await press("この内容で反映する");
  await typeAverage("2027-02", "110000");
  await press("この内容で取り込む");
  await press("3件を承認して掲載する");
  expect(shop.price("102", "2027-02")).toBe("534.00");
  expect(shop.read("102/2027-02/index.html")).toMatch(/2月から料金を改定しました.*新旧対照表/s);
});

test("an area is withdrawn only once she has seen what goes with it", async () => {
  const shop = await publishedEstates(2);
  const { page, press, sees, field } = await atTheDeskOf(shop);
  await press("第2団地");
  await press("過去の分も含めて、掲載を終了する");
  await sees(/過去の月の「全区域の料金一覧」からも行が消えます.*1か月分/s);
  await field("終了する理由").fill("誤って掲載");
  await press("掲載を終了する");
  expect(shop.json("102/latest.json").withdrawn).toBeUndefined();
  await page.getByLabel("過去のお知らせも").check();
  await press("掲載を終了する");
  await sees(/掲載を終了しました.*掲載を再開する/s);
  expect(shop.json("102/latest.json").withdrawn).toBe(true);
  await press("履歴");
  await sees(/掲載終了\s+第2団地.*誤って掲載/s);
});

test("the name of whoever is working is still there when the desk is started again", async () => {
  const shop = await estates(1);
  const first = await atTheDeskOf(shop);
  await first.field("担当者").last().fill("担当B");
  await first.press("1件を承認して掲載する");
  const second = await atTheDeskOf(shop);
  await second.press("料金表");
  expect(await second.field("担当者").first().inputValue()).toBe("担当B");
});

test("areas keep one order, whatever their codes and the sheet's rows", async () => {
  const names = { 1: { 団地名: "第10団地" }, 2: { 団地名: "第9団地" }, 3: { 団地名: "あおば団地" } };
  const shop = await publishedEstates(3, names);
  await shop.run("import", shop.file("a.csv", "検針月,プロパン\n2027-01,116000"));
  const { press, choose, text } = await atTheDeskOf(shop);
  const orderIn = (words) => [...new Set(words.match(/あおば団地|第\d+団地/g))];
  const orders = [
    orderIn(shop.read("index.html")),
    orderIn(shop.read("_all/2027-01/prices.csv")),
    orderIn(await text()),
  ];
  for (const name of ["訂正の内容を確認する", "試算", "印刷・ダウンロード", "履歴", "料金表"]) {
    await press(name);
    orders.push(orderIn(await text()));
  }
  await choose(
    "保存した一覧表",
    "改定.xlsx",
    book({ 表: estateRows(3, names).map((row, at) => row.with(7, at ? 12 : row[7])) }),
  );
  await press("内容を確認する");
  orders.push(orderIn(await text()));
  expect(orders).toEqual(Array(9).fill(["あおば団地", "第9団地", "第10団地"]));
});
