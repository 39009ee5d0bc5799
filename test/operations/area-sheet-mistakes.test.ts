import { describe, expect, test } from "vitest";
import { openDeskOverHttp } from "../support/desk.ts";
import { readFolderContents } from "../support/folders.ts";
import {
  buildContractPriceVersion,
  buildFixedPriceVersion,
  buildSingleTierPlan,
  createAreaSheetCompany,
} from "../support/lp-gas-company.ts";

// Checks how mistakes in an imported area sheet are caught, and how a wrong version is moved, cancelled or mended.

const listVersionStartMonths = (company) => company.versions().map(({ from }) => from);

/** Gives the charges for 10 m³ in months of 2027, such as "03 04", separated by spaces. */
async function calculateMonthlyCharges(company, months, more) {
  const charges = [];
  for (const month of months.split(" ")) charges.push(await company.bill(`2027-${month}`, more));
  return charges.join(" ");
}

describe.each([
  ["as typed", (rows) => rows],
  ["sorted the other way", (rows) => rows.toReversed()],
])("rows %s", (_, orderRows) => {
  const buildSheetCsv = (...rows) => ["コード,契約種別,プランID,基本料金,単位料金", ...orderRows(rows)].join("\n");

  test("give a renamed plan's name to a new one", async () => {
    const company = createAreaSheetCompany(buildFixedPriceVersion("2027-01"));
    await company.sheet(buildSheetCsv("north,一般料金,,900,400", "north,旧一般料金,general,1000,500"));
    expect([await company.bill("2027-04"), await company.bill("2027-04", "--plan 一般料金")]).toEqual(["6000", "4900"]);
  });

  test("cannot give one plan two prices", async () => {
    const company = createAreaSheetCompany(buildFixedPriceVersion("2027-01"));
    expect(
      (await company.sheet(buildSheetCsv("north,一般料金,,900,400", "north,一般料金,general,1000,500"))).code,
    ).toBe(1);
  });
});

describe("a future tariff change", () => {
  const buildReliefSettings = (amounts) => ({ reliefs: [{ label: "支援", amounts }] });
  const createCompanyWithAprilChange = () =>
    createAreaSheetCompany(
      buildFixedPriceVersion("2027-01", [buildSingleTierPlan()], buildReliefSettings({ "2027-03": 100 })),
      buildFixedPriceVersion("2027-04", [buildSingleTierPlan(1500)], buildReliefSettings({ "2027-04": 200 })),
    );
  const SHEET_WITH_APRIL_PRICES = "コード,基本料金\nnorth,1500";

  test("is reported when its prices are imported again for another month, and is not moved", async () => {
    const company = createCompanyWithAprilChange();
    const { json, err } = await company.sheet(SHEET_WITH_APRIL_PRICES, "--from 2027-02");
    expect([json.areas[0].movable, err.includes("--move"), listVersionStartMonths(company)]).toEqual([
      "2027-04",
      true,
      ["2027-01", "2027-04"],
    ]);
  });

  test.each([
    ["2027-02", "6000 6500 6400 6300 6500 6500"],
    ["2027-06", "6000 6000 5900 5800 6000 6500"],
  ])("is moved to %s, and each month keeps its relief", async (from, charges) => {
    const company = createCompanyWithAprilChange();
    await company.sheet(SHEET_WITH_APRIL_PRICES, `--from ${from} --move`);
    expect([listVersionStartMonths(company), await calculateMonthlyCharges(company, "01 02 03 04 05 06")]).toEqual([
      ["2027-01", from],
      charges,
    ]);
  });

  test("is moved at the desk, from its preview", async () => {
    const company = createCompanyWithAprilChange();
    const { formOn, get } = await openDeskOverHttp(company);
    const chosen = await formOn("/tariffs", "choose-sheet", {
      from: "2027-02",
      purpose: "",
      file: new File([SHEET_WITH_APRIL_PRICES], "表.csv"),
    });
    const [, address] = /href="([^"]+)">適用を始める月を変更する/.exec(await (await chosen.send()).text());
    expect(await (await get(address)).text()).toContain("2027年4月検針分からの料金を削除");
    await (await formOn(address, "import-areas")).send();
    expect(listVersionStartMonths(company)).toEqual(["2027-01", "2027-02"]);
  });

  test("is kept when other prices are imported for a later month, unless --move is given", async () => {
    const [company, rows] = [createCompanyWithAprilChange(), "コード,基本料金\nnorth,1600"];
    expect((await company.sheet(rows, "--from 2027-06 --dry-run")).err).toContain("from 2027-04 stays too");
    await company.sheet(rows, "--from 2027-06 --move");
    expect([listVersionStartMonths(company), await calculateMonthlyCharges(company, "04 05 06")]).toEqual([
      ["2027-01", "2027-06"],
      "5800 6000 6600",
    ]);
  });

  test("is moved while this month waits for approval", async () => {
    const company = createAreaSheetCompany(
      buildFixedPriceVersion("2026-11"),
      buildFixedPriceVersion("2026-12", [buildSingleTierPlan(1500)]),
    );
    company.put("company.yaml", "approval: required\n");
    await company.run("run");
    await company.run("approve north --month 2026-11 --by 料金課");
    await company.sheet(SHEET_WITH_APRIL_PRICES, "--from 2027-02 --move");
    expect([company.has("north/2026-11"), listVersionStartMonths(company)]).toEqual([true, ["2026-11", "2027-02"]]);
  });

  test.each([
    ["", undefined],
    ["2027/5/1", "2027-05-01"],
  ])(
    "is moved with the start day %j for new customers, or warns that its old day removes its start day",
    async (cell, day) => {
      const company = createAreaSheetCompany(
        buildFixedPriceVersion("2027-01"),
        buildFixedPriceVersion("2027-04", [buildSingleTierPlan(1500)], { newCustomersFrom: "2027-03-01" }),
      );
      const { err } = await company.sheet(`コード,基本料金,新規適用日\nnorth,1500,${cell}`, "--from 2027-06 --move");
      expect([
        listVersionStartMonths(company)[1],
        company.versions()[1].newCustomersFrom,
        err.includes("removes its start day"),
      ]).toEqual(["2027-06", day, !day]);
    },
  );

  test("reports the settings that an older sheet cannot cancel", async () => {
    const company = createAreaSheetCompany(
      buildFixedPriceVersion("2027-01"),
      buildFixedPriceVersion("2027-04", [buildSingleTierPlan(1500, 500, { equipmentCharge: 300 })]),
    );
    expect((await company.sheet("コード,基本料金\nnorth,1000")).err).toMatch(/not fully cancelled.*設備料金/);
  });

  test("is not moved into a published month", async () => {
    const company = createCompanyWithAprilChange();
    await company.run("run");
    expect((await company.sheet(SHEET_WITH_APRIL_PRICES, "--from 2027-02 --move")).err).toContain(
      "2027-02 is already published",
    );
  });

  test("is cancelled by importing the old prices", async () => {
    const company = createAreaSheetCompany(
      buildFixedPriceVersion("2027-01"),
      buildFixedPriceVersion("2027-04", [buildSingleTierPlan(1500)]),
    );
    const { json } = await company.sheet("コード,基本料金\nnorth,1000");
    expect([json.areas[0].versions.map(({ status }) => status), listVersionStartMonths(company)]).toEqual([
      ["removed"],
      ["2027-01"],
    ]);
  });

  test("is not undone by an older export without a warning", async () => {
    const { err } = await createCompanyWithAprilChange().sheet(
      "コード,基本料金,単位料金\nnorth,1000,510",
      "--from 2027-06 --dry-run",
    );
    expect(err).toContain("more like the version from 2027-01");
  });

  test("makes a relief for an earlier month need --mend", async () => {
    const rows =
      "コード,値引きの名称,検針月,1か月あたりの値引き\nnorth,支援,2027年2月～2027年3月,100\nnorth,支援,2027年4月,200";
    const company = createCompanyWithAprilChange();
    expect((await company.sheet(rows, "--from 2027-02")).err).toContain("use --mend");
    await company.sheet(rows, "--from 2027-02 --mend");
    expect(await calculateMonthlyCharges(company, "01 02 03 04")).toBe("6000 5900 5900 6300");
  });
});

describe("a mend that also changes later versions", () => {
  const MEND_LATER_FLAGS = "--from 2027-01 --mend-later";

  test("is suggested in the preview, and says what to do if it comes after a plain mend", async () => {
    const company = createAreaSheetCompany(
      buildFixedPriceVersion("2027-01"),
      buildFixedPriceVersion("2027-04", [buildSingleTierPlan(1000, 520)]),
    );
    const rows = "コード,基本料金\nnorth,1010";
    expect((await company.sheet(rows, "--from 2027-01 --mend --dry-run")).err).toContain("add --mend-later");
    await company.sheet(rows, "--from 2027-01 --mend");
    expect((await company.sheet(rows, MEND_LATER_FLAGS)).err).toContain("--mend --from 2027-04");
  });

  test("moves a season's months, and leaves the later prices", async () => {
    const buildSeasonalPlans = (winter) => [
      {
        id: "general",
        name: "一般料金",
        seasons: [
          { name: "12月～3月", months: [12, 1, 2, 3], tiers: buildSingleTierPlan(1000, winter).tiers },
          { name: "4月～11月", months: [4, 5, 6, 7, 8, 9, 10, 11], tiers: buildSingleTierPlan().tiers },
        ],
      },
    ];
    const company = createAreaSheetCompany(
      buildFixedPriceVersion("2027-01", buildSeasonalPlans(400)),
      buildFixedPriceVersion("2027-04", buildSeasonalPlans(450)),
    );
    await company.sheet(
      "コード,適用期間,基本料金,単位料金\nnorth,12月～4月,1000,400\nnorth,5月～11月,1000,500",
      MEND_LATER_FLAGS,
    );
    expect(await calculateMonthlyCharges(company, "03 04 05")).toBe("5000 5500 6000");
  });

  test.each([
    ["a tier", "A上限,A基本料金,A基準単位料金,B基本料金,B基準単位料金\nnorth,5,1000,500,1500,400"],
    ["blocks", "料金方式,A上限,A基本料金,A基準単位料金,B基準単位料金\nnorth,段階別,5,1000,500,400"],
  ])("copies no old price into a later, changed price table with %s, and names that version", async (_, rows) => {
    const company = createAreaSheetCompany(
      buildFixedPriceVersion("2027-01"),
      buildFixedPriceVersion("2027-04", [buildSingleTierPlan(1000, 520)]),
    );
    const { err } = await company.sheet(`コード,${rows}`, MEND_LATER_FLAGS);
    expect([await calculateMonthlyCharges(company, "03 04"), err]).toEqual([
      "5500 6200",
      expect.stringContaining("other figures in the version from 2027-04"),
    ]);
  });

  test("gives a forgotten plan and discount ids that no later version uses", async () => {
    const web = { discounts: [{ id: "discount1", name: "Web割", amount: 50 }] };
    const company = createAreaSheetCompany(
      buildFixedPriceVersion("2027-01"),
      buildFixedPriceVersion("2027-04", [
        buildSingleTierPlan(1000, 500, web),
        buildSingleTierPlan(0, 300, { id: "plan2", name: "床暖房" }),
      ]),
    );
    await company.sheet(
      "コード,契約種別,割引,基本料金,単位料金\nnorth,一般料金,長期割 100円,,\nnorth,発電,,0,200",
      MEND_LATER_FLAGS,
    );
    const { plans } = company.versions()[1];
    expect([plans.map(({ name }) => name), plans[0].discounts.map(({ name }) => name)]).toEqual([
      ["一般料金", "床暖房", "発電"],
      ["Web割", "長期割"],
    ]);
  });
});

test("a mend cannot end an area before a month that is already published", async () => {
  const company = createAreaSheetCompany(buildFixedPriceVersion("2027-01"));
  await company.run("run");
  const before = readFolderContents(company.tariffs);
  const { err } = await company.sheet("コード,最後の検針月\nnorth,2027年1月", "--from 2027-01 --mend");
  expect([err, readFolderContents(company.tariffs)]).toEqual([
    expect.stringContaining("2027-02 is already published"),
    before,
  ]);
});

test("a mend of one month's deduction leaves the earlier ones", async () => {
  const deductions = [{ label: "値引き", amounts: { "2027-01": 5, "2027-02": 5 } }];
  const company = createAreaSheetCompany(buildFixedPriceVersion("2027-01", [buildSingleTierPlan()], { deductions }));
  await company.sheet(
    "コード,値引きの名称,検針月,1m³あたりの値引き\nnorth,値引き,2027年2月,6",
    "--from 2027-02 --mend",
  );
  expect(await calculateMonthlyCharges(company, "01 02")).toBe("5950 5940");
});

test("ending an area between two versions does not extend the earlier version", async () => {
  const company = createAreaSheetCompany(
    buildFixedPriceVersion("2026-09", [buildSingleTierPlan()], { until: "2026-10" }),
    buildFixedPriceVersion("2027-04"),
  );
  await company.run("areas end north --month 2027-02");
  expect(company.versions().map(({ until }) => until)).toEqual(["2026-10"]);
});

test("a flow charge that is missing from one season is reported, and is kept when the seasons are removed", async () => {
  const company = createAreaSheetCompany(buildFixedPriceVersion("2027-01"));
  const HEADER = "コード,契約種別,適用期間,流量基本料金,基本料金,単位料金\n";
  const buildSeasonalSheet = (second) =>
    `${HEADER}north,業務用,12月～3月,1100,0,100\nnorth,業務用,その他期,${second},0,90`;
  expect((await company.sheet(buildSeasonalSheet(""), "--from 2027-04 --dry-run")).err).toContain(
    'no 流量基本料金 in "その他期"',
  );
  await company.sheet(buildSeasonalSheet(1100));
  await company.sheet(`${HEADER}north,業務用,通年,,0,95`, "--from 2027-06");
  expect(await company.bill("2027-06", "--plan 業務用 --max-hourly 2")).toBe("3150");
});

test.each([
  [
    "two plans of one name",
    [buildSingleTierPlan(), buildSingleTierPlan(0, 1, { id: "b", name: "別" })],
    "プランID,契約種別\nnorth,b,一般料金",
    "two tables are called",
  ],
  [
    "a plan that may be the old one renamed",
    [buildSingleTierPlan()],
    "契約種別,基本料金,単位料金\nnorth,新,1,1",
    "プランID: general",
  ],
])("a sheet with %s gets a warning", async (_, plans, rows, message) => {
  expect(
    (await createAreaSheetCompany(buildFixedPriceVersion("2027-01", plans)).sheet(`コード,${rows}`)).err,
  ).toContain(message);
});

test("a new base price with the old unit prices gets a warning if the tariff has a moving base", async () => {
  const company = createAreaSheetCompany(buildContractPriceVersion({}, { movingBase: true }));
  expect((await company.sheet("コード,基準価格\nnorth,80000")).err).toContain("the adjustments so far are dropped");
});
