import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { gzipSync } from "node:zlib";
import Ajv from "ajv";
import { parse as parseCsv } from "csv-parse/sync";
import { expect, inject, test } from "vitest";
import { listFilesRecursively, readJsonFile } from "../../support/folders.ts";
import { runGencho } from "../../support/gencho.ts";
import {
  formatExpectedYen,
  readHtmlTableRows,
  readNoticeFormats,
  readPdfPagesWithoutSpaces,
} from "../../support/notice-formats.ts";

// Checks the files of the site that is rendered from the packaged sample areas.

const sampleDataFolder = inject("sampleData");
const siteFolder = join(sampleDataFolder, "site");
const sitePaths = listFilesRecursively(siteFolder);
const htmlPaths = sitePaths.filter((path) => path.endsWith(".html"));
const readSiteFile = (path) => readFileSync(join(siteFolder, path), "utf8");

/** The headings and figures of the Ozora area's real printed notice for November 2024, in reading order. */
const OZORA_PRINTED_NOTICE_TEXTS = [
  ["《調整額》", "R6.10月検針分", "R6.11月検針分", "前月との差"],
  [
    "①平均原料価格",
    "96,800円",
    "94,820円",
    "②調整額",
    "7.62円",
    "7.16円",
    "△0.46円",
    "③",
    "4,168円",
    "4,147円",
    "△21円",
  ],
  ["63,800円", "31,020円", "100円未満切り捨て", "31,000円", "0.021", "1.10", "《料金表》", "一般ガス供給約款"],
  [
    "0m³から6m³まで",
    "990.00円",
    "614.75円",
    "690.95円",
    "686.35円",
    "6m³を超え45m³まで",
    "1,683.00円",
    "499.14円",
    "575.34円",
    "570.74円",
  ],
  ["45m³を超える場合", "2,999.70円", "469.88円", "546.08円", "541.48円", "省エネセントラル契約"],
  ["1,650.00円", "292.67円", "368.87円", "364.27円", "3,300.00円", "210.17円", "286.37円", "281.77円"],
].flat();

test("Ozora's notice has the real printed notice's figures in the same order, on the first page of an A4 PDF", async () => {
  const { text, pages, pageSize } = await readNoticeFormats(join(siteFolder, "ozora/2024-11"));
  const inOrder = new RegExp(OZORA_PRINTED_NOTICE_TEXTS.map(RegExp.escape).join(".*?"), "s");
  expect(text).toMatch(inOrder);
  expect(pages[0]).toMatch(inOrder);
  expect(pageSize).toEqual([595, 842]);
  expect(text).toContain("前月と比べて1m³あたり4.60円の値下げとなりました。");
});

test("Ozora's adjustment sheet is one page with the real printed notice's figures, in the same order", async () => {
  expect(await readPdfPagesWithoutSpaces(join(siteFolder, "ozora/2024-11/sheet.pdf"))).toEqual([
    expect.stringMatching(new RegExp(OZORA_PRINTED_NOTICE_TEXTS.map(RegExp.escape).join(".*?"))),
  ]);
});

test("every month of every sample has an adjustment sheet of one page, to which the month's page links", () => {
  const folders = sitePaths.filter((path) => /-\d\d\/notice\.json$/.test(path)).map(dirname);
  expect(folders.length).toBeGreaterThan(200);
  for (const folder of folders) {
    expect(readSiteFile(`${folder}/sheet.pdf`).match(/\/Type \/Page\b/g), folder).toHaveLength(1);
    expect(readSiteFile(`${folder}/index.html`), folder).toContain('href="sheet.pdf"');
  }
});

test.each([
  ["toho/2023-03", "見本", "国の支援30円を差し引いています", "上限（133,360円）を超えたため", "6,912円"],
  ["shibata-1-2/2023-10", "検針分ガス料金表", "原料費調整の対象外", "30円から15円に変わりました"],
  ["shibata-1-2/2023-11", "改定後の約款", "移行措置33円、国の支援15円"],
  ["shibata-1-1/2022-03", "前月との比較はありません", "流量基本料金1,097.99円"],
  ["rider-2025/2025-08", "参考値", "検針分原料費調整額見本", "基準単位料金は、ご契約の料金表をご覧ください"],
  // The formula gives (595 + 610) ÷ 2 × 153.35 + 9,000 = 101,393.375.
  ["mihon-lp/2027-01", "サウジCP", "101,390円", "第3段階", "設備料金", "ご請求額は、県のLPガス料金支援"],
])("the adjustment sheet %s explains what is special about its month", async (folder, ...phrases) => {
  const [page] = await readPdfPagesWithoutSpaces(join(siteFolder, folder, "sheet.pdf"));
  for (const phrase of phrases) expect(page).toContain(phrase);
});

test("every sample is priced up to the coming month, and a second run changes nothing", async () => {
  expect(readJsonFile(siteFolder, "index.json").areas.map(({ area, month }) => `${area} ${month}`)).toEqual([
    "fukuchiyama 2019-10",
    "mihon-city 2027-01",
    "mihon-lp 2027-01",
    "ozora 2027-01",
    "rider-2025 2025-10",
    ...["shibata-1-1", "shibata-1-2", "shibata-1-3", "toho"].map((area) => `${area} 2027-01`),
  ]);
  expect(readJsonFile(siteFolder, "ozora/latest.json").adjustment).toBe("11.89");
  expect((await runGencho(["run --allow-revised --json --data", sampleDataFolder])).json).toEqual({
    recorded: 0,
    held: 0,
    filesWritten: 0,
    tasks: [],
  });
});

test.each([
  ...["ozora", "shibata-1-1", "shibata-1-2", "shibata-1-3", "toho"].map((area) => `${area}/2027-01`),
  ...["fukuchiyama/2019-09", "rider-2025/2025-09", "shibata-1-2/2023-10", "shibata-1-2/2023-11", "toho/2023-03"],
])("%s gives the same figures in HTML, PDF, XLSX, CSV and JSON", async (folder) => {
  const { json, html, pages, rows, csv } = await readNoticeFormats(join(siteFolder, folder));
  const [pdf, htmlRows] = [pages.join(""), readHtmlTableRows(html)];
  const tiers = json.plans.flatMap((plan) => plan.tiers);
  expect(
    readHtmlTableRows(html.querySelector("#prices") ?? html.querySelector("header")).map((row) => [
      row[1],
      row[2],
      row.at(-1),
    ]),
  ).toEqual(tiers.map((tier) => [tier.basicCharge, tier.baseUnitPrice, tier.unitPrice].map(formatExpectedYen)));
  expect(csv.map((row) => row["調整単位料金(税込・円/m3)"]).filter(Boolean)).toEqual(
    tiers.map((tier) => tier.unitPrice),
  );
  const headlines = {
    "平均原料価格(円/t)": json.averagePrice,
    "調整額(円)": json.adjustment,
    "加減額(円/m3)": json.netAdjustment,
    "標準家庭のガス料金(円)": json.household?.charge,
  };
  for (const [column, amount] of Object.entries(headlines)) {
    expect(csv[0][column]).toBe(amount ?? "");
    if (amount) expect(htmlRows.flat()).toContain(formatExpectedYen(amount));
  }

  // Every row of figures on the page also appears in the PDF as text, and in the workbook as numbers.
  for (const [label, ...cells] of htmlRows.filter((row) =>
    row.slice(1).every((cell) => /^[+△]?[\d,.]+円?$/.test(cell)),
  )) {
    expect(pdf).toContain(cells.join(""));
    expect(rows).toContainEqual([label, ...cells.map((cell) => Number(cell.replace("△", "-").replace(/[,円]/g, "")))]);
  }
  for (const marked of [...pages, rows.flat().join(), csv[0].注意]) expect(marked).toContain("見本");
});

test.each([
  ["toho/2023-03", "上限（133,360円）を超えたため", "標準家庭では、1か月あたり870円の負担軽減"],
  ["toho/2027-01", "2026年11月27日公表、2026年10月分は9桁速報", "《前年同月との比較》", "出典：財務省貿易統計"],
  ["shibata-1-2/2023-10", "原料費調整の対象外", "30円から15円に変わりました", "前月と比べて1m³あたり15.00円の値上げ"],
  [
    "shibata-1-2/2023-11",
    "《新旧対照表》",
    "前月の区分の境界：25m³、250m³",
    "ガス料金への影響",
    "移行措置33円、国の支援15円",
  ],
  ["shibata-1-1/2022-03", "前月との比較はありません", "流量基本料金1,097.99円"],
  ["rider-2025/2025-08", "基準単位料金から1m³あたり2.93円を差し引いた額", "参考値"],
  ["fukuchiyama/2019-04", "H31.4月検針分", "係数0.084円は資料に記載がなく"],
])("the notice %s explains what is special about its month", (folder, ...phrases) => {
  for (const phrase of phrases) expect(readSiteFile(`${folder}/index.html`)).toContain(phrase);
});

test("the quick-reference table has steps of 0.1 m³ where the area's meters do", async () => {
  const readQuickReferenceRows = async (folder) =>
    readHtmlTableRows((await readNoticeFormats(join(siteFolder, folder))).html.querySelector("#quick"));
  const [ozora, toho] = [await readQuickReferenceRows("ozora/2024-11"), await readQuickReferenceRows("toho/2023-03")];
  expect([ozora[4][0], ozora[4][7], ozora[6][1], ozora[6][2]]).toEqual(["4m³", "4,147", "5,108", "5,164"]);
  expect([toho[2][0], toho[2][10]]).toEqual(["20m³", "6,912"]);
});

test("every notice.json meets the published schema, and the history lists every month", () => {
  const matchesSchema = new Ajv({ validateFormats: false }).compile(readJsonFile(siteFolder, "notice.schema.json"));
  for (const path of sitePaths.filter((name) => /(notice|latest)\.json$/.test(name)))
    expect(matchesSchema(readJsonFile(siteFolder, path)), path).toBe(true);
  expect(matchesSchema({ ...readJsonFile(siteFolder, "ozora/latest.json"), adjustment: 11.89 })).toBe(false);
  expect(readJsonFile(siteFolder, "ozora/history.json").months).toHaveLength(28);
  expect(readSiteFile("ozora/history.csv")).toMatch(/^\uFEFF供給区域,.*\r\n/);
  expect(parseCsv(readSiteFile("ozora/history.csv"), { bom: true, columns: true })).toHaveLength(28 * 5);
});

test("every page is small, is noindex, shows no undefined value or identifier, and links only to files that exist", () => {
  for (const path of htmlPaths) {
    const html = readSiteFile(path);
    expect(gzipSync(html).length, path).toBeLessThan(15_000);
    expect(html, path).toContain('content="noindex"');
    expect(html.replace(/<[^>]*>/g, ""), path).not.toMatch(/undefined|NaN|null|[a-z]{3}[A-Z][a-z]{2}/);
    for (const [, link] of html.matchAll(/ (?:href|src)="(?!data:|#)([^"#]+)/g)) {
      if (path !== "404.html")
        expect(!link.startsWith("/") && existsSync(join(siteFolder, dirname(path), link)), `${path} → ${link}`).toBe(
          true,
        );
    }
  }
  expect(gzipSync(readSiteFile("widget.js")).length).toBeLessThan(5000);
});
