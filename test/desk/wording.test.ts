import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { parse } from "node-html-parser";
import { expect, test } from "vitest";
import { HOLD_CAUSES } from "../../functions/adjust/decision-causes.ts";
import { TRADE_STATISTICS_ATTRIBUTION } from "../../functions/statistics/file-contents.ts";
import { getPageAddress, openDeskOverHttp } from "../support/desk.ts";
import { respondWithStatus, startMockEstatForTest } from "../support/estat-for-test.ts";
import { buildEstateSheetRows } from "../support/estates.ts";
import { readJsonFile, writeFileWithFolders } from "../support/folders.ts";
import { buildTestArea, buildTestVersion, createTestCompany, DEFAULT_TEST_TIERS } from "../support/gencho.ts";
import { buildContractPriceVersion, buildSingleTierPlan } from "../support/lp-gas-company.ts";
import { buildYearFromLngPrices, renderCustomsTimeSeriesCsv } from "../support/statistics-files.ts";
import { toCsvText } from "../support/workbooks.ts";

// Checks that the desk never shows the clerk an engineer's words, such as commands, flags, file names and YAML keys.

const listSchemaKeys = (schema) =>
  typeof schema === "object" && schema
    ? [...Object.keys(schema.properties ?? {}), ...Object.values(schema).flatMap(listSchemaKeys)]
    : [];
const YAML_KEYS = [
  ...new Set([...listSchemaKeys(readJsonFile("tariffs/area.schema.json")), "yenPerM3", "subsidies", "logo", "colour"]),
];
const TECHNICAL_WORD_PATTERN = new RegExp(
  String.raw`\S*(gencho [a-z]|npm |--[a-z]|\.(ya?ml|jsonl?|csv)\b|[a-z]/[a-z]|\[object|undefined|=>|\b(${YAML_KEYS.join("|")})\b)\S*`,
  "g",
);

/** Visits the desk as the clerk, and collects every technical word on the pages that are read. */
async function visitAndCollectTechnicalWords(company, env) {
  const desk = await openDeskOverHttp(company, env);
  const [technicalWords, texts] = [new Set(), []];
  let lastPath = "/";
  const read = async (response) => {
    const main = parse(await response.text()).querySelector("main");
    // Paths in code elements are allowed, because the clerk is meant to see where the data is stored.
    for (const path of main.querySelectorAll("code")) path.remove();
    lastPath = getPageAddress(response);
    texts.push(main.structuredText);
    for (const word of main.structuredText.replaceAll(TRADE_STATISTICS_ATTRIBUTION, "").match(TECHNICAL_WORD_PATTERN) ??
      [])
      technicalWords.add(word);
    return main;
  };
  return {
    ...desk,
    technicalWords,
    read,
    lastPath: () => lastPath,
    getAllPageText: () => texts.join("\n"),
    press: async (path, action, values) => read(await (await desk.formOn(path, action, values)).send()),
    async readEveryPage() {
      const paths = new Set(["/", "/import", "/tariffs", "/trial", "/downloads", "/history", "/restore"]);
      for (const path of paths)
        for (const { attributes } of (await read(await desk.get(path))).querySelectorAll("a"))
          if (/^\/(areas|trial|import|correct|let-stand|plan|end|withdraw|tariffs\/mend)/.test(attributes.href))
            paths.add(attributes.href);
    },
  };
}

const buildAreaEntry = (id, ...versions) => [id, { name: `第${id}地区`, versions }];
const buildVersionForFuel = (fuel, changes) =>
  buildTestVersion({ adjustment: { fuels: { [fuel]: 1 }, basePrice: 100000, coefficient: 0.08 }, ...changes });
const buildVersionForSeries = (name, changes, more) =>
  buildContractPriceVersion(changes, {
    series: { [name]: { label: `指標${name.length}` } },
    averagePrice: `${name}(-1) * 150`,
    ...more,
  });

test("holds of every kind are worded for the clerk", async () => {
  const estat = await startMockEstatForTest();
  const buildYearOfStatistics = (november) => buildYearFromLngPrices(...Array(10).fill(120_000), november);
  const areas = [
    buildAreaEntry("1", buildVersionForFuel("lng", { subsidy: "national" })),
    buildAreaEntry("2", buildVersionForSeries("x")),
    buildAreaEntry("3", buildVersionForSeries("xx", {}, { every: 6 })),
    buildAreaEntry("4", buildVersionForFuel("propane")),
    buildAreaEntry("5", buildVersionForFuel("lpg")),
    buildAreaEntry(
      "6",
      buildTestVersion({
        from: "2026-07",
        plans: [
          buildSingleTierPlan(0, 0, { tiers: DEFAULT_TEST_TIERS.map((tier) => ({ ...tier, basicCharge: 800 })) }),
        ],
      }),
    ),
    buildAreaEntry(
      "7",
      buildTestVersion({ reliefs: [{ label: "県の支援", amounts: { "2027-02": 100 } }] }),
      buildTestVersion({ from: "2027-02", plans: [buildSingleTierPlan()] }),
    ),
  ];
  const company = createTestCompany(Object.fromEntries(areas), estat.env);
  const importTable = (table, today = "2026-12-19") =>
    company.run(`import --today ${today}`, company.file("表", table));
  company.put("series.csv", "年月,x,xx\n2026-11,500,");
  await importTable("年月,xx\n2026-11,500");
  await company.run("run --today 2026-11-25");
  await company.run("retract xx --month 2026-11");
  await importTable("年月,x\n2026-11,510\n2026-12,5000");
  await importTable("検針月,プロパン,LNG\n2027-01,90000,\n2027-02,117000,\n2027-04,,120000");
  await importTable("検針月,支援単価\n2027-02,180");
  company.setArea("5", {
    ...buildAreaEntry("5", buildVersionForFuel("lpg", { plans: [buildSingleTierPlan()] }))[1],
    approval: "required",
  });
  company.setArea("8", buildAreaEntry("4", buildVersionForFuel("butane"))[1]);
  estat.release(2026, "2026-12-25", buildYearOfStatistics(123_000));
  estat.customs = renderCustomsTimeSeriesCsv({ 2026: buildYearOfStatistics(124_000) });

  const clerk = await visitAndCollectTechnicalWords(company, estat.env);
  clerk.desk.clock.today = "2027-02-05";
  await clerk.press("/import", "fetch");
  await clerk.press("/months/2027-02?area=7", "send-back", { reason: "改定の幅を確かめてください" });
  await clerk.readEveryPage();
  const { areas: status } = (await company.run("status --today 2027-02-05")).json;
  const causes = status.flatMap(({ held }) => held.flatMap(({ holds }) => holds.map(({ cause }) => cause)));
  // Only a stack has unpushed tariffs, whose wording is tested in test/hosted-desk/tariffs-in-ledger.test.ts.
  expect(new Set([...causes, "unpushed-tariff"])).toEqual(new Set(HOLD_CAUSES));
  expect([...clerk.technicalWords]).toEqual([]);
});

const VALID_AREA_YAML = readFileSync("tariffs/areas/mihon-lp.yaml", "utf8").replace("sample: true", "");
const createAreaFileEdit = (old, text) => (company) => company.setArea("101", VALID_AREA_YAML.replace(old, text));

test.each([
  ["a full-width colon", createAreaFileEdit("subsidy:", "subsidy："), "LPガス見本地区の料金表"],
  ["a key that is not known", createAreaFileEdit("basicCharge", "basicCharg"), "LPガス見本地区の料金表"],
  ["a formula that names nothing", createAreaFileEdit("meanCp *", "mean *"), "ご担当者に渡す内容を保存する"],
  ["limits that do not rise", createAreaFileEdit("upTo: 20", "upTo: 2"), "使用量の少ない順"],
  ["a wrong tax rate", createAreaFileEdit("rate: 0.10", "rate: 0.08"), "消費税率"],
  [
    "a version that ends too early",
    createAreaFileEdit("from: 2026-08", "from: 2026-08-15\n    until: 2026-09"),
    "今の料金表の対象外の月です",
  ],
  ["a missing area file", (company) => rmSync(join(company.tariffs, "areas/101.yaml")), "料金表が見つかりません"],
  [
    "files that are not read",
    (company) => ["areas/a.yaml.txt", "areas/101.yml", "memo.csv"].map((name) => company.put(name, "a")),
    "ご担当者",
  ],
  ["a copy of an area", (company) => company.setArea("103", VALID_AREA_YAML), "見分けがつきません"],
  ["a broken company", (company) => company.put("company.yaml", "colour: red\nlogo: a.png"), "会社情報"],
  ["a broken national table", (company) => company.put("national.yaml", "subsidies: 3"), "支援額の表"],
  ["a broken table of series", (company) => company.put("series.csv", "年月,サウジCP\n2026-11,高い"), "為替などの表"],
  [
    "a broken table of averages",
    (company) => company.put("fuel-prices/announced.csv", "検針月,LNG\n2027-02,高い"),
    "ご担当者に渡す内容を保存する",
  ],
  [
    "a damaged ledger",
    (company) => writeFileWithFolders(join(company.data, "ledger.db"), "x"),
    "控えから戻してください",
  ],
  [
    "a ledger that is behind the site",
    (company) => rmSync(join(company.data, "ledger.db"), { recursive: true }),
    "台帳にありません",
  ],
])("%s is worded for the clerk", async (_, breakCompany, expectedText) => {
  const company = createTestCompany({ 101: VALID_AREA_YAML, 102: buildTestArea({ from: "2027-01" }) });
  company.put("series.csv", readFileSync("tariffs/series.csv"));
  await company.run("run");
  const clerk = await visitAndCollectTechnicalWords(company);
  const fetchForm = await clerk.formOn("/import", "fetch", { back: "/history" });
  breakCompany(company);
  await clerk.readEveryPage();
  await clerk.read(await fetchForm.send());
  expect([[...clerk.technicalWords], clerk.getAllPageText()]).toEqual([[], expect.stringContaining(expectedText)]);
});

test("a fault that the clerk cannot fix can be saved as a report for the engineer, in the command line's wording", async () => {
  const clerk = await visitAndCollectTechnicalWords(
    createTestCompany({ 101: VALID_AREA_YAML.replace("basicCharge", "basicCharg"), 102: buildTestArea() }),
  );
  const link = parse(await (await clerk.get("/tariffs")).text()).querySelector('a[href^="/files/reports/"]');
  expect(await (await clerk.get(link.attributes.href)).text()).toMatch(/101\.yaml \d+行目.*basicCharg/s);
});

test("refused sheets, imports and fetches are worded for the clerk", async () => {
  const estat = await startMockEstatForTest();
  estat.faults.listing = respondWithStatus(403);
  const company = createTestCompany({ 201: VALID_AREA_YAML });
  await company.run("areas import --from 2026-12", company.file("表", toCsvText(buildEstateSheetRows(1))));
  await company.run("run");
  const clerk = await visitAndCollectTechnicalWords(company, estat.env);
  const uploadAreaSheet = (content, from = "2027-04") =>
    clerk.press("/tariffs", "choose-sheet", { file: new File([content], "一覧表"), from });
  const mistypedCells = [
    { 係数: 0 },
    { A上限: 0 },
    { 標準家庭の使用量: 0 },
    { 基準平均原料価格: 0 },
    { B基本料金: 900 },
    { 係数: 2 },
    { 団地名: "𠮷" },
  ];
  for (const cells of mistypedCells) await uploadAreaSheet(toCsvText(buildEstateSheetRows(1, { 1: cells })));
  await uploadAreaSheet(toCsvText(buildEstateSheetRows(1, { 1: { A基本料金: 901 } })), "2026-12");
  for (const cells of [
    "原料\n201,プロパソ",
    "原料\n201,CP(-1)/0",
    "A基本料金,B基本料金\n201,1000,2000",
    "上限価格\n101,100",
    "適用期間,A基準単位料金\n101,12月～3月,400",
    "割引\n101,セット割",
    "消費税\n201,税込",
    "最後の検針月\n101,2026年1月",
    "標準家庭の契約\n101,業務用",
    "料金方式\n101,廃止",
    "新規適用日\n101,2030/1/1",
  ])
    await uploadAreaSheet(`団地コード,${cells}`);
  await clerk.press("/import", "type-subsidy", { month: "2026-09", "value:支援単価": "5" });
  await clerk.press(clerk.lastPath(), "import");
  await clerk.press("/import", "fetch");
  for (const _ of [1, 2]) await clerk.press("/downloads", "bundle");
  expect([...clerk.technicalWords]).toEqual([]);
  for (const expectedText of [
    "「係数」が「0」",
    "「A上限」が「0」",
    "段階ごとに分けて",
    "掲載済みのため",
    "「プロパソ」が分かりません",
    "基本料金は1つです",
    "取り込んだ5円",
    "断られました",
  ])
    expect(clerk.getAllPageText()).toContain(expectedText);
});
