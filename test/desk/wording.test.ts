import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { parse } from "node-html-parser";
import { expect, test } from "vitest";
import { HOLD_CAUSES } from "../../functions/adjust/decision-causes.ts";
import { TRADE_STATISTICS_ATTRIBUTION } from "../../functions/statistics/file-contents.ts";
import { visit } from "../support/desk.ts";
import { estateRows } from "../support/estates.ts";
import { readJson, write } from "../support/folders.ts";
import { area, retailer, TIERS, version } from "../support/gencho.ts";
import { onCp, plan } from "../support/seller.ts";
import { answerWith, standIn } from "../support/stand-in.ts";
import { customsSeries, flatYear } from "../support/statistics-files.ts";
import { csv } from "../support/workbooks.ts";

const keysIn = (schema) =>
  typeof schema === "object" && schema
    ? [...Object.keys(schema.properties ?? {}), ...Object.values(schema).flatMap(keysIn)]
    : [];
const KEYS = [...new Set([...keysIn(readJson("tariffs/area.schema.json")), "yenPerM3", "subsidies", "logo", "colour"])];
const NOT_HERS = new RegExp(
  String.raw`\S*(gencho [a-z]|npm |--[a-z]|\.(ya?ml|jsonl?|csv)\b|[a-z]/[a-z]|\[object|undefined|=>|\b(${KEYS.join("|")})\b)\S*`,
  "g",
);

/** The clerk at a desk, who notes each word that is not meant for her. */
async function reading(shop, env) {
  const desk = await visit(shop, env);
  const [strange, texts] = [new Set(), []];
  let lastPath = "/";
  const read = async (response) => {
    const main = parse(await response.text()).querySelector("main");
    // She is meant to see where her data is.
    for (const path of main.querySelectorAll("code")) path.remove();
    lastPath = new URL(response.url).pathname;
    texts.push(main.structuredText);
    for (const word of main.structuredText.replaceAll(TRADE_STATISTICS_ATTRIBUTION, "").match(NOT_HERS) ?? [])
      strange.add(word);
    return main;
  };
  return {
    ...desk,
    strange,
    read,
    lastPath: () => lastPath,
    said: () => texts.join("\n"),
    press: async (path, action, values) => read(await (await desk.formOn(path, action, values)).send()),
    async readEveryPage() {
      const paths = new Set(["/", "/import", "/tariffs", "/trial", "/downloads", "/history", "/restore"]);
      for (const path of paths)
        for (const { attributes } of (await read(await desk.get(path))).querySelectorAll("a"))
          if (/^\/(areas|trial|import|correct|end|withdraw|tariffs\/mend)/.test(attributes.href))
            paths.add(attributes.href);
    },
  };
}

const named = (id, ...versions) => [id, { name: `第${id}地区`, versions }];
const onFuel = (fuel, changes) =>
  version({ adjustment: { fuels: { [fuel]: 1 }, basePrice: 100000, coefficient: 0.08 }, ...changes });
const onSeries = (name, changes, more) =>
  onCp(changes, { series: { [name]: { label: `指標${name.length}` } }, averagePrice: `${name}(-1) * 150`, ...more });

test("holds of every kind are worded for the clerk", async () => {
  const site = await standIn();
  const year = (november) => flatYear(...Array(10).fill(120_000), november);
  const areas = [
    named("1", onFuel("lng", { subsidy: "national" })),
    named("2", onSeries("x")),
    named("3", onSeries("xx", {}, { every: 6 })),
    named("4", onFuel("propane")),
    named("5", onFuel("lpg")),
    named(
      "6",
      version({
        from: "2026-07",
        plans: [plan(0, 0, { tiers: TIERS.map((tier) => ({ ...tier, basicCharge: 800 })) })],
      }),
    ),
    named("7", version(), version({ from: "2027-02", plans: [plan()] })),
  ];
  const shop = retailer(Object.fromEntries(areas), site.env);
  const take = (table, today = "2026-12-19") => shop.run(`import --today ${today}`, shop.file("表", table));
  shop.put("series.csv", "年月,x,xx\n2026-11,500,");
  await take("年月,xx\n2026-11,500");
  await shop.run("run --today 2026-11-25");
  await shop.run("retract xx --month 2026-11");
  await take("年月,x\n2026-11,510\n2026-12,5000");
  await take("検針月,プロパン,LNG\n2027-01,90000,\n2027-02,117000,\n2027-04,,120000");
  await take("検針月,支援単価\n2027-02,180");
  shop.setArea("5", { ...named("5", onFuel("lpg", { plans: [plan()] }))[1], approval: "required" });
  site.release(2026, "2026-12-25", year(123_000));
  site.customs = customsSeries({ 2026: year(124_000) });

  const clerk = await reading(shop, site.env);
  clerk.desk.clock.today = "2027-02-05";
  await clerk.press("/import", "fetch");
  await clerk.readEveryPage();
  const { areas: status } = (await shop.run("status --today 2027-02-05")).json;
  const causes = status.flatMap(({ held }) => held.flatMap(({ holds }) => holds.map(({ cause }) => cause)));
  expect(new Set(causes)).toEqual(new Set(HOLD_CAUSES));
  expect([...clerk.strange]).toEqual([]);
});

const valid = readFileSync("tariffs/areas/mihon-lp.yaml", "utf8").replace("sample: true", "");
const edit = (old, text) => (shop) => shop.setArea("101", valid.replace(old, text));

test.each([
  ["a slip of the keyboard", edit("subsidy:", "subsidy："), "LPガス見本地区の料金表"],
  ["a key that is not known", edit("basicCharge", "basicCharg"), "LPガス見本地区の料金表"],
  ["a formula that names nothing", edit("meanCp *", "mean *"), "ご担当者に渡す内容を保存する"],
  ["limits that do not rise", edit("upTo: 20", "upTo: 2"), "使用量の少ない順"],
  ["a wrong tax rate", edit("rate: 0.10", "rate: 0.08"), "消費税率"],
  ["a version that ends too early", edit("from: 2026-08", "from: 2026-08-15\n    until: 2026-09"), "料金がありません"],
  ["a file that is gone", (shop) => rmSync(join(shop.tariffs, "areas/101.yaml")), "料金表が見つかりません"],
  [
    "files that are not read",
    (shop) => ["areas/a.yaml.txt", "areas/101.yml", "memo.csv"].map((name) => shop.put(name, "a")),
    "ご担当者",
  ],
  ["a copy of an area", (shop) => shop.setArea("103", valid), "見分けがつきません"],
  ["a broken company", (shop) => shop.put("company.yaml", "colour: red\nlogo: a.png"), "会社情報"],
  ["a broken national table", (shop) => shop.put("national.yaml", "subsidies: 3"), "支援額の表"],
  ["a broken table of series", (shop) => shop.put("series.csv", "年月,サウジCP\n2026-11,高い"), "為替などの表"],
  [
    "a broken table of averages",
    (shop) => shop.put("fuel-prices/announced.csv", "検針月,LNG\n2027-02,高い"),
    "ご担当者に渡す内容を保存する",
  ],
  ["a damaged ledger", (shop) => write(join(shop.data, "ledger.db"), "x"), "控えから戻してください"],
  [
    "a ledger that is behind the site",
    (shop) => rmSync(join(shop.data, "ledger.db"), { recursive: true }),
    "台帳にありません",
  ],
])("%s is worded for the clerk", async (_, harm, words) => {
  const shop = retailer({ 101: valid, 102: area({ from: "2027-01" }) });
  shop.put("series.csv", readFileSync("tariffs/series.csv"));
  await shop.run("run");
  const clerk = await reading(shop);
  const run = await clerk.formOn("/import", "fetch", { back: "/history" });
  harm(shop);
  await clerk.readEveryPage();
  await clerk.read(await run.send());
  expect([[...clerk.strange], clerk.said()]).toEqual([[], expect.stringContaining(words)]);
});

test("what she cannot mend can be saved for someone who can, in the command's words", async () => {
  const clerk = await reading(retailer({ 101: valid.replace("basicCharge", "basicCharg"), 102: area() }));
  const link = parse(await (await clerk.get("/tariffs")).text()).querySelector('a[href^="/files/reports/"]');
  expect(await (await clerk.get(link.attributes.href)).text()).toMatch(/101\.yaml \d+行目.*basicCharg/s);
});

test("refused sheets, imports and fetches are worded for the clerk", async () => {
  const site = await standIn();
  site.faults.listing = answerWith(403);
  const shop = retailer({ 201: valid });
  await shop.run("areas import --from 2026-12", shop.file("表", csv(estateRows(1))));
  await shop.run("run");
  const clerk = await reading(shop, site.env);
  const sheet = (content, from = "2027-04") =>
    clerk.press("/tariffs", "choose-sheet", { file: new File([content], "一覧表"), from });
  const slips = [
    { 係数: 0 },
    { A上限: 0 },
    { 標準家庭の使用量: 0 },
    { 基準平均原料価格: 0 },
    { B基本料金: 900 },
    { 係数: 2 },
    { 団地名: "𠮷" },
  ];
  for (const cells of slips) await sheet(csv(estateRows(1, { 1: cells })));
  await sheet(csv(estateRows(1, { 1: { A基本料金: 901 } })), "2026-12");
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
    await sheet(`団地コード,${cells}`);
  await clerk.press("/import", "type-subsidy", { month: "2026-09", "value:支援単価": "5" });
  await clerk.press(clerk.lastPath(), "import");
  await clerk.press("/import", "fetch");
  for (const _ of [1, 2]) await clerk.press("/downloads", "bundle");
  expect([...clerk.strange]).toEqual([]);
  for (const words of [
    "「係数」が「0」",
    "「A上限」が「0」",
    "段階ごとに分けて",
    "掲載済みのため",
    "「プロパソ」が分かりません",
    "基本料金は1つです",
    "取り込んだ5円",
    "断られました",
  ])
    expect(clerk.said()).toContain(words);
});
