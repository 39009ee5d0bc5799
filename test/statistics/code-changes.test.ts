import { describe, expect, test } from "vitest";
import { inABrowser } from "../support/clerk.ts";
import { englishIn } from "../support/english.ts";
import { area, retailer } from "../support/gencho.ts";
import { answerWith, standIn } from "../support/stand-in.ts";
import {
  BUTANE,
  customsSearch,
  customsSeries,
  estatFile,
  flatYear,
  LNG,
  PROPANE,
} from "../support/statistics-files.ts";

// November 2026 prices meter month 2027-02. Each area is named for the one fuel that it is priced from.

const FUELS = { lng: "lng", propane: "propane", butane: "butane", lpg: "lpg", total: "lpgTotal" };
const TODAY = "--today 2026-12-26";
const NOTHING = [0, 0];
const CHEMICAL = "271113010";
const atTheDeskOf = inABrowser();

const year = (months = 11) => flatYear(...Array(months).fill(100_000));
const inNovember = (figures) => [...Array(10).fill(NOTHING), figures];
const stopped = (code) => ({ ...year(), [code]: year()[code].with(10, NOTHING) });
const renumbered = (old, code) => ({ ...stopped(old), [code]: inNovember(year()[old][10]) });
const without = (code) => Object.fromEntries(Object.entries(year()).filter(([each]) => each !== code));

async function setUp(figures) {
  const site = await standIn();
  const tariff = (name, fuel) =>
    area(
      { from: "2027-02", adjustment: { fuels: { [fuel]: "1" }, basePrice: "98000", coefficient: "0.08" } },
      { name },
    );
  const areas = Object.entries(FUELS).map(([id, fuel], index) => [id, tariff(`第${index + 1}地区`, fuel)]);
  const shop = retailer(Object.fromEntries(areas), site.env);
  const release = (each, day = "2026-12-25") => {
    const entry = site.release(2026, day, { [LNG]: Array(11).fill(NOTHING), ...each });
    entry.file = estatFile(2026, each);
  };
  release(figures);
  const published = () => Object.keys(FUELS).filter((id) => shop.has(`${id}/2027-02/notice.json`));
  return { site, shop, release, published };
}

const CHANGES = [
  ["butane is renumbered", renumbered(BUTANE, "271113030"), ["lng", "propane"]],
  ["butane is renumbered for the whole year", { ...without(BUTANE), 271113090: year()[BUTANE] }, ["lng", "propane"]],
  ["butane moves to a new subheading", renumbered(BUTANE, "271115000"), ["lng", "propane"]],
  ["butane stops", stopped(BUTANE), ["lng", "propane"]],
  ["butane's row is gone", without(BUTANE), ["lng", "propane"]],
  ["propane is renumbered", renumbered(PROPANE, "271112100"), ["lng", "butane"]],
  ["propane gets a code that it had until 2015", renumbered(PROPANE, "271112010"), ["lng", "butane"]],
  ["propane's row is gone", without(PROPANE), ["lng", "butane"]],
  ["LNG is renumbered", renumbered(LNG, "271111010"), ["propane", "butane", "lpg", "total"]],
  [
    "a part of LNG gets its own code",
    { ...year(), 271111100: inNovember([9, 900]) },
    ["propane", "butane", "lpg", "total"],
  ],
  ["another gas gets a code", { ...year(), 271119030: inNovember([9, 900]) }, ["lng", "propane", "butane", "lpg"]],
];

describe.each(CHANGES)("when %s", (_, figures, goOn) => {
  test("a fetch holds the fuels that it touches and no other, though the customs site is down", async () => {
    const { site, shop, published } = await setUp(figures);
    site.faults.customs = answerWith(404);
    const { code, err } = await shop.run(`run --fetch --allow-revised ${TODAY}`);
    expect([code, published()]).toEqual([1, goOn]);
    expect(err).toMatch(/Commodity code 2711\d{5}.*gencho needs updating/);
    // 2,000 yen over the base, at 0.088 yen for each 100.
    expect(goOn.map((id) => shop.json(`${id}/latest.json`).adjustment)).toEqual(goOn.map(() => "1.76"));
  });

  test("so does the file, when it is brought by hand", async () => {
    const { shop, published } = await setUp(figures);
    const imported = await shop.run(`import ${TODAY}`, shop.file("e.csv", estatFile(2026, figures)));
    expect(imported.json.files[0].remarks).toMatchObject([{ reason: "code-change" }]);
    expect([(await shop.run(`run ${TODAY}`)).code, published()]).toEqual([1, goOn]);
  });
});

test.each([
  ["a gas in the gaseous state gets a code", { ...year(), 271129010: inNovember([9, 900]) }],
  ["a new code has no imports", { ...year(), 271113030: inNovember(NOTHING) }],
  ["a lesser code has had none since the spring", { ...year(), [CHEMICAL]: [[1000, 100_000]] }],
  ["butane had none in one month, and has since", { ...year(), [BUTANE]: year()[BUTANE].with(2, NOTHING) }],
])("nothing is held when %s", async (_, figures) => {
  const { site, shop, published } = await setUp(figures);
  site.faults.customs = answerWith(404);
  const { code, err } = await shop.run(`run --fetch ${TODAY}`);
  expect([code, published(), /Commodity/.test(err)]).toEqual([0, Object.keys(FUELS), false]);
});

test("a lesser code whose row vanishes holds lpgTotal alone, and its absence in a new year holds nothing", async () => {
  const { site, shop, release, published } = await setUp(year());
  site.release(2026, "2026-11-27", { ...year(10), [CHEMICAL]: Array(10).fill([1000, 100_000]) });
  await shop.run("run --fetch");
  release(year());
  const { err } = await shop.run(`run --fetch ${TODAY}`);
  expect(published()).toEqual(["lng", "propane", "butane", "lpg"]);
  expect(err).toContain(`${CHEMICAL} is missing in 2026-01 to 2026-11`);
  // The customs series has the new sums, which must not be set against October's.
  expect((await shop.run(`status ${TODAY}`)).json.disagreements).toEqual([]);
  expect(err).toContain("lpgTotal in 2026-09 to 2026-11, that was not cross-checked");
  await shop.run(`import --released 2026-12-25 ${TODAY}`, shop.file("e.csv", estatFile(2026, year())));
  site.release(2026, "2027-01-28", year(12));
  expect([(await shop.run("run --fetch --today 2027-01-28")).code, shop.has("total")]).toEqual([1, false]);

  const january = await shop.run("import --today 2027-02-26", shop.file("e.csv", estatFile(2027, year(1))));
  expect(january.json.files[0]).toMatchObject({ months: 5, remarks: [] });
});

test("a search of the customs site is held to the same rule", async () => {
  const shop = retailer();
  const rows = ["2026/10", "2026/11"].flatMap((month) => [
    ["2711.11-000", month, 5_000_000, 500_000_000],
    ["2711.12-000", month, 700_000, 70_000_000],
    [month === "2026/10" ? "2711.13-020" : "2711.13-030", month, 80_000, 8_000_000],
  ]);
  const { json, err } = await shop.run("fuel", shop.file("s.csv", customsSearch(rows)));
  const fuelsIn = (month) => json.months.filter((row) => row.month === month).map(({ fuel }) => fuel);
  expect([fuelsIn("2026-10").length, fuelsIn("2026-11")]).toEqual([5, ["lng", "propane"]]);
  expect(err).toMatch(/271113020 is missing in 2026-11.*271113030 is new in 2026-11/);
});

test("the reason stays through a backup, cannot be approved, and ends with the announced averages", async () => {
  const { shop, published } = await setUp(renumbered(BUTANE, "271113030"));
  await shop.run(`run --fetch ${TODAY}`);
  const backup = shop.file("ledger.jsonl", "");
  await shop.run(`export ${TODAY}`, backup);
  await shop.run(`restore --replace ${TODAY}`, backup);
  for (const command of ["status", "calc lpg --month 2027-02", "approve lpg --month 2027-02"]) {
    const { out, err } = await shop.say(`${command} ${TODAY}`);
    expect(out + err).toContain("gencho needs updating");
  }
  const japanese = await shop.say(`run --lang ja ${TODAY}`);
  expect([japanese.err, englishIn(japanese.err)]).toEqual([expect.stringContaining("更新する必要があります"), []]);

  await shop.run(`import ${TODAY}`, shop.file("a.csv", "検針月,LPG,ブタン,lpgTotal\n2027-02,100000,100000,100000"));
  expect([(await shop.run(`run ${TODAY}`)).code, published()]).toEqual([0, Object.keys(FUELS)]);
});

test("the desk does not send the clerk back to fetch what has come out", async () => {
  const { site, shop } = await setUp(renumbered(BUTANE, "271113030"));
  shop.put("company.yaml", "name: 見本ガス\n");
  const { desk, press, sees, download, text } = await atTheDeskOf(shop, site.env);
  desk.clock.today = "2026-12-26";
  await press("今月の作業");
  await press("貿易統計を取得する");
  await sees(/新しい品目コード271113030.*genchoを新しい版に更新する必要があります/);
  await download("ホームページ掲載用ファイルを保存する");
  await press("今月の作業");
  await sees(/品目コードが変わったため、計算できない区域があります/);
  expect(await text()).not.toContain("貿易統計を取得する");

  // The other areas still need their next month.
  desk.clock.today = "2027-01-29";
  await press("今月の作業");
  await sees(/品目コードが変わったため.*貿易統計を取得する/s);
});

const SPLIT = { ...year(), 271112100: inNovember([100_000, 20_000_000]) };

test("a search that did not ask for the new code cannot lift the hold, and a table of one's own can", async () => {
  const { shop, published } = await setUp(SPLIT);
  const formula = { averagePrice: "propane(-3)", basePrice: "98000", coefficient: "0.08" };
  shop.setArea("propane", area({ from: "2027-02", adjustment: formula }));
  await shop.run(`run --fetch ${TODAY}`);
  const search = customsSearch([["2711.12-000", "2026/11", 700_000, 70_000_000]], { request: PROPANE });
  await shop.run(`import ${TODAY}`, shop.file("s.csv", search));
  const { err } = await shop.run(`run ${TODAY}`);
  expect([published(), err]).toEqual([["lng", "butane"], expect.stringContaining("a table of your own")]);

  const own = shop.file("own.csv", "年月,燃料,数量,金額\n2026-11,プロパン,800000,90000000");
  await shop.run(`import --released 2026-12-25 ${TODAY}`, own);
  await shop.run(`run ${TODAY}`);
  // 112,500 yen a tonne is 14,500 over the base.
  expect(shop.json("propane/latest.json").adjustment).toBe("12.76");
});

test("a new code in last year's reissue holds the window over New Year, and leaves published months alone", async () => {
  const { site, shop } = await setUp(year());
  await shop.run(`run --fetch ${TODAY}`);
  site.release(2026, "2027-01-28", year(12));
  await shop.run("run --fetch --today 2027-01-28");
  site.release(2026, "2027-02-26", { ...year(12), 271111100: [...Array(11).fill(NOTHING), [9, 900]] }, "1-12月：確報");
  site.release(2027, "2027-02-26", year(1));
  site.faults.customs = answerWith(404);
  const { code } = await shop.run("run --fetch --today 2027-02-26");
  expect([code, shop.has("lng/2027-04"), shop.has("propane/2027-04")]).toEqual([1, false, true]);
  const { areas } = (await shop.run("status --today 2027-02-26")).json;
  expect(areas.flatMap(({ differing }) => differing)).toEqual([]);
  expect((await shop.run("bill lng --plan general --month 2027-03 --usage 10 --today 2027-02-26")).code).toBe(0);
});

test("an odd shipment under an unknown code in February leaves November's cross-check on", async () => {
  const { site, shop, published } = await setUp({ ...year(), 271114010: [NOTHING, [0, 300]] });
  site.customs = customsSeries({ 2026: { ...year(), [PROPANE]: year()[PROPANE].with(10, [700_000, 63_000_000]) } });
  expect([(await shop.run(`run --fetch ${TODAY}`)).json.held, published()]).toEqual([5, []]);
});

test("a file in which every code has changed keeps its own newest month, and its reason", async () => {
  const { shop, published } = await setUp(year());
  const figures = { ...year(), 271111010: [...Array(11).fill(NOTHING), [9, 900]] };
  await shop.run("import --today 2027-01-28", shop.file("e.csv", estatFile(2026, figures)));
  const { code, err } = await shop.run("run --today 2027-01-28");
  expect([code, published()]).toEqual([1, []]);
  expect([err.includes("only revised statistics"), err.includes("gencho needs updating")]).toEqual([true, true]);

  const january = shop.file("j.csv", estatFile(2027, { 271111010: [[9, 900]] }));
  const { out } = await shop.say("import --today 2027-02-26", january);
  expect(out).toContain("Recorded the change of code");
});

test("a trimmed file stops nothing that a whole one gave, and next month is an ordinary wait until it is out", async () => {
  const { shop, published } = await setUp(year());
  await shop.run(`import ${TODAY}`, shop.file("whole.csv", estatFile(2026, year())));
  await shop.run(`import ${TODAY}`, shop.file("trimmed.csv", estatFile(2026, without(BUTANE))));
  expect([(await shop.run(`run ${TODAY}`)).code, published()]).toEqual([0, Object.keys(FUELS)]);

  const changed = await setUp(SPLIT);
  await changed.shop.run(`run --fetch ${TODAY}`);
  await changed.shop.run(
    `import ${TODAY}`,
    shop.file("a.csv", "検針月,LPG,プロパン,lpgTotal\n2027-02,100000,100000,100000"),
  );
  expect((await changed.shop.run("run --today 2027-01-05")).code).toBe(0);
});

test("a month that went out before its codes changed can be corrected, from the figures that it had", async () => {
  const { site, shop } = await setUp(year());
  await shop.run(`run --fetch ${TODAY}`);
  site.release(2026, "2027-01-28", { ...year(12), 271112100: inNovember([100_000, 20_000_000]) });
  site.faults.customs = answerWith(404);
  await shop.run("run --fetch --today 2027-01-28");
  const adjustment = { fuels: { propane: "1" }, basePrice: "97000", coefficient: "0.08" };
  shop.setArea("propane", area({ from: "2027-02", adjustment }, { name: "第2地区" }));
  await shop.run("correct propane --month 2027-02 --reason 基準価格の誤りのため --today 2027-01-28");
  // 3,000 yen over the base.
  expect(shop.json("propane/latest.json")).toMatchObject({ month: "2027-02", revision: 2, adjustment: "2.64" });
});
