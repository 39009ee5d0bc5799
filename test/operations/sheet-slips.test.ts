import { describe, expect, test } from "vitest";
import { visit } from "../support/desk.ts";
import { contentsOf } from "../support/folders.ts";
import { company, fixed, onCp, plan } from "../support/seller.ts";

const starts = (shop) => shop.versions().map(({ from }) => from);

async function bills(shop, months, more) {
  const all = [];
  for (const month of months.split(" ")) all.push(await shop.bill(`2027-${month}`, more));
  return all.join(" ");
}

describe.each([
  ["as typed", (rows) => rows],
  ["sorted the other way", (rows) => rows.toReversed()],
])("rows %s", (_, ordered) => {
  const sheet = (...rows) => ["コード,契約種別,プランID,基本料金,単位料金", ...ordered(rows)].join("\n");

  test("give a renamed plan's name to a new one", async () => {
    const shop = company(fixed("2027-01"));
    await shop.sheet(sheet("north,一般料金,,900,400", "north,旧一般料金,general,1000,500"));
    expect([await shop.bill("2027-04"), await shop.bill("2027-04", "--plan 一般料金")]).toEqual(["6000", "4900"]);
  });

  test("cannot give one plan two prices", async () => {
    const shop = company(fixed("2027-01"));
    expect((await shop.sheet(sheet("north,一般料金,,900,400", "north,一般料金,general,1000,500"))).code).toBe(1);
  });
});

describe("a coming revision", () => {
  const relief = (amounts) => ({ reliefs: [{ label: "支援", amounts }] });
  const coming = () =>
    company(
      fixed("2027-01", [plan()], relief({ "2027-03": 100 })),
      fixed("2027-04", [plan(1500)], relief({ "2027-04": 200 })),
    );
  const SAME = "コード,基本料金\nnorth,1500";

  test("is named when its prices come again for another month, and stays", async () => {
    const shop = coming();
    const { json, err } = await shop.sheet(SAME, "--from 2027-02");
    expect([json.areas[0].movable, err.includes("--move"), starts(shop)]).toEqual([
      "2027-04",
      true,
      ["2027-01", "2027-04"],
    ]);
  });

  test.each([
    ["2027-02", "6000 6500 6400 6300 6500 6500"],
    ["2027-06", "6000 6000 5900 5800 6000 6500"],
  ])("is moved to %s, and each month keeps its relief", async (from, charges) => {
    const shop = coming();
    await shop.sheet(SAME, `--from ${from} --move`);
    expect([starts(shop), await bills(shop, "01 02 03 04 05 06")]).toEqual([["2027-01", from], charges]);
  });

  test("is moved at the desk, from its preview", async () => {
    const shop = coming();
    const { formOn, get } = await visit(shop);
    const chosen = await formOn("/tariffs", "choose-sheet", {
      from: "2027-02",
      purpose: "",
      file: new File([SAME], "表.csv"),
    });
    const [, address] = /href="([^"]+)">適用を始める月を変更する/.exec(await (await chosen.send()).text());
    expect(await (await get(address)).text()).toContain("2027年4月検針分からの料金を削除");
    await (await formOn(address, "apply-sheet")).send();
    expect(starts(shop)).toEqual(["2027-01", "2027-02"]);
  });

  test("stays before other prices, unless it is moved with them", async () => {
    const [shop, rows] = [coming(), "コード,基本料金\nnorth,1600"];
    expect((await shop.sheet(rows, "--from 2027-06 --dry-run")).err).toContain("from 2027-04 stays too");
    await shop.sheet(rows, "--from 2027-06 --move");
    expect([starts(shop), await bills(shop, "04 05 06")]).toEqual([["2027-01", "2027-06"], "5800 6000 6600"]);
  });

  test("is moved while this month waits for approval", async () => {
    const shop = company(fixed("2026-11"), fixed("2026-12", [plan(1500)]));
    shop.put("company.yaml", "approval: required\n");
    await shop.run("run");
    await shop.run("approve north --month 2026-11 --by 料金課");
    await shop.sheet(SAME, "--from 2027-02 --move");
    expect([shop.has("north/2026-11"), starts(shop)]).toEqual([true, ["2026-11", "2027-02"]]);
  });

  test.each([
    ["", undefined],
    ["2027/5/1", "2027-05-01"],
  ])("is moved with the day %j for new customers, or says that it has none", async (cell, day) => {
    const shop = company(fixed("2027-01"), fixed("2027-04", [plan(1500)], { newCustomersFrom: "2027-03-01" }));
    const { err } = await shop.sheet(`コード,基本料金,新規適用日\nnorth,1500,${cell}`, "--from 2027-06 --move");
    expect([starts(shop)[1], shop.versions()[1].newCustomersFrom, err.includes("is dropped")]).toEqual([
      "2027-06",
      day,
      !day,
    ]);
  });

  test("names what an older sheet cannot call off", async () => {
    const shop = company(fixed("2027-01"), fixed("2027-04", [plan(1500, 500, { equipmentCharge: 300 })]));
    expect((await shop.sheet("コード,基本料金\nnorth,1000")).err).toMatch(/not called off.*設備料金/);
  });

  test("is not moved into a published month", async () => {
    const shop = coming();
    await shop.run("run");
    expect((await shop.sheet(SAME, "--from 2027-02 --move")).err).toContain("2027-02 is already published");
  });

  test("is called off by the old prices", async () => {
    const shop = company(fixed("2027-01"), fixed("2027-04", [plan(1500)]));
    const { json } = await shop.sheet("コード,基本料金\nnorth,1000");
    expect([json.areas[0].versions.map(({ status }) => status), starts(shop)]).toEqual([["removed"], ["2027-01"]]);
  });

  test("is not undone by an older export without a doubt", async () => {
    const { err } = await coming().sheet("コード,基本料金,単位料金\nnorth,1000,510", "--from 2027-06 --dry-run");
    expect(err).toContain("more like the version from 2027-01");
  });

  test("points a relief for an earlier month to a mend", async () => {
    const rows =
      "コード,値引きの名称,検針月,1か月あたりの値引き\nnorth,支援,2027年2月～2027年3月,100\nnorth,支援,2027年4月,200";
    const shop = coming();
    expect((await shop.sheet(rows, "--from 2027-02")).err).toContain("use --mend");
    await shop.sheet(rows, "--from 2027-02 --mend");
    expect(await bills(shop, "01 02 03 04")).toBe("6000 5900 5900 6300");
  });
});

describe("a mend that goes on to later versions", () => {
  const LATER = "--from 2027-01 --mend-later";

  test("is offered before it is written, and says so when it comes too late", async () => {
    const shop = company(fixed("2027-01"), fixed("2027-04", [plan(1000, 520)]));
    const rows = "コード,基本料金\nnorth,1010";
    expect((await shop.sheet(rows, "--from 2027-01 --mend --dry-run")).err).toContain("add --mend-later");
    await shop.sheet(rows, "--from 2027-01 --mend");
    expect((await shop.sheet(rows, LATER)).err).toContain("--mend --from 2027-04");
  });

  test("moves a season's months, and leaves the later prices", async () => {
    const seasonal = (winter) => [
      {
        id: "general",
        name: "一般料金",
        seasons: [
          { name: "12月～3月", months: [12, 1, 2, 3], tiers: plan(1000, winter).tiers },
          { name: "4月～11月", months: [4, 5, 6, 7, 8, 9, 10, 11], tiers: plan().tiers },
        ],
      },
    ];
    const shop = company(fixed("2027-01", seasonal(400)), fixed("2027-04", seasonal(450)));
    await shop.sheet("コード,適用期間,基本料金,単位料金\nnorth,12月～4月,1000,400\nnorth,5月～11月,1000,500", LATER);
    expect(await bills(shop, "03 04 05")).toBe("5000 5500 6000");
  });

  test.each([
    ["a tier", "A上限,A基本料金,A基準単位料金,B基本料金,B基準単位料金\nnorth,5,1000,500,1500,400"],
    ["blocks", "料金方式,A上限,A基本料金,A基準単位料金,B基準単位料金\nnorth,段階別,5,1000,500,400"],
  ])("brings no old price into a revised table with %s, and names that version", async (_, rows) => {
    const shop = company(fixed("2027-01"), fixed("2027-04", [plan(1000, 520)]));
    const { err } = await shop.sheet(`コード,${rows}`, LATER);
    expect([await bills(shop, "03 04"), err]).toEqual([
      "5500 6200",
      expect.stringContaining("2027-04 has other figures"),
    ]);
  });

  test("gives a forgotten plan and discount ids that no later one has", async () => {
    const web = { discounts: [{ id: "discount1", name: "Web割", amount: 50 }] };
    const shop = company(
      fixed("2027-01"),
      fixed("2027-04", [plan(1000, 500, web), plan(0, 300, { id: "plan2", name: "床暖房" })]),
    );
    await shop.sheet("コード,契約種別,割引,基本料金,単位料金\nnorth,一般料金,長期割 100円,,\nnorth,発電,,0,200", LATER);
    const { plans } = shop.versions()[1];
    expect([plans.map(({ name }) => name), plans[0].discounts.map(({ name }) => name)]).toEqual([
      ["一般料金", "床暖房", "発電"],
      ["Web割", "長期割"],
    ]);
  });
});

test("a mend cannot end an area before what it has published", async () => {
  const shop = company(fixed("2027-01"));
  await shop.run("run");
  const before = contentsOf(shop.tariffs);
  const { err } = await shop.sheet("コード,最後の検針月\nnorth,2027年1月", "--from 2027-01 --mend");
  expect([err, contentsOf(shop.tariffs)]).toEqual([expect.stringContaining("2027-02 is already published"), before]);
});

test("a mend of one month's deduction leaves the earlier ones", async () => {
  const deductions = [{ label: "値引き", amounts: { "2027-01": 5, "2027-02": 5 } }];
  const shop = company(fixed("2027-01", [plan()], { deductions }));
  await shop.sheet("コード,値引きの名称,検針月,1m³あたりの値引き\nnorth,値引き,2027年2月,6", "--from 2027-02 --mend");
  expect(await bills(shop, "01 02")).toBe("5950 5940");
});

test("an end inside a gap opens no month of it", async () => {
  const shop = company(fixed("2026-09", [plan()], { until: "2026-10" }), fixed("2027-04"));
  await shop.run("areas end north --month 2027-02");
  expect(shop.versions().map(({ until }) => until)).toEqual(["2026-10"]);
});

test("a flow charge is missed in one season, and outlives the seasons", async () => {
  const shop = company(fixed("2027-01"));
  const HEAD = "コード,契約種別,適用期間,流量基本料金,基本料金,単位料金\n";
  const seasons = (second) => `${HEAD}north,業務用,12月～3月,1100,0,100\nnorth,業務用,その他期,${second},0,90`;
  expect((await shop.sheet(seasons(""), "--from 2027-04 --dry-run")).err).toContain('no 流量基本料金 in "その他期"');
  await shop.sheet(seasons(1100));
  await shop.sheet(`${HEAD}north,業務用,通年,,0,95`, "--from 2027-06");
  expect(await shop.bill("2027-06", "--plan 業務用 --max-hourly 2")).toBe("3150");
});

test.each([
  [
    "two plans of one name",
    [plan(), plan(0, 1, { id: "b", name: "別" })],
    "プランID,契約種別\nnorth,b,一般料金",
    "two tables are called",
  ],
  ["a plan that may be the old one renamed", [plan()], "契約種別,基本料金,単位料金\nnorth,新,1,1", "プランID: general"],
])("%s is doubted", async (_, plans, rows, words) => {
  expect((await company(fixed("2027-01", plans)).sheet(`コード,${rows}`)).err).toContain(words);
});

test("a moving base that is given anew with the old unit prices is doubted", async () => {
  const shop = company(onCp({}, { movingBase: true }));
  expect((await shop.sheet("コード,基準価格\nnorth,80000")).err).toContain("the adjustments so far are dropped");
});
