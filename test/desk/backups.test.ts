import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "node-html-parser";
import { expect, onTestFinished, test } from "vitest";
import { findAccessibilityViolations, launchBrowser } from "../support/browser.ts";
import { getPageAddress, openDeskOverHttp, startTestDesk } from "../support/desk.ts";
import { readFolderContents } from "../support/folders.ts";
import { buildTestArea, buildTestVersion, createTestCompany, DEFAULT_TEST_TIERS } from "../support/gencho.ts";
import { createPageActions } from "../support/page-actions.ts";
import { findUntranslatedText } from "../support/untranslated-text.ts";

const readMainText = async (response) => parse(await (await response).text()).querySelector("main").structuredText;
const plansWithHigherBasicCharge = [
  {
    id: "general",
    name: "一般料金",
    tiers: DEFAULT_TEST_TIERS.map((tier) => ({ ...tier, basicCharge: String(+tier.basicCharge + 50) })),
  },
];

async function createPublishedCompany() {
  const company = createTestCompany({
    north: {
      name: "北地区",
      versions: [buildTestVersion(), buildTestVersion({ from: "2027-04", plans: plansWithHigherBasicCharge })],
    },
  });
  company.put("company.yaml", "name: 見本ガス\napproval: required\n");
  await company.run("approve north --month 2026-12..2027-01");
  return company;
}

test("the month ends with a backup, and that one file brings the company back on an empty PC", async () => {
  const [oldPc, newPc, browser] = [await createPublishedCompany(), createTestCompany({}), await launchBrowser()];
  const desks = [await startTestDesk(oldPc), await startTestDesk(newPc)];
  onTestFinished(() => Promise.all([browser.close(), ...desks.map((desk) => desk.close())]));
  const page = await (await browser.newContext()).newPage();
  const { press, choose, text } = createPageActions(page);
  const expectPageText = async (expectedText) => {
    expect(await text()).toMatch(expectedText);
    expect([findUntranslatedText(await text()), await findAccessibilityViolations(page)]).toEqual([[], []]);
  };

  await page.goto(desks[0].url);
  await createPageActions(page).download("ホームページ掲載用ファイルを保存する");
  await expectPageText(/最後に、控えを保存してください.*まだ一度も保存していません/s);
  const clerk = createPageActions(page);
  const backup = await clerk.download("控えを保存する");
  await expectPageText(/作業は終わっています.*最後に保存した控え：2026年12月20日（今日）/s);
  desks[0].clock.today = "2026-12-23";
  await oldPc.run("import", oldPc.file("a.csv", "検針月,LPG\n2027-01,110000"));
  await press("今月の作業");
  await expectPageText(/（3日前）。その後の掲載や変更は、入っていません/);

  desks[1].clock.today = "2026-12-24";
  await page.goto(desks[1].url);
  await press("控えから戻す");
  await choose("控えのファイル", "料金表.csv", "区域名,原料\n");
  await press("控えの内容を確認する");
  await expectPageText(/genchoの控えのファイルではないようです/);
  await choose("控えのファイル", clerk.savedAs.replace(".jsonl", ""), backup);
  await press("控えの内容を確認する");
  await expectPageText(/見本ガス　2026年12月20日の控え.*まだ何も戻していません.*北地区\s+2027年1月/s);
  expect(readFolderContents(newPc.root)).toEqual({});
  await press("この控えから戻す");
  await expectPageText(/控えから戻しました.*北地区.*掲載済み/s);
  expect(readFolderContents(newPc.tariffs)).toEqual(readFolderContents(oldPc.tariffs));
  expect(readFolderContents(newPc.site)).toEqual(readFolderContents(oldPc.site));
});

test("a damaged ledger is replaced from the automatic backup, once the clerk has agreed", async () => {
  const { shop: company, get, formOn } = await openDeskOverHttp(await createPublishedCompany());
  writeFileSync(join(company.data, "ledger.db"), "?".repeat(9000));
  expect(await readMainText(get("/"))).toMatch(/壊れています.*控えから戻す/s);
  const automatic = parse(await (await get("/restore")).text()).querySelector("option").attributes.value;
  const planPage = getPageAddress(await (await formOn("/restore", "choose-automatic", { automatic })).send());
  expect(await readMainText((await formOn(planPage, "restore")).send())).toContain("チェックを入れてください");
  expect(await readMainText((await formOn(planPage, "restore", { confirm: true })).send())).toMatch(
    /戻しました.*掲載済み/s,
  );
});

test("when company.yaml is missing, saving a remark does not create a new one, and a button recovers the file", async () => {
  const { shop: company, get, formOn } = await openDeskOverHttp(await createPublishedCompany());
  const remark = await formOn("/tariffs", "remark", { month: "2027-01", remark: "一言" });
  const before = readFolderContents(company.tariffs);
  rmSync(join(company.tariffs, "company.yaml"));
  expect(await readMainText(remark.send())).toMatch(/会社情報が、なくなっています.*なくなったものを元に戻す/s);
  expect(await readMainText(get("/restore"))).toContain("元に戻します：会社情報");
  await (await formOn("/restore", "put-back")).send();
  expect(readFolderContents(company.tariffs)).toEqual(before);
});

test("the history page says who changed a tariff or the company, what changed, and which figures were imported", async () => {
  const { shop: company, get, formOn } = await openDeskOverHttp(await createPublishedCompany());
  await (await formOn("/tariffs", "remark", { month: "2027-01", remark: "<b>一言", by: "担当A" })).send();
  await company.run(
    "areas import --from 2027-06 --by 担当B",
    company.file("a.csv", "区域ID,A基本料金,B基本料金\nnorth,900,1500"),
  );
  company.put("company.yaml", "name: 見本ガス\n");
  await company.run("import --by 担当C", company.file("b.csv", "検針月,LPG\n2027-01,110000"));
  const rows = parse(await (await get("/history")).text())
    .querySelectorAll("tbody tr")
    .map((row) => row.text);
  for (const expectedText of [
    /担当A設定の変更会社情報.*2027年1月の一言：― → <b>一言/s,
    /担当B設定の変更北地区.*2027年6月検針分からの料金を追加.*A 基本料金：850\.00円 → 900\.00円/s,
    /担当C設定の記録会社情報.*掲載前の承認：必要 → 不要/s,
    /担当C取り込み.*2027年1月検針分（2026年8月～10月の平均）のLPG平均価格：110,000/s,
  ])
    expect(rows).toContainEqual(expect.stringMatching(expectedText));
});

test("a desk that stays open notices each change that makes a published month differ, and each that makes it match again", async () => {
  const { shop: company, get } = await openDeskOverHttp(
    createTestCompany({ north: buildTestArea({ subsidy: "national" }) }),
  );
  const importTable = (table) => company.run("import", company.file("a.csv", table));
  await importTable("検針月,支援単価\n2026-12,0\n2027-01,0");
  await company.run("run");
  const backup = company.file("backup.jsonl", (await company.say("export")).out);
  for (const [change, differs] of [
    [() => {}, false],
    [() => importTable("検針月,LNG\n2026-12,118000"), true],
    [() => company.run("retract lng --month 2026-12"), false],
    [() => importTable("検針月,支援単価\n2026-12,8"), true],
    [() => company.run("correct north --month 2026-12 --reason 支援"), false],
    [() => company.put("fuel-prices/announced.csv", "検針月,LNG\n2026-12,118000"), true],
    [() => company.put("fuel-prices/announced.csv", "検針月,LPG\n2026-12,118000"), false],
    [() => company.setArea("north", buildTestArea({ subsidy: "national", plans: plansWithHigherBasicCharge })), true],
    [
      () =>
        company.run("restore --replace --with-tariffs", backup).then(() => rmSync(company.site, { recursive: true })),
      false,
    ],
  ]) {
    await change();
    expect((await readMainText(get("/"))).includes("掲載済みの金額と違います"), String(change)).toBe(differs);
  }
});
