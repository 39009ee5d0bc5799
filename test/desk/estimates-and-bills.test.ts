import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { createCompanyWithPublishedEstates, setUpDeskBrowser } from "../support/desk-browser.ts";
import { listFilesRecursively } from "../support/folders.ts";
import {
  buildTestArea,
  buildTestVersion,
  createTestCompany,
  DEFAULT_TEST_TIERS,
  runGencho,
} from "../support/gencho.ts";
import { buildContractPriceVersion, buildSingleTierPlan, createLpGasCompany } from "../support/lp-gas-company.ts";
import { buildTestWorkbook } from "../support/workbooks.ts";

// Tests the desk's pages that calculate without recording (試算): next month's estimate, a customer's bill and the
// audit.

const openDeskInBrowser = setUpDeskBrowser();
const snapshotCompanyFiles = ({ root }) =>
  listFilesRecursively(root).map((path) => [path, readFileSync(join(root, path), "base64")]);

/**
 * Calculates February's propane price from the packaged statistics, assuming that November's imports equal October's.
 */
function calculateExpectedPropaneEstimate() {
  const rows = readFileSync("tariffs/fuel-prices/monthly.csv", "utf8")
    .split("\n")
    .map((line) => line.split(","));
  const months = ["2026-09", "2026-10", "2026-10"].map((month) =>
    rows.findLast((row) => row[0] === month && row[1] === "propane"),
  );
  const [tonnes, thousandYen] = [2, 3].map((column) => months.reduce((sum, row) => sum + BigInt(row[column]), 0n));
  return String(((thousandYen * 1000n + tonnes * 5n) / (tonnes * 10n)) * 10n);
}

test("next month is estimated from the newest statistics, then from the clerk's figure, and nothing is saved", async () => {
  const company = await createCompanyWithPublishedEstates(2);
  const before = snapshotCompanyFiles(company);
  const { page, press, sees } = await openDeskInBrowser(company);
  await press("試算");
  const propane = page.getByLabel("プロパン平均価格（2026年9月～11月");
  expect([await propane.inputValue(), calculateExpectedPropaneEstimate()]).toEqual(["121760", "121760"]);
  // 217 × 0.22 is 47.74, against January's 33.66.
  await sees(/2027年2月検針分の見込み.*第1団地\s+548\.74円\s+\+14\.08円.*1,100円程度、10回に1回は3,000円以上/s);
  await propane.fill("1100");
  await press("この値で試算する");
  await sees(/通常の範囲/);
  await propane.fill("１１０，０００");
  await press("この値で試算する");
  await sees(/第2団地\s+524\.00円\s+△11\.66円\s+6,040円/);
  expect(snapshotCompanyFiles(company)).toEqual(before);

  const { json } = await company.run("calc --estimate");
  expect(json).toMatchObject({
    month: "2027-02",
    figures: [{ price: "121760" }],
    areas: [{ change: { most: "14.08" } }, {}],
  });
  expect((await company.run("calc 102 --estimate --fuel propane=110000")).json.areas[0].change.most).toBe("-11.66");
});

test("an estimate's typical error grows the further ahead it is made", async () => {
  const getMedianEstimateError = async (month) =>
    (await runGencho(`calc toho --estimate --month ${month} --json`)).json.figures[0].estimate.miss.median;
  const [next, later] = [await getMedianEstimateError("2027-02"), await getMedianEstimateError("2027-04")];
  expect([next, Number(later) > 2 * Number(next)]).toEqual(["800", true]);
});

test("an estimate repeats the last value of a custom series, for the first month that has no value", async () => {
  const company = createLpGasCompany(buildContractPriceVersion());
  await company.take({ "2026-11": 500, "2026-12": 520, "2027-01": 540 });
  expect((await company.run("calc --estimate")).json).toMatchObject({
    month: "2027-03",
    figures: [{ price: "540", estimate: { repeats: "2027-01" } }],
    areas: [{ change: { most: "0.00" } }],
  });
});

test("a customer's bill is shown beside last month's, with the reasons for the difference", async () => {
  const discounts = [{ id: "bath", name: "浴室乾燥割", rate: 0.02 }];
  const company = createTestCompany({
    north: buildTestArea({ plans: [{ id: "general", name: "一般料金", tiers: DEFAULT_TEST_TIERS, discounts }] }),
  });
  await company.run("run");
  const { press, sees, field } = await openDeskInBrowser(company);
  await press("試算");
  await press("お客さまの料金の計算");
  await field("検針月").selectOption("2027-01");
  await field("使用量（m³）").fill("-3");
  await field("浴室乾燥割").check();
  await field("日割計算の日数").fill("２０日");
  await field("比べる月の使用量（m³）").fill("20");
  await press("計算する");
  await sees(/0以上の数値を入力してください/);
  await field("使用量（m³）").fill("30");
  await press("計算する");
  // December: 800 + 214.69 × 20 = 5,093, less 101. At 30 m³ it is 6,940 less 138, and over 20 days 6,474 less 129.
  // January: 933.33 + 189.09 × 30 = 6,606, less 132.
  await sees(
    /4,992円\s+使用量の増減\s+\+1,810円\s+日割計算\s+△457円\s+原料価格の変動\s+\+129円\s+2027年1月検針分のガス料金\s+6,474円.*1,400\.00円 × 20日 ÷ 30 = 933\.3333…円/s,
  );
  await field("比べる月").selectOption("12");
  await press("計算する");
  await sees(/2026年1月検針分とは、比べられません.*6,474円/s);
});

test("a business's bill asks for its contracted volume, and shows a tariff change as a separate cause", async () => {
  const buildBusinessPlans = (basic) => [buildSingleTierPlan(basic, 100, { contractCharges: { maxHourly: 1000 } })];
  const buildFixedPriceVersion = (from, basic) =>
    buildTestVersion({ from, adjustment: "none", household: undefined, plans: buildBusinessPlans(basic) });
  const { press, sees, field } = await openDeskInBrowser(
    createLpGasCompany(buildFixedPriceVersion("2026-11", 8000), buildFixedPriceVersion("2026-12", 8500)),
  );
  await press("試算");
  await press("お客さまの料金の計算");
  await field("使用量（m³）").fill("500");
  await press("計算する");
  await sees(/契約使用量で決まります/);
  await field("契約最大使用量（m³）").fill("5");
  await press("計算する");
  await sees(/63,000円\s+料金の改定など\s+\+500円.*63,500円.*流量基本料金単価 × 契約最大使用量/s);
});

test("the clerk's price table can be audited long after set-up, and the areas and tiers that it omits are named", async () => {
  const { press, choose, sees, field } = await openDeskInBrowser(await createCompanyWithPublishedEstates(3));
  await press("試算");
  await press("照らし合わせ");
  const rows = [
    ["団地名", "A単位料金", "B単位料金"],
    ["第1団地", 534.66, 484.66],
    ["第2団地", 537.86],
  ];
  await choose("単位料金の表", "単価.xlsx", buildTestWorkbook({ 単価: rows }));
  await press("照らし合わせる");
  await sees(/何月検針分の表かが分かりません/);
  await choose("単位料金の表", "単価.xlsx", buildTestWorkbook({ 単価: rows }));
  await field("表の検針月").selectOption("2027-01");
  await press("照らし合わせる");
  await sees(
    /3件照らし合わせました。1件が一致しません.*537\.86円\s+535\.66円\s+プロパンではなくLPG.*第3団地、第2団地の料金表B/s,
  );
});

test("a given fuel price applies to the estimated month, and not to an earlier price review", async () => {
  const adjustment = { fuels: { lng: 1 }, basePrice: 100000, coefficient: 0.08, every: 2 };
  const company = createTestCompany({
    north: buildTestArea(),
    south: buildTestArea({ adjustment }, { name: "南地区" }),
  });
  const { areas } = (await company.run("calc --estimate --month 2027-03 --fuel lng=140000")).json;
  // February's estimate of 124,060 adds 21.12, and 140,000 adds 35.20.
  expect(Object.fromEntries(areas.map((each) => [each.area, each.change.most]))).toEqual({
    north: "14.08",
    south: "0.00",
  });
});

test("a discount that has ended is taken off the earlier bill alone, and a month that awaits correction says so", async () => {
  const general = { id: "general", name: "一般料金", tiers: DEFAULT_TEST_TIERS };
  const discounts = [{ id: "bank", name: "口座割", amount: "110" }];
  const versions = [buildTestVersion({ plans: [{ ...general, discounts }] }), buildTestVersion({ from: "2027-01" })];
  const company = createTestCompany({ north: { name: "北地区", versions } });
  await company.run("run");
  const { press, sees, field } = await openDeskInBrowser(company);
  await press("試算");
  await press("お客さまの料金の計算");
  await field("検針月").selectOption("2027-01");
  await field("使用量（m³）").fill("10");
  await field("口座割").check();
  await press("計算する");
  // 800 + 214.69 × 10 − 110, and 800 + 219.09 × 10.
  await sees(/ガス料金（税込）\s+2,836円\s+2,990円/);
  await company.run("import", company.file("a.csv", "検針月,LNG\n2027-01,122000"));
  await press("計算する");
  await sees(/今の設定で計算すると金額が異なります.*2,990円/s);
});

test("an estimate and an audit both warn that a figure is in doubt", async () => {
  const company = await createCompanyWithPublishedEstates(1);
  await company.run("import", company.file("a.csv", "検針月,プロパン\n2027-02,190000"));
  const { page, desk, sees } = await openDeskInBrowser(company);
  await page.goto(`${desk.origin}/trial?month=2027-02`);
  await sees(/2月検針分は要確認/);
  const table = company.file("表.csv", "検針月,区域名,料金表,単位料金\n2027-02,第1団地,A,546.00");
  expect((await company.run("audit 101", table)).err).toMatch(/2027-02 is held/);
});
