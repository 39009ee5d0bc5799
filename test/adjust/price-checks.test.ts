import { describe, expect, test } from "vitest";
import { startMockEstatForTest } from "../support/estat-for-test.ts";
import { buildTestArea, buildTestVersion, createTestCompany } from "../support/gencho.ts";
import { buildContractPriceVersion, buildSingleTierPlan, createLpGasCompany } from "../support/lp-gas-company.ts";
import { buildYearFromLngPrices } from "../support/statistics-files.ts";

// Tests how a month's calculated prices are checked against the published ones, and how wrong figures are corrected or
// retracted. CP is the Saudi contract price of propane, a series that the test tariffs read.

const UNCHANGED_CP_BY_MONTH = { "2026-11": 500, "2026-12": 500, "2027-01": 500 };
/** Creates a company that has published December at 500 yen per m³. */
async function createCompanyWithDecemberPublished(firstVersion = buildContractPriceVersion()) {
  const company = createLpGasCompany(firstVersion);
  await company.take({ "2026-11": 500 });
  return company;
}

describe("a tariff change", () => {
  // A large bill depends almost only on the unit price, so 550 yen is the limit of a 10% rise.
  test.each([
    [550, []],
    [550.01, ["2027-02 large-revision", "2027-01 large-revision"]],
  ])("from 500 to %d yen per m³ gives the holds %j", async (unitPrice, holds) => {
    const company = await createCompanyWithDecemberPublished();
    company.revise(
      buildContractPriceVersion(),
      buildContractPriceVersion({ from: "2027-01", plans: [buildSingleTierPlan(1000, unitPrice)] }),
    );
    await company.take(UNCHANGED_CP_BY_MONTH);
    expect(await company.holds()).toEqual(holds);
  });

  test("that is held names the bill that moves, and is not held again once approved", async () => {
    const company = await createCompanyWithDecemberPublished();
    company.revise(
      buildContractPriceVersion(),
      buildContractPriceVersion({ from: "2027-01", plans: [buildSingleTierPlan(1000, 600)] }),
    );
    expect((await company.take(UNCHANGED_CP_BY_MONTH)).err).toMatch(
      /bill for 10 m³ goes from 6,000 to 7,000 yen \(\+16\.7%\).*revision \+1,000/s,
    );
    await company.run("approve north --month 2027-01");
    await company.run("run");
    expect(company.price("2027-02")).toBe("600.00");
  });

  const buildSeasons = (summerUnitPrice) => [
    { name: "冬期", months: [12, 1, 2, 3], tiers: buildSingleTierPlan(1000, 300).tiers },
    { name: "その他期", months: [4, 5, 6, 7, 8, 9, 10, 11], tiers: buildSingleTierPlan(1000, summerUnitPrice).tiers },
  ];
  test.each([
    [
      "another season's table",
      { tiers: undefined, seasons: buildSeasons(500) },
      { tiers: undefined, seasons: buildSeasons(5000) },
    ],
    ["a discount", ...[0.03, 0.3].map((rate) => ({ discounts: [{ id: "set", name: "セット割", rate }] }))],
    ["the late-payment rate", { latePayment: 0.03 }, { latePayment: 0.3 }],
    ["a flow charge", { contractCharges: { maxHourly: 100 } }, { contractCharges: { maxHourly: 1000 } }],
    ["a plan that is renamed too", { id: "old", name: "旧" }, { id: "new", name: "新", equipmentCharge: 2000 }],
  ])("is held for a typo in %s", async (_, before, after) => {
    const buildVersionWithSecondPlan = (from, more) =>
      buildContractPriceVersion({
        from,
        plans: [buildSingleTierPlan(), buildSingleTierPlan(1000, 500, { id: "other", name: "別", ...more })],
      });
    const company = await createCompanyWithDecemberPublished(buildVersionWithSecondPlan("2026-12", before));
    company.revise(buildVersionWithSecondPlan("2026-12", before), buildVersionWithSecondPlan("2027-01", after));
    await company.take({ "2026-12": 500 });
    expect(await company.holds()).toEqual(["2027-01 large-revision"]);
  });

  test("that was intended does not hide a typo in another season", async () => {
    const company = await createCompanyWithDecemberPublished(
      buildContractPriceVersion({
        plans: [buildSingleTierPlan(0, 0, { tiers: undefined, seasons: buildSeasons(500) })],
      }),
    );
    const raised = buildSeasons(5000).with(0, { ...buildSeasons(500)[0], tiers: buildSingleTierPlan(1000, 360).tiers });
    company.revise(
      buildContractPriceVersion({
        plans: [buildSingleTierPlan(0, 0, { tiers: undefined, seasons: buildSeasons(500) })],
      }),
      buildContractPriceVersion({
        from: "2027-01",
        plans: [buildSingleTierPlan(0, 0, { tiers: undefined, seasons: raised })],
      }),
    );
    expect((await company.take({ "2026-12": 500 })).err).toMatch(
      /from 4,000 to 4,600 yen \(\+15\.0%\).*その他期.*from 500\.00 to 5,000\.00 yen/,
    );
  });

  test("that applies early to a new customer puts a warning on the bill until one of its months is published", async () => {
    const company = await createCompanyWithDecemberPublished();
    company.revise(
      buildContractPriceVersion(),
      buildContractPriceVersion({
        from: "2027-01",
        newCustomersFrom: "2026-12-01",
        plans: [buildSingleTierPlan(1000, 5000)],
      }),
    );
    const billNewCustomer = () =>
      company.run("bill north --plan general --month 2026-12 --usage 10 --supply-start 2026-12-02");
    expect(await billNewCustomer()).toMatchObject({
      json: { holds: [{ cause: "large-revision" }] },
      err: expect.stringContaining("from 6,000 to 51,000"),
    });
    await company.take({ "2026-12": 500 });
    await company.run("approve north --month 2027-01");
    expect((await billNewCustomer()).err).toBe("");
  });

  test("that is held does not make the next version at the same prices pass", async () => {
    const company = await createCompanyWithDecemberPublished();
    company.revise(
      buildContractPriceVersion(),
      ...["2027-01", "2027-02"].map((from) =>
        buildContractPriceVersion({ from, plans: [buildSingleTierPlan(1000, 5000)] }),
      ),
    );
    await company.take(UNCHANGED_CP_BY_MONTH);
    expect(await company.holds()).toEqual(["2027-02 large-revision", "2027-01 large-revision"]);
  });

  test("that is held does not make the next version pass when nothing is published yet either", async () => {
    const company = createLpGasCompany(
      buildContractPriceVersion({ from: "2026-06" }),
      ...["2026-12", "2027-01"].map((from) =>
        buildContractPriceVersion({ from, plans: [buildSingleTierPlan(1000, 5000)] }),
      ),
    );
    await company.take({ "2026-11": 500, "2026-12": 500 });
    expect(await company.holds()).toEqual(["2027-01 large-revision", "2026-12 large-revision"]);
  });

  test("that is inserted before published months is compared with them, and held", async () => {
    const company = await createCompanyWithDecemberPublished();
    company.revise(
      buildContractPriceVersion({ from: "2026-11", plans: [buildSingleTierPlan(1000, 5000)] }),
      buildContractPriceVersion(),
    );
    await company.take({ "2026-10": 500 });
    expect(await company.holds()).toEqual(["2026-11 large-revision"]);
  });

  test("to another series is still checked in every season", async () => {
    const buildSeasonalPlans = (summerUnitPrice) => [
      buildSingleTierPlan(0, 0, { tiers: undefined, seasons: buildSeasons(summerUnitPrice) }),
    ];
    const company = await createCompanyWithDecemberPublished(
      buildContractPriceVersion({ plans: buildSeasonalPlans(500) }),
    );
    const montBelvieuFormula = { series: { mb: { label: "MB" } }, averagePrice: "mb(-1) * 150" };
    company.revise(
      buildContractPriceVersion({ plans: buildSeasonalPlans(500) }),
      buildContractPriceVersion({ from: "2027-01", plans: buildSeasonalPlans(5000) }, montBelvieuFormula),
    );
    await company.run("import", company.file("a.csv", "年月,MB\n2026-12,500"));
    expect(await company.holds()).toEqual(["2027-01 large-change"]);
  });

  test("to figures that cannot price the old version is checked as a change from last month", async () => {
    const enteredAmountFormula = { series: { set: { label: "調整額" } }, amount: "set(0)" };
    const company = await createCompanyWithDecemberPublished();
    company.revise(
      buildContractPriceVersion(),
      buildContractPriceVersion({
        from: "2027-01",
        adjustment: enteredAmountFormula,
        plans: [buildSingleTierPlan(1000, 700)],
      }),
    );
    await company.run("import", company.file("a.csv", "年月,調整額\n2027-01,5"));
    expect((await company.run("status")).json.areas[0].held).toMatchObject([
      { holds: [{ cause: "large-change" }], breakdown: { parts: [{ cause: "revision", amount: "2050" }] } },
    ]);
  });
});

describe("the change from last month", () => {
  const buildVersionWithReduction = (amounts, key = "deductions") =>
    buildContractPriceVersion({ [key]: [{ label: "値引き", amounts }] });

  test.each([
    [{ "2027-01": 100 }, []],
    [{ "2027-01": 100.01, "2027-02": 125 }, ["2027-01 large-change"]],
    [{ "2027-01": 110, "2027-02": 110 }, ["2027-02 large-change", "2027-01 large-change"]],
    [{ "2027-01": 125.01, "2027-02": 125.01 }, ["2027-02 large-change", "2027-01 large-change"]],
  ])("caused by deductions of %j gives the holds %j", async (amounts, holds) => {
    const company = await createCompanyWithDecemberPublished();
    company.revise(buildVersionWithReduction({ "2027-02": 100, ...amounts }));
    await company.take(UNCHANGED_CP_BY_MONTH);
    expect(await company.holds()).toEqual(holds);
  });

  test("caused by a relief, a season or a subsidy is not held, and each cause is a separate part of the breakdown", async () => {
    const seasons = [
      { name: "冬期", months: [1, 2], tiers: buildSingleTierPlan(1000, 100).tiers },
      { name: "その他期", months: [3, 4, 5, 6, 7, 8, 9, 10, 11, 12], tiers: buildSingleTierPlan(1000, 150).tiers },
    ];
    const company = createLpGasCompany({
      ...buildVersionWithReduction({ "2027-01": 900 }, "reliefs"),
      subsidy: "national",
      plans: [buildSingleTierPlan(0, 0, { tiers: undefined, seasons })],
    });
    await company.run("import", company.file("a.csv", "検針月,支援単価\n2026-12,0\n2027-01,35"));
    await company.take({ "2026-11": 500, "2026-12": 510 });
    expect(company.json("north/2027-01/notice.json").breakdown).toEqual({
      plan: "general",
      usage: "10",
      parts: Object.entries({ fuel: "33", subsidy: "-350", deductions: "-900", season: "-500" }).map(
        ([cause, amount]) => ({ cause, amount }),
      ),
    });
    expect(company.read("north/2027-01/index.html")).toMatch(
      /前月との差の内訳.*2,500円.*国の支援の増減.*△350円.*783円/s,
    );
  });

  test("caused by a subsidy that the formula reads is attributed to the subsidy", async () => {
    const company = createLpGasCompany(
      buildContractPriceVersion({}, { averagePrice: "cp(-1) * 150 - subsidy(0) * 500" }),
    );
    await company.run("import", company.file("a.csv", "検針月,支援単価\n2026-12,0\n2027-01,10"));
    await company.take({ "2026-11": 500, "2026-12": 500 });
    expect(company.json("north/2027-01/notice.json").breakdown.parts).toEqual([{ cause: "subsidy", amount: "-110" }]);
    expect(company.read("north/2027-01/index.html")).not.toContain("内訳");
  });

  test("still adds up after the previous month is corrected, while the page of its revision stays as published", async () => {
    const company = await createCompanyWithDecemberPublished();
    await company.take({ "2026-12": 510 });
    await company.take({ "2026-11": 480 });
    await company.run("correct north --month 2026-12 --reason 誤り");
    const readFirstBreakdownAmount = (path) =>
      company.json(`north/2027-01/${path}notice.json`).breakdown.parts[0].amount;
    expect([readFirstBreakdownAmount(""), readFirstBreakdownAmount("r1/")]).toEqual(["99", "33"]);
  });
});

describe("a tariff that looks wrong", () => {
  const mismatchedTiers = [
    { id: "A", upTo: 10, basicCharge: 1000, baseUnitPrice: 500 },
    { id: "B", basicCharge: 1500, baseUnitPrice: 540 },
  ];
  test.each([
    [
      buildContractPriceVersion({ plans: [buildSingleTierPlan(0, 0, { tiers: mismatchedTiers })] }),
      /tier A gives a bill of 6,000\.00 yen and tier B of 6,900\.00/,
    ],
    [buildContractPriceVersion({}, { perVolume: 0.1 }), /bill for 10 m³ goes from 6,000 to 6,330/],
  ])("is held until one of its months is published (%#)", async (doubtfulVersion, expectedMessage) => {
    const company = createLpGasCompany(doubtfulVersion);
    expect((await company.take({ "2026-11": 510, "2026-12": 510 })).err).toMatch(expectedMessage);
    expect(await company.holds()).toEqual(["2027-01 tariff-doubt", "2026-12 tariff-doubt"]);
    await company.run("approve north --month 2027-01");
    await company.take({ "2027-01": 510 });
    expect([await company.holds(), company.has("north/2026-12"), company.has("north/2027-02")]).toEqual([
      [],
      true,
      true,
    ]);
  });

  test("is not held in a sample area", async () => {
    const company = createTestCompany({
      north: buildTestArea({ plans: [buildSingleTierPlan(0, 0, { tiers: mismatchedTiers })] }, { sample: true }),
    });
    expect((await company.run("run")).json).toMatchObject({ recorded: 2, held: 0 });
  });
});

describe("new months are checked against what was published", () => {
  test("a series that is imported in the wrong unit holds its month and each later month", async () => {
    const company = await createCompanyWithDecemberPublished();
    await company.take({ "2026-11": 5000, "2026-12": 5100, "2027-01": 5200 });
    expect((await company.holds()).sort()).toEqual([
      "2027-01 large-change",
      "2027-01 price-move",
      "2027-02 large-change",
      "2027-02 price-move",
    ]);
  });

  test("a series in the wrong unit is also held when nothing is published yet", async () => {
    const company = createLpGasCompany(buildContractPriceVersion());
    await company.take({ "2026-10": 500, "2026-11": 5100, "2026-12": 5200 });
    expect(await company.holds()).toEqual(["2027-01 price-move", "2026-12 price-move"]);
  });

  test("a month between price reviews repeats the published review, and one correction covers all such months", async () => {
    const company = await createCompanyWithDecemberPublished(buildContractPriceVersion({}, { every: 6 }));
    const { err } = await company.take({ "2026-11": 600 }, "2027-01-05");
    expect(company.price("2027-03")).toBe("500.00");
    expect((await company.run("calc north --month 2027-04 --today 2027-01-05")).json.adjustment).toBe("0.00");
    expect(err).toContain("correct north --month 2026-12..2027-03");
  });

  test("a month that would repeat a retracted figure is held until the review month is corrected", async () => {
    const company = await createCompanyWithDecemberPublished(buildContractPriceVersion({}, { every: 6 }));
    await company.run("retract cp --month 2026-11");
    await company.take({ "2026-11": 510 }, "2027-01-05");
    expect(await company.holds("2027-01-05")).toEqual(["2027-03 retracted-figure"]);
    await company.run("correct north --month 2026-12..2027-02 --reason 誤り");
    await company.run("run --today 2027-01-05");
    expect(company.price("2027-03")).toBe("503.30");
  });

  test("a month that repeats a retracted figure can be approved, and later months are then not held", async () => {
    const company = await createCompanyWithDecemberPublished(buildContractPriceVersion({}, { every: 6 }));
    await company.run("retract cp --month 2026-11");
    await company.run("approve north --month 2027-03 --today 2027-01-05");
    for (const today of ["2027-02-05", "2027-03-05"]) await company.run(`run --today ${today}`);
    expect(["2027-04", "2027-05"].map(company.price)).toEqual(["500.00", "500.00"]);
  });

  test("a retracted figure causes no hold while the tariff folder gives the same figure", async () => {
    const company = await createCompanyWithDecemberPublished(buildContractPriceVersion({}, { every: 6 }));
    company.put("series.csv", "年月,CP\n2026-11,500");
    await company.run("retract cp --month 2026-11");
    await company.run("run --today 2027-01-05");
    expect(company.price("2027-03")).toBe("500.00");
  });

  test("a moving base continues from its value in the published months", async () => {
    const company = await createCompanyWithDecemberPublished(
      buildContractPriceVersion({}, { movingBase: true, deadBand: 5 }),
    );
    // If December were priced again, its new figure of 520 would move the base and add 6 yen.
    await company.take({ "2026-11": 520, "2026-12": 510 });
    expect(company.price("2027-01")).toBe("500.00");
  });

  test("moving a version's first month, which shifts its price reviews, causes a hold", async () => {
    const company = await createCompanyWithDecemberPublished(buildContractPriceVersion({}, { every: 6 }));
    company.revise(buildContractPriceVersion({ from: "2026-09" }, { every: 6 }));
    await company.take({ "2026-08": 520, "2027-02": 540 }, "2027-01-05");
    expect(await company.holds("2027-01-05")).toContain("2027-03 version-edited");
    expect((await company.run("status --today 2027-01-05")).json.areas[0].differing[0].causes).toEqual([
      "version-edited",
    ]);
  });

  test.each(["bill north --plan general --usage 10", "calc north"])(
    "%s says that the month is held",
    async (command) => {
      const company = await createCompanyWithDecemberPublished();
      await company.take({ "2026-12": 5000 });
      expect(await company.run(`${command} --month 2027-01`)).toMatchObject({
        json: { holds: [{ cause: "price-move" }, { cause: "large-change" }] },
        err: expect.stringContaining("is held"),
      });
      expect(await company.run(`${command} --month 2026-12`)).toMatchObject({ err: "" });
    },
  );
});

describe("a correction", () => {
  test("fixes the rounding of a bill, and names that edit in the notice", async () => {
    const company = await createCompanyWithDecemberPublished(
      buildContractPriceVersion({
        plans: [buildSingleTierPlan(1000, 500.5, { rounding: { charge: "up 10" } })],
        household: undefined,
      }),
    );
    company.revise(buildContractPriceVersion({ plans: [buildSingleTierPlan(1000, 500.5)], household: undefined }));
    expect((await company.run("run")).err).toContain("(version-edited)");
    await company.run("correct --all --month 2026-12 --reason 端数処理の誤り");
    expect((await company.run("bill north --plan general --month 2026-12 --usage 7")).json.charge).toBe("4503");
    expect(company.json("north/2026-12/notice.json").correction.edits).toEqual([
      { key: "plans.general.rounding.charge", before: "up 10", after: "truncate 1" },
    ]);
    expect(company.read("north/2026-12/index.html")).toMatch(/ガス料金の端数処理.*10円未満切り上げ.*1円未満切り捨て/);
  });

  test("is refused under --expect once its figures have changed", async () => {
    const company = await createCompanyWithDecemberPublished();
    await company.take({ "2026-11": 510 });
    const { fingerprint } = (await company.run("correct north --month 2026-12 --dry-run")).json;
    const correct = () => company.run(`correct north --month 2026-12 --reason 誤り --expect ${fingerprint}`);
    await company.take({ "2026-11": 520 });
    expect([(await correct()).code, company.price("2026-12")]).toEqual([1, "500.00"]);
    await company.take({ "2026-11": 510 });
    expect([(await correct()).code, company.price("2026-12")]).toEqual([0, "503.30"]);
  });

  test("whose new prices look wrong asks a person first", async () => {
    const company = await createCompanyWithDecemberPublished();
    company.revise(buildContractPriceVersion({ plans: [buildSingleTierPlan(1000, 5000)] }));
    const { questions } = await company.answering("n", "correct north --month 2026-12 --reason 誤り");
    expect([questions, company.price("2026-12")]).toEqual([
      [expect.stringContaining("from 6,000 to 51,000")],
      "500.00",
    ]);
  });
});

describe("a figure that was entered by hand", () => {
  // Imports an LNG average of 121,000 before release day. The mock e-Stat then offers statistics that give 120,000.
  async function setUpEarlyTypedAverage(more = { approval: "required" }) {
    const estat = await startMockEstatForTest();
    const company = createTestCompany(
      { north: { name: "北地区", versions: [buildTestVersion({ from: "2027-02" })], ...more } },
      estat.env,
    );
    const writeAverageFile = () => company.file("a.csv", "検針月,LNG\n2027-02,121000");
    await company.run("import --today 2026-12-21", writeAverageFile());
    estat.release(2026, "2026-12-25", buildYearFromLngPrices(...Array(11).fill(120_000)));
    const listHeldMonths = async () => (await company.run("status --today 2026-12-25")).json.areas[0].held;
    return { company, writeAverageFile, listHeldMonths };
  }

  test("is marked as unchecked on approval, and its notice does not credit the statistics", async () => {
    const { company } = await setUpEarlyTypedAverage();
    expect((await company.say("approve north --month 2027-02 --today 2026-12-21")).out).toMatch(
      /Entered by hand: lng.*121,000.*nothing has checked it/,
    );
    expect(company.read("north/2027-02/index.html")).not.toContain("貿易統計");
  });

  test("is held once the release-day statistics contradict it, until it is retracted", async () => {
    const { company, listHeldMonths } = await setUpEarlyTypedAverage();
    await company.run("run --fetch --today 2026-12-25");
    expect(await listHeldMonths()).toMatchObject([
      { holds: [{ cause: "premature-average", own: "120000" }, { cause: "approval" }] },
    ]);
    expect((await company.run("retract LNG --month 2027-02 --today 2026-12-25")).json).toMatchObject({
      value: "121000",
      now: "120000",
    });
    expect(await listHeldMonths()).toMatchObject([
      { holds: [{ cause: "approval" }], figures: { averagePrice: "120000" } },
    ]);
    expect((await company.say("export")).out).toMatch(/"price":"121000".*"kind":"retraction"/s);
  });

  test("that the statistics contradict stops being a doubt when it is imported again", async () => {
    const { company, writeAverageFile, listHeldMonths } = await setUpEarlyTypedAverage();
    await company.run("run --fetch --today 2026-12-25");
    await company.run("import --today 2026-12-25", writeAverageFile());
    expect(await listHeldMonths()).toMatchObject([
      { holds: [{ cause: "approval" }], figures: { averagePrice: "121000" } },
    ]);
  });

  test("that was published is reported when the statistics contradict it, and retracting it calls for a correction", async () => {
    const { company } = await setUpEarlyTypedAverage({});
    await company.run("run --today 2026-12-21");
    expect((await company.run("run --fetch --today 2026-12-25")).err).toContain("statistics contradict");
    expect((await company.run("retract lng --month 2027-02 --today 2026-12-25")).json.published).toHaveLength(1);
    expect((await company.run("run --today 2026-12-25")).err).toContain("correct north --month 2027-02");
  });

  test.each([
    [
      "typed after release day",
      "2026-12-26",
      128_000,
      (company, file, day) => company.run(`import --today ${day}`, file),
    ],
    [
      "put in the tariff folder",
      "2026-12-21",
      121_000,
      (company, _, __, csv) => company.put("fuel-prices/announced.csv", csv),
    ],
  ])("that was %s and published unchecked is reported until it is replaced", async (_, day, price, enterAverage) => {
    const estat = await startMockEstatForTest();
    const company = createTestCompany({ north: buildTestArea({ from: "2027-02" }) }, estat.env);
    const csv = `検針月,LNG\n2027-02,${price}`;
    await enterAverage(company, company.file("a.csv", csv), day, csv);
    await company.run(`run --today ${day}`);
    expect(company.read("north/2027-02/index.html")).not.toContain("貿易統計");
    estat.release(2026, "2026-12-25", buildYearFromLngPrices(...Array(11).fill(120_000)));
    expect((await company.run("run --fetch --today 2026-12-28")).err).toMatch(/statistics contradict.*120,000/s);
    await company.run("import --today 2026-12-28", company.file("b.csv", "検針月,LNG\n2027-02,120000"));
    const { err } = await company.run("run --today 2026-12-28");
    expect([err.includes("statistics contradict"), err.includes("correct north")]).toEqual([false, true]);
  });

  test("that is reused between price reviews is held only once when the statistics contradict it", async () => {
    const periodicReviewVersion = buildTestVersion({
      from: "2027-02",
      adjustment: { ...buildTestVersion().adjustment, every: 6 },
    });
    const { company, listHeldMonths } = await setUpEarlyTypedAverage({ versions: [periodicReviewVersion] });
    await company.run("run --today 2026-12-21");
    expect((await company.run("run --fetch --today 2027-01-05")).err).toContain("Held (premature-average)");
    await company.run("approve north --month 2027-03 --today 2027-01-05");
    for (const today of ["2027-02-05", "2027-03-05"]) await company.run(`run --today ${today}`);
    expect([await listHeldMonths(), company.has("north/2027-04"), company.has("north/2027-05")]).toEqual([
      [],
      true,
      true,
    ]);
  });

  test.each([
    [
      "replaced",
      (company) => company.run("import --today 2027-01-05", company.file("b.csv", "検針月,LNG\n2027-02,120000")),
    ],
    ["retracted", (company) => company.run("retract lng --month 2027-02 --today 2027-01-05")],
  ])(
    "that is contradicted and then %s holds the next month until its own month is corrected",
    async (_, fixAverage) => {
      const periodicReviewVersion = buildTestVersion({
        from: "2027-02",
        adjustment: { ...buildTestVersion().adjustment, every: 6 },
      });
      const { company } = await setUpEarlyTypedAverage({ versions: [periodicReviewVersion] });
      await company.run("run --today 2026-12-21");
      await company.run("run --fetch --today 2027-01-05");
      await fixAverage(company);
      expect((await company.run("run --today 2027-01-05")).json).toMatchObject({ recorded: 0, held: 1 });
      await company.run("correct north --month 2027-02 --reason 誤り --today 2027-01-05");
      await company.run("run --today 2027-01-05");
      expect(company.json("north/2027-03/notice.json").averagePrice).toBe("120000");
    },
  );

  test("that confirms a revised figure releases the later months that reuse it", async () => {
    const periodicReviewVersion = buildTestVersion({
      from: "2026-06",
      adjustment: { ...buildTestVersion().adjustment, every: 12 },
    });
    const company = createTestCompany({ north: { name: "北地区", versions: [periodicReviewVersion] } });
    await company.run("run --allow-revised");
    expect((await company.run("run --today 2027-01-05")).json.recorded).toBe(0);
    const { price } = company.json("north/2026-06/notice.json").fuels.lng;
    await company.run("import --today 2027-01-05", company.file("a.csv", `検針月,LNG\n2026-06,${price}`));
    expect((await company.run("run --today 2027-01-05")).json.recorded).toBe(1);
  });

  test("that is retracted brings back the previous figure, and can be imported again", async () => {
    const company = createLpGasCompany(buildContractPriceVersion());
    for (const cp of [510, 610]) await company.run("import", company.file("a.csv", `年月,CP\n2026-11,${cp}`));
    const retract = () => company.run("retract CP --month 2026-11");
    expect([(await retract()).json.now, (await retract()).json.now]).toEqual(["510", null]);
    expect(await retract()).toMatchObject({ code: 1, err: expect.stringContaining("nothing was retracted") });
    await company.take({ "2026-11": 510 });
    expect(company.price("2026-12")).toBe("503.30");
    await retract();
    expect((await company.run("run")).err).toContain("2026-12 stays as recorded, but cannot be priced today");
  });

  test("can be retracted when it is a subsidy too", async () => {
    const company = createTestCompany({ north: buildTestArea({ from: "2027-01", subsidy: "national" }) });
    await company.run("import", company.file("a.csv", "検針月,支援単価\n2027-01,18"));
    await company.run("retract 国の支援 --month 2027-01");
    expect((await company.run("run")).err).toContain("subsidy-unconfirmed");
  });
});

test("repeating a retraction asks before it retracts a second figure", async () => {
  const company = createTestCompany();
  const importAverage = (price) => company.run("import", company.file("a.csv", `検針月,LNG\n2027-02,${price}`));
  const retract = (answer) => company.answering(answer, "retract lng --month 2027-02 --json");
  for (const price of [118000, 119000, 191000]) await importAverage(price);
  expect(await retract("n")).toMatchObject({ questions: [], json: { value: "191000", now: "119000" } });
  const again = await retract("n");
  expect([again.code, again.questions]).toEqual([1, [expect.stringContaining("191,000 was already retracted")]]);
  expect((await company.run("retract lng --month 2027-02 --expect 191000")).code).toBe(1);
  expect((await retract("y")).json).toMatchObject({ value: "119000", now: "118000" });
  await importAverage(120000);
  expect((await retract("n")).json).toMatchObject({ value: "120000", now: "118000" });
});

test("a held month whose average is retracted cannot be approved on revised statistics", async () => {
  const company = createTestCompany({
    north: buildTestArea({ from: "2026-06", until: "2026-06" }, { approval: "required" }),
  });
  await company.run("import", company.file("a.csv", "検針月,LNG\n2026-06,90000"));
  expect((await company.run("run")).json.held).toBe(1);
  await company.run("retract lng --month 2026-06");
  expect((await company.run("approve north --month 2026-06")).err).toContain("has only revised statistics");
  expect(company.has("north/2026-06/notice.json")).toBe(false);
});
