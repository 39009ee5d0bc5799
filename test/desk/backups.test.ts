import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "node-html-parser";
import { expect, onTestFinished, test } from "vitest";
import { launchBrowser, violationsOn } from "../support/browser.ts";
import { openDesk, visit } from "../support/desk.ts";
import { englishIn } from "../support/english.ts";
import { contentsOf } from "../support/folders.ts";
import { area, retailer, TIERS, version } from "../support/gencho.ts";
import { handsOn } from "../support/hands.ts";

const textOf = async (response) => parse(await (await response).text()).querySelector("main").structuredText;
const dearer = [
  {
    id: "general",
    name: "一般料金",
    tiers: TIERS.map((tier) => ({ ...tier, basicCharge: String(+tier.basicCharge + 50) })),
  },
];

async function company() {
  const shop = retailer({
    north: { name: "北地区", versions: [version(), version({ from: "2027-04", plans: dearer })] },
  });
  shop.put("company.yaml", "name: 見本ガス\napproval: required\n");
  await shop.run("approve north --month 2026-12..2027-01");
  return shop;
}

test("the month ends with a backup, and that one file brings the company back on an empty PC", async () => {
  const [old, fresh, browser] = [await company(), retailer({}), await launchBrowser()];
  const desks = [await openDesk(old), await openDesk(fresh)];
  onTestFinished(() => Promise.all([browser.close(), ...desks.map((desk) => desk.close())]));
  const page = await (await browser.newContext()).newPage();
  const { press, choose, text } = handsOn(page);
  const sees = async (words) => {
    expect(await text()).toMatch(words);
    expect([englishIn(await text()), await violationsOn(page)]).toEqual([[], []]);
  };

  await page.goto(desks[0].url);
  await handsOn(page).download("ホームページ掲載用ファイルを保存する");
  await sees(/最後に、控えを保存してください.*まだ一度も保存していません/s);
  const [download] = await Promise.all([page.waitForEvent("download"), press("控えを保存する")]);
  const backup = readFileSync(await download.path());
  await sees(/作業は終わっています.*最後に保存した控え：2026年12月20日（今日）/s);
  desks[0].clock.today = "2026-12-23";
  await old.run("import", old.file("a.csv", "検針月,LPG\n2027-01,110000"));
  await press("今月の作業");
  await sees(/（3日前）。その後の掲載や変更は、入っていません/);

  desks[1].clock.today = "2026-12-24";
  await page.goto(desks[1].url);
  await press("控えから戻す");
  await choose("控えのファイル", "料金表.csv", "区域名,原料\n");
  await press("控えの内容を確認する");
  await sees(/genchoの控えのファイルではないようです/);
  await choose("控えのファイル", download.suggestedFilename().replace(".jsonl", ""), backup);
  await press("控えの内容を確認する");
  await sees(/見本ガス　2026年12月20日の控え.*まだ何も戻していません.*北地区\s+2027年1月/s);
  expect(contentsOf(fresh.root)).toEqual({});
  await press("この控えから戻す");
  await sees(/控えから戻しました.*北地区.*掲載済み/s);
  expect(contentsOf(fresh.tariffs)).toEqual(contentsOf(old.tariffs));
  expect(contentsOf(fresh.site)).toEqual(contentsOf(old.site));
});

test("a damaged ledger is replaced from the automatic backup, once she has agreed", async () => {
  const { shop, get, formOn } = await visit(await company());
  writeFileSync(join(shop.data, "ledger.db"), "?".repeat(9000));
  expect(await textOf(get("/"))).toMatch(/壊れています.*控えから戻す/s);
  const automatic = parse(await (await get("/restore")).text()).querySelector("option").attributes.value;
  const { pathname } = new URL((await (await formOn("/restore", "choose-automatic", { automatic })).send()).url);
  expect(await textOf((await formOn(pathname, "restore")).send())).toContain("チェックを入れてください");
  expect(await textOf((await formOn(pathname, "restore", { replace: "yes" })).send())).toMatch(/戻しました.*掲載済み/s);
});

test("with the company's file gone, a remark cannot start a new one, and a button brings it back", async () => {
  const { shop, get, formOn } = await visit(await company());
  const remark = await formOn("/tariffs", "remark", { month: "2027-01", remark: "一言" });
  const before = contentsOf(shop.tariffs);
  rmSync(join(shop.tariffs, "company.yaml"));
  expect(await textOf(remark.send())).toMatch(/会社情報が、なくなっています.*なくなったものを元に戻す/s);
  expect(await textOf(get("/restore"))).toContain("元に戻します：会社情報");
  await (await formOn("/restore", "put-back")).send();
  expect(contentsOf(shop.tariffs)).toEqual(before);
});

test("履歴 says who changed a tariff or the company, what changed, and which figures came in", async () => {
  const { shop, get, formOn } = await visit(await company());
  await (await formOn("/tariffs", "remark", { month: "2027-01", remark: "<b>一言", by: "担当A" })).send();
  await shop.run(
    "areas import --from 2027-06 --by 担当B",
    shop.file("a.csv", "区域ID,A基本料金,B基本料金\nnorth,900,1500"),
  );
  shop.put("company.yaml", "name: 見本ガス\n");
  await shop.run("import --by 担当C", shop.file("b.csv", "検針月,LPG\n2027-01,110000"));
  const rows = parse(await (await get("/history")).text())
    .querySelectorAll("tbody tr")
    .map((row) => row.text);
  for (const words of [
    /担当A設定の変更会社情報.*2027年1月の一言：― → <b>一言/s,
    /担当B設定の変更北地区.*2027年6月検針分からの料金を追加.*A 基本料金：850\.00円 → 900\.00円/s,
    /担当C設定の記録会社情報.*掲載前の承認：必要 → 不要/s,
    /担当C取り込み.*2027年1月検針分（2026年8月～10月の平均）のLPG平均価格：110,000/s,
  ])
    expect(rows).toContainEqual(expect.stringMatching(words));
});

test("a desk that stays open sees each change that makes a published month differ, and each that mends it", async () => {
  const { shop, get } = await visit(retailer({ north: area({ subsidy: "national" }) }));
  const take = (table) => shop.run("import", shop.file("a.csv", table));
  await take("検針月,支援単価\n2026-12,0\n2027-01,0");
  await shop.run("run");
  const backup = shop.file("backup.jsonl", (await shop.say("export")).out);
  for (const [change, differs] of [
    [() => {}, false],
    [() => take("検針月,LNG\n2026-12,118000"), true],
    [() => shop.run("retract lng --month 2026-12"), false],
    [() => take("検針月,支援単価\n2026-12,8"), true],
    [() => shop.run("correct north --month 2026-12 --reason 支援"), false],
    [() => shop.put("fuel-prices/announced.csv", "検針月,LNG\n2026-12,118000"), true],
    [() => shop.put("fuel-prices/announced.csv", "検針月,LPG\n2026-12,118000"), false],
    [() => shop.setArea("north", area({ subsidy: "national", plans: dearer })), true],
    [
      () => shop.run("restore --replace --with-tariffs", backup).then(() => rmSync(shop.site, { recursive: true })),
      false,
    ],
  ]) {
    await change();
    expect((await textOf(get("/"))).includes("掲載済みの金額と違います"), String(change)).toBe(differs);
  }
});
