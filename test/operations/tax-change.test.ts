import { describe, expect, test } from "vitest";
import { readFolderContents } from "../support/folders.ts";
import {
  buildContractPriceVersion,
  buildFixedPriceVersion,
  buildSingleTierPlan,
  createAreaSheetCompany,
} from "../support/lp-gas-company.ts";

// Checks a change of the consumption tax from 10% to an invented 12%, in April 2027.

const RAISE_TAX = "tax --rate 12% --from 2027-04";
const BEFORE_TAX = { tax: { rate: "0.10", prices: "excluded" } };
const listFirstTiers = (company) =>
  company.versions().map(({ from, tax, plans }) => `${from} ${tax.rate} ${Number(plans[0].tiers[0].basicCharge)}`);

test("prices with tax are converted from the month after the change, in later versions too, and reliefs are not", async () => {
  const extras = { equipmentCharge: 330, discounts: [{ id: "debit", name: "口座振替割引", amount: 100 }] };
  const reliefs = [{ label: "県の支援", amounts: { "2027-04": 500, "2027-05": 500 } }];
  const company = createAreaSheetCompany(
    buildFixedPriceVersion("2027-01", [buildSingleTierPlan(1100, 500, extras)], { reliefs }),
    buildFixedPriceVersion("2027-10", [buildSingleTierPlan(1210, 500, extras)]),
  );
  const { json } = await company.run(RAISE_TAX);
  expect(json).toMatchObject({
    firstMonth: "2027-05",
    areas: [{ months: [{ from: "2027-05", to: null }] }],
    doubts: [{ code: "converted-prices" }],
  });
  expect(listFirstTiers(company)).toEqual(["2027-01 0.10 1100", "2027-05 0.12 1120", "2027-10 0.12 1232"]);
  // 500 × 1.12 ÷ 1.1 = 509.0909, and a discount of 100 becomes 101.82, in whole yen.
  expect(company.versions()[1].plans[0]).toMatchObject({
    equipmentCharge: "336.00",
    discounts: [{ amount: "102" }],
    tiers: [{ baseUnitPrice: "509.09" }],
  });
  // 1,100 + 330 + 5,000 − 500, and 1,120 + 336 + 5,090.90 − 500.
  expect([await company.bill("2027-04"), await company.bill("2027-05")]).toEqual(["5930", "6046"]);
  expect([(await company.run("check")).json.warnings, (await company.run(RAISE_TAX)).err]).toEqual([
    [],
    expect.stringContaining("entered already"),
  ]);
});

test("the figures of a sheet replace the converted ones", async () => {
  const company = createAreaSheetCompany(buildFixedPriceVersion("2027-01"));
  const { json } = await company.run(`${RAISE_TAX} --sheet`, company.file("表", "コード,基本料金\nnorth,1018"));
  expect([json.doubts, listFirstTiers(company)]).toEqual([[], ["2027-01 0.10 1000", "2027-05 0.12 1018"]]);
});

test("an area that ends before the new rate is left alone", async () => {
  const company = createAreaSheetCompany(buildFixedPriceVersion("2027-01", undefined, { until: "2027-04" }));
  expect((await company.run(RAISE_TAX)).json.areas).toMatchObject([{ status: "unchanged" }]);
});

test("a mistyped rate is converted again from the original figures, and the old rate takes the change back", async () => {
  const company = createAreaSheetCompany(buildFixedPriceVersion("2027-01"));
  const areaFiles = readFolderContents(`${company.tariffs}/areas`);
  expect((await company.run("tax --rate 1.2% --from 2027-04")).json.doubts[0].code).toBe("unlikely-tax-rate");
  await company.run(RAISE_TAX);
  expect(listFirstTiers(company)).toEqual(["2027-01 0.10 1000", "2027-05 0.12 1018.18"]);
  expect((await company.run("tax --rate 12% --from 2027-10")).err).toContain(
    "take it back by entering 10% from 2027-04",
  );
  await company.run("tax --rate 10 --from 2027-04");
  expect([readFolderContents(`${company.tariffs}/areas`), await company.bill("2027-06")]).toEqual([areaFiles, "6000"]);
});

test("a mend reaches the converted copy of the wrong figure", async () => {
  const company = createAreaSheetCompany(buildFixedPriceVersion("2027-01", [buildSingleTierPlan(1100)]));
  await company.run(RAISE_TAX);
  await company.sheet("コード,基本料金\nnorth,1210", "--from 2027-01 --mend-later");
  expect(listFirstTiers(company)).toEqual(["2027-01 0.10 1210", "2027-05 0.12 1232"]);
});

test("a rate that gencho does not know says how to enter it, in the sheet's plan and in the clerk's task", async () => {
  const company = createAreaSheetCompany(buildFixedPriceVersion("2027-04"));
  expect((await company.sheet("コード,消費税率,基本料金\nnorth,12%,1018", "--from 2027-05")).err).toContain(
    "gencho tax --rate 12%",
  );
  const { tasks } = (await company.run("run --today 2027-03-20")).json;
  expect(tasks).toMatchObject([
    { code: "fix-tariff", role: "clerk", message: expect.stringContaining("gencho tax --rate 12%") },
  ]);
  await company.run(`${RAISE_TAX} --today 2027-03-20`);
  expect(listFirstTiers(company)).toEqual(["2027-04 0.10 1000", "2027-05 0.12 1018"]);
});

describe.each([
  ["the command", (company) => company.run(RAISE_TAX)],
  [
    "a sheet that changes only the rate",
    (company) => {
      company.put("national.yaml", "taxRates:\n  - { from: 2027-04, rate: 0.12 }\n");
      return company.sheet("コード,消費税率\nnorth,12%", "--from 2027-05");
    },
  ],
])("after %s", (_, changeTax) => {
  test("a quarterly price keeps its review months, and the figure that was published", async () => {
    const company = createAreaSheetCompany(buildContractPriceVersion({ from: "2027-04", ...BEFORE_TAX }, { every: 3 }));
    await changeTax(company);
    await company.take({ "2027-03": 560 }, "2027-03-05");
    await company.take({ "2027-04": 570, "2027-05": 580, "2027-06": 600 }, "2027-06-05");
    // 60 dollars above 500 add 18 yen, and 100 add 30: 518 × 1.1, 518 × 1.12 and 530 × 1.12.
    expect(["04", "05", "06", "07"].map((month) => company.price(`2027-${month}`))).toEqual([
      "569.80",
      "580.16",
      "580.16",
      "593.60",
    ]);
  });

  test("a moving base goes on from where it was", async () => {
    const company = createAreaSheetCompany(
      buildContractPriceVersion({ from: "2027-04", ...BEFORE_TAX }, { movingBase: true, deadBand: 5 }),
    );
    await changeTax(company);
    await company.take({ "2027-03": 540, "2027-04": 550 }, "2027-04-05");
    // April adds 12 yen. May's further 3 yen are within the dead band, whereas a fresh start would add 15.
    expect([company.price("2027-04"), company.price("2027-05")]).toEqual(["563.20", "573.44"]);
    expect((await company.run("check")).json.warnings).toEqual([]);
  });
});

describe("with figures that were typed from the terms", () => {
  async function createCompanyWithTypedFigures() {
    const company = createAreaSheetCompany(buildFixedPriceVersion("2027-01"));
    await company.run(`${RAISE_TAX} --sheet`, company.file("表", "コード,基本料金,単位料金\nnorth,1018,509"));
    return company;
  }

  test("taking the change back gives the original figures", async () => {
    const company = await createCompanyWithTypedFigures();
    await company.run("tax --rate 10% --from 2027-04");
    expect(listFirstTiers(company)).toEqual(["2027-01 0.10 1000"]);
  });

  test("an earlier price rise says that it does not reach them", async () => {
    const { err } = await (await createCompanyWithTypedFigures()).sheet(
      "コード,単位料金\nnorth,530",
      "--from 2027-03 --backdate --mend-later",
    );
    expect(err).toContain("other figures in the version from 2027-05");
  });

  test("their version cannot be moved away from the change of tax", async () => {
    const { code, err } = await (await createCompanyWithTypedFigures()).sheet(
      "コード,基本料金\nnorth,1018",
      "--from 2027-03 --move",
    );
    expect([code, err]).toEqual([1, expect.stringContaining("begins the new tax rate")]);
  });
});

test("quarterly reviews that are entered afterwards continue across the change of tax too", async () => {
  const company = createAreaSheetCompany(buildContractPriceVersion({ from: "2027-01" }));
  await company.run(RAISE_TAX);
  await company.sheet("コード,見直しの間隔\nnorth,3か月ごと", "--from 2027-04 --backdate --mend-later");
  expect(company.versions().map(({ from, reviewsFrom }) => [from, reviewsFrom])).toEqual([
    ["2027-01", undefined],
    ["2027-04", undefined],
    ["2027-05", "2027-04"],
  ]);
});

test("a month before a known change of tax is a doubt", async () => {
  const { json } = await createAreaSheetCompany(buildFixedPriceVersion("2027-01")).run(
    "tax --rate 12% --from 2017-04 --dry-run",
  );
  expect(json.doubts).toMatchObject([
    { code: "unlikely-tax-rate", message: expect.stringContaining("10% from 2019-10") },
  ]);
});
