import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { createCompanyWithEstates } from "./desk-browser.ts";
import { buildEstateSheetRows, createPngImage } from "./estates.ts";
import { createTemporaryFolder } from "./folders.ts";
import { createTestCompany, runGencho } from "./gencho.ts";
import { buildContractPriceVersion } from "./lp-gas-company.ts";
import { toCsvText } from "./workbooks.ts";

// A tour of every form of the desk, in an order in which each form has something to do.

const LONG_AREA_NAME = "サンライズヒルズ緑ヶ丘ニュータウン第三期分譲住宅団地";
const LONG_REASON = "卸元の通知 https://wholesaler.example/notices/2026/december/propane-average-price.html による";
const ESTATE_CHANGES = { 1: { 国の支援: "対象" }, 2: { 団地名: LONG_AREA_NAME } };

export async function createCompanyForTour() {
  const company = await createCompanyWithEstates(2, ESTATE_CHANGES);
  company.setArea("cp", {
    name: "北団地",
    approval: "none",
    versions: [buildContractPriceVersion({ from: "2027-01" })],
  });
  return company;
}

const buildRevisedSheet = () =>
  toCsvText(buildEstateSheetRows(3, { ...ESTATE_CHANGES, 1: { 国の支援: "対象", A基本料金: 955, B基本料金: 1355 } }));

/**
 * Each stop opens `path`, follows `links`, fills in `fields`, `choices` and `files` by their labels, and presses
 * `button`. If that leads to a plan, `confirm` is the plan's button. `change` is the kind of change that the ledger's
 * history then gains.
 */
export function listTourStops(company) {
  const oldProject = createTestCompany();
  const backup = join(company.root, "控え.jsonl");
  const importing = { path: "/import", confirm: "この内容で取り込む", change: "import" };
  const editingAreas = {
    path: "/tariffs",
    button: "内容を確認する",
    confirm: "この内容で反映する",
    change: "import-areas",
  };
  const review = "/months/2027-01";
  return [
    { ...importing, fields: { "1つ目の支援単価（円/m³）": "0" }, button: "支援額を確認する" },
    { path: review, fields: { 差し戻す理由: LONG_REASON }, button: "差し戻す", change: "send-back" },
    { path: review, fields: { 返答: "確かめました" }, button: "このまま承認を依頼する", change: "ask-again" },
    { path: review, button: /件を承認して掲載する/, change: "approve" },
    { ...importing, fields: { "1つ目のCP": "560" }, button: "入力した値を確認する" },
    { path: "/", button: "計算して掲載する", change: "publish" },
    { path: "/", button: "ホームページ掲載用ファイルを保存する", finishes: "掲載用ファイル" },
    { path: "/", button: "控えを保存する", finishes: "控え" },
    { ...importing, fields: { "プロパン（円/トン）": "118000" }, button: "平均価格を確認する" },
    {
      path: "/import",
      choices: { 取り消す値: "propane 2027-02 118000" },
      button: "この値を取り消す",
      confirm: "この値を取り消す",
      change: "retract",
    },
    {
      ...importing,
      files: {
        ExcelかCSVのファイル: ["propane-average-price-december-2026-final.csv", "検針月,プロパン\n2027-01,116000"],
      },
      button: "ファイルの内容を確認する",
    },
    {
      path: "/areas/101/2027-01",
      links: ["掲載した金額のままにする"],
      fields: { 訂正しない理由: "翌月分で精算するため" },
      button: "この金額のままにする",
      change: "let-stand",
    },
    {
      path: "/areas/102/2027-01",
      links: ["訂正の内容を確認する"],
      fields: { 訂正の理由: LONG_REASON },
      button: "訂正して掲載する",
      change: "correct",
    },
    {
      ...editingAreas,
      choices: { 適用を始める検針月: "2027-04" },
      files: { 保存した一覧表: ["改定.csv", buildRevisedSheet()] },
    },
    { ...editingAreas, path: "/tariffs/move", choices: { 正しい最初の検針月: "2027-05" } },
    { path: "/tariffs/remove", links: ["第3団地（103）"], button: "この区域を削除する", change: "remove-area" },
    {
      ...editingAreas,
      path: "/tariffs/tax",
      fields: { "新しい消費税率（%）": "12" },
      choices: { 税率が変わる月: "2027-10" },
      change: "change-tax",
    },
    { path: "/history", links: ["この変更の前に戻す"], button: "この内容に戻す", change: "revert-tariffs" },
    { path: "/end/cp", button: "この月で供給を終了する", change: "end-area" },
    { path: "/withdraw/101", fields: { 終了する理由: "譲渡のため" }, button: "掲載を終了する", change: "withdraw" },
    { path: "/areas/101", button: "掲載を再開する", confirm: "掲載を再開する", change: "reinstate" },
    {
      path: "/tariffs",
      fields: { お知らせの公開先アドレス: "https://www.mihon-gas.example/customers/monthly-prices/" },
      files: { ロゴ: ["印.png", createPngImage()] },
      button: "会社情報を保存する",
      change: "edit-company",
    },
    { path: "/tariffs", fields: { 一言: LONG_REASON }, button: "一言を保存する", change: "edit-company" },
    {
      path: "/trial/audit",
      files: {
        単位料金の表: ["単価.csv", `検針月,区域名,A単位料金,B単位料金\n2027-01,${LONG_AREA_NAME},1537.21,487.20`],
      },
      button: "照らし合わせる",
    },
    { path: "/import", button: "貿易統計を取得する" },
    { path: "/restore", fields: { コピー先のフォルダー: createTemporaryFolder() }, button: "この場所にコピーする" },
    { prepare: () => rmSync(join(company.tariffs, "areas/101.yaml")), path: "/restore", button: "元に戻す" },
    { path: "/restore", button: "自動の控えの内容を確認する" },
    {
      prepare: () => runGencho(["run --tariffs", oldProject.tariffs, "--data", join(oldProject.root, ".gencho")]),
      path: "/restore",
      fields: { 以前のフォルダー: oldProject.root },
      button: "フォルダーの内容を確認する",
    },
    {
      prepare: () => company.run("export", backup),
      path: "/restore",
      get files() {
        return { 控えのファイル: ["控え.jsonl", readFileSync(backup)] };
      },
      button: "控えの内容を確認する",
      confirm: "この控えから戻す",
      change: "restore",
    },
  ];
}

/** Plays one stop of the tour. `submit` is given the locator of each button, and has to send its form. */
export async function playTourStop(clerk, stop, submit) {
  const { page, desk, field, choose, press } = clerk;
  await stop.prepare?.();
  await page.goto(desk.origin + stop.path);
  for (const link of stop.links ?? []) await press(link);
  for (const [label, text] of Object.entries(stop.fields ?? {})) await field(label).first().fill(text);
  for (const [label, value] of Object.entries(stop.choices ?? {})) await field(label).first().selectOption(value);
  for (const [label, file] of Object.entries(stop.files ?? {})) await choose(label, ...file);
  for (const name of [stop.button, stop.confirm].filter(Boolean)) {
    const button = page.getByRole("button", { name, exact: true }).first();
    // A reinstatement leads to its plan only if it changes a price.
    if (name === stop.confirm && stop.change === "reinstate" && (await button.count()) === 0) return;
    for (const box of await page.locator("input[type=checkbox][name]").all())
      if (/-[0-9a-f]{12}$/.test(await box.getAttribute("name"))) await box.check();
    await submit(button);
  }
}

/** Clicks a button, and waits for the page that follows, after any job and any download. */
export async function clickAndSettle(page, button) {
  const loaded = page.waitForEvent("load");
  await button.click();
  await loaded;
  await page.waitForURL((url) => !url.pathname.startsWith("/jobs/"));
  await page.locator("[data-reload-when]").waitFor({ state: "detached" });
  await page.getByRole("main").waitFor();
  await page.waitForLoadState();
}
