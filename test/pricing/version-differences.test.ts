import fc from "fast-check";
import { expect, test } from "vitest";
import { stringify } from "yaml";
import { listChangedTariffClauses } from "../../functions/notice/view/clauses.ts";
import { diffTariffVersionFigures, diffTariffVersions } from "../../functions/pricing/changes/version-differences.ts";
import { parseAreaFile } from "../../functions/tariff/area.ts";
import { buildTestVersion, DEFAULT_TEST_TIERS } from "../support/gencho.ts";

const NATIONAL_TABLES = { taxRates: [{ from: "2019-10", rate: "0.10" }], subsidies: [] };
const parseVersion = (versionFields) =>
  parseAreaFile(
    { name: "north.yaml", bytes: Buffer.from(stringify({ name: "北", versions: [versionFields] })) },
    NATIONAL_TABLES,
  ).area.versions[0];

/** A version that has every key that an area file may have. */
const VERSION_WITH_EVERY_KEY = parseVersion(
  buildTestVersion({
    until: "2027-12",
    newCustomersFrom: "2026-11-01",
    assumptions: ["仮定"],
    meterUnit: "1",
    adjustment: {
      series: { name: { label: "CP", unit: "ドル" } },
      steps: [{ name: "mean", label: "平均", unit: "ドル", value: "name(-1) * 2", rounding: "up 1" }],
      averagePrice: "mean * 75",
      every: 3,
      deadBand: 2,
      movingBase: true,
      basePrice: 75000,
      coefficient: 0.2,
      perPriceChange: 200,
      perVolume: 2,
      cap: 120000,
      capPassThrough: 0.5,
      rounding: { averagePrice: "up 10", priceChange: "up 10", unitPriceBeforeTax: "up 1", unitPrice: "up 1" },
    },
    deductions: [{ label: "値引き", amounts: { "2026-12": 5 } }],
    reliefs: [{ label: "県の支援", amounts: { "2026-12": 500 } }],
    plans: [
      {
        id: "general",
        name: "一般料金",
        tiers: DEFAULT_TEST_TIERS,
        latePayment: 0.03,
        earlyPaymentDays: 25,
        equipmentCharge: 200,
        rounding: { basicCharge: "up 1", volumeCharge: "up 1", charge: "up 10", tax: "up 1" },
        discounts: [
          { id: "bath", name: "浴室割", rate: 0.03, max: 2500, rounding: "up 1" },
          { id: "debit", name: "口座振替割引", amount: 55 },
        ],
      },
      {
        id: "heating",
        name: "暖房料金",
        seasons: [
          { name: "冬期", months: [12, 1, 2], tiers: DEFAULT_TEST_TIERS },
          { name: "その他期", months: [3, 4, 5, 6, 7, 8, 9, 10, 11], tiers: DEFAULT_TEST_TIERS },
        ],
      },
      {
        id: "lp",
        name: "段階料金",
        basicCharge: 1800,
        blocks: [{ upTo: 5, baseUnitPrice: 660 }, { baseUnitPrice: 570 }],
      },
      {
        id: "large",
        name: "業務用",
        tiers: DEFAULT_TEST_TIERS,
        contractCharges: { maxHourly: 1000, daytime: 10, nighttime: 5 },
        contract: {
          peakMonths: [1, 2],
          minMaxHourly: 7,
          minMultiple: 600,
          minMonthlyMean: 800,
          minTakeOrPay: 0.7,
          minLoadFactor: 0.75,
          shortfallMultiplier: 3,
          ceiling: { plan: "general", ratio: 1.03 },
          excessTolerance: 1.05,
          excessMultiplier: 1.1,
          excessMonths: 12,
        },
      },
    ],
  }),
);

const listLeafPaths = (value, path = []) =>
  typeof value === "object"
    ? Object.entries(value).flatMap(([key, each]) => listLeafPaths(each, [...path, key]))
    : [path].filter(() => value !== undefined);

const ALTERNATIVE_VALUES = { included: "excluded", none: "national", general: "heating", true: false };
/** Copies the full version and changes the value at `path`. Different `step`s give different values. */
function buildVersionWithOneChange(path, step) {
  const terms = structuredClone(VERSION_WITH_EVERY_KEY);
  const parent = path.slice(0, -1).reduce((value, key) => value[key], terms);
  const [key, old] = [path.at(-1), parent[path.at(-1)]];
  if (typeof old === "number") parent[key] = old + 12 + step;
  else if (/^[\d.]+$/.test(old)) parent[key] = String(Number(old) + step);
  else if (/^up /.test(old)) parent[key] = `truncate ${step}`;
  else if (/^(averagePrice|value)$/.test(key)) parent[key] = `${old} + ${step}`;
  else if (key === "id") parent[key] = `${old}${step}`;
  else parent[key] = ALTERNATIVE_VALUES[old] ?? `${old}${step}`;
  if (key === "id" && old === "general") terms.household.plan = parent[key];
  return terms;
}
const singleChangeArbitrary = fc.tuple(
  fc.constantFrom(...listLeafPaths(VERSION_WITH_EVERY_KEY)),
  fc.integer({ min: 1, max: 9 }),
);
const isTextOnlyKey = (path) =>
  /(^|\.)(source|assumptions\.0|meterUnit|label|unit)$|^plans\..*name$/.test(path.join("."));

test("a change to any one key of a version is reported", () => {
  expect(listLeafPaths(VERSION_WITH_EVERY_KEY).length).toBeGreaterThan(100);
  fc.assert(
    fc.property(
      singleChangeArbitrary,
      ([path, step]) => diffTariffVersions(VERSION_WITH_EVERY_KEY, buildVersionWithOneChange(path, step)).length > 0,
    ),
    { numRuns: 1500 },
  );
});

test("the notice of a tariff change has a row in Japanese for any figure that changed", () => {
  const figureChangeArbitrary = singleChangeArbitrary.filter(
    ([path]) =>
      !isTextOnlyKey(path) && !/^(from|until|newCustomersFrom|plans,\d,(discounts,\d,)?id)$/.test(path.join()),
  );
  fc.assert(
    fc.property(figureChangeArbitrary, ([path, step]) => {
      const labels = listChangedTariffClauses(VERSION_WITH_EVERY_KEY, buildVersionWithOneChange(path, step)).map(
        ([label]) => label,
      );
      expect([labels.length > 0, labels.filter((label) => /[a-z]{3}/.test(label))]).toEqual([true, []]);
    }),
    { numRuns: 1500 },
  );
});

test("only wording, the version's dates and one month's deductions or reliefs do not count as a tariff change", () => {
  const ignoredPaths = listLeafPaths(VERSION_WITH_EVERY_KEY).filter(
    (path) => diffTariffVersionFigures(VERSION_WITH_EVERY_KEY, buildVersionWithOneChange(path, 1)).length === 0,
  );
  expect(ignoredPaths.filter((path) => !isTextOnlyKey(path)).map((path) => path.join("."))).toEqual([
    "until",
    "newCustomersFrom",
    "deductions.0.amounts.2026-12",
    "reliefs.0.amounts.2026-12",
  ]);
});

test("an unknown key counts as a difference, and is shown", () => {
  const later = {
    ...VERSION_WITH_EVERY_KEY,
    plans: VERSION_WITH_EVERY_KEY.plans.map((plan, at) => (at ? plan : { ...plan, minimumCharge: "500" })),
  };
  expect(diffTariffVersionFigures(VERSION_WITH_EVERY_KEY, later)).toEqual([
    { path: ["plans", "general", "minimumCharge"], before: null, after: "500" },
  ]);
  expect(listChangedTariffClauses(VERSION_WITH_EVERY_KEY, later)).toHaveLength(1);
});

test("a default that is written out, or the same number in another notation, is no difference", () => {
  const { adjustment, plans } = buildTestVersion();
  const explicitVersion = buildTestVersion({
    adjustment: {
      ...adjustment,
      coefficient: "0.080",
      every: 1,
      movingBase: false,
      rounding: { unitPrice: "truncate 0.01" },
    },
    plans: [{ ...plans[0], earlyPaymentDays: 20, rounding: { charge: "truncate 1" } }],
  });
  expect(diffTariffVersions(parseVersion(buildTestVersion()), parseVersion(explicitVersion))).toEqual([]);
});

test("reordered seasons, or a new id for a plan or a discount, add no row to the notice", () => {
  const [general, heating, ...others] = VERSION_WITH_EVERY_KEY.plans;
  const plans = [
    { ...general, discounts: general.discounts.map((each) => ({ ...each, id: `${each.id}2` })) },
    { ...heating, id: "winter", seasons: heating.seasons.toReversed() },
    ...others,
  ];
  expect(listChangedTariffClauses(VERSION_WITH_EVERY_KEY, { ...VERSION_WITH_EVERY_KEY, plans })).toEqual([]);
});
