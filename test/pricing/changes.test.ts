import fc from "fast-check";
import { expect, test } from "vitest";
import { stringify } from "yaml";
import { listChangedClauses } from "../../functions/notice/view/clauses.ts";
import { diffVersionFigures, diffVersions } from "../../functions/pricing/changes/version-differences.ts";
import { parseAreaFile } from "../../functions/tariff/area.ts";
import { TIERS, version } from "../support/gencho.ts";

const NATIONAL = { taxRates: [{ from: "2019-10", rate: "0.10" }], subsidies: [] };
const termsOf = (written) =>
  parseAreaFile({ name: "north.yaml", bytes: Buffer.from(stringify({ name: "北", versions: [written] })) }, NATIONAL)
    .area.versions[0];

/** Has every key that a file may have. */
const FULL = termsOf(
  version({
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
        tiers: TIERS,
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
          { name: "冬期", months: [12, 1, 2], tiers: TIERS },
          { name: "その他期", months: [3, 4, 5, 6, 7, 8, 9, 10, 11], tiers: TIERS },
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
        tiers: TIERS,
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

const keysOf = (value, path = []) =>
  typeof value === "object"
    ? Object.entries(value).flatMap(([key, each]) => keysOf(each, [...path, key]))
    : [path].filter(() => value !== undefined);

const OTHER_WORDS = { included: "excluded", none: "national", general: "heating", true: false };
function changed(path, step) {
  const terms = structuredClone(FULL);
  const owner = path.slice(0, -1).reduce((value, key) => value[key], terms);
  const [key, old] = [path.at(-1), owner[path.at(-1)]];
  if (typeof old === "number") owner[key] = old + 12 + step;
  else if (/^[\d.]+$/.test(old)) owner[key] = String(Number(old) + step);
  else if (/^up /.test(old)) owner[key] = `truncate ${step}`;
  else if (/^(averagePrice|value)$/.test(key)) owner[key] = `${old} + ${step}`;
  else if (key === "id") owner[key] = `${old}${step}`;
  else owner[key] = OTHER_WORDS[old] ?? `${old}${step}`;
  if (key === "id" && old === "general") terms.household.plan = owner[key];
  return terms;
}
const anyChange = fc.tuple(fc.constantFrom(...keysOf(FULL)), fc.integer({ min: 1, max: 9 }));
const isWording = (path) => /(^|\.)(source|assumptions\.0|meterUnit|label|unit)$|^plans\..*name$/.test(path.join("."));

test("a change to any one key of a version is reported", () => {
  expect(keysOf(FULL).length).toBeGreaterThan(100);
  fc.assert(
    fc.property(anyChange, ([path, step]) => diffVersions(FULL, changed(path, step)).length > 0),
    { numRuns: 1500 },
  );
});

test("the notice of a revision has a row in Japanese for any figure that changed", () => {
  const figures = anyChange.filter(
    ([path]) => !isWording(path) && !/^(from|until|newCustomersFrom|plans,\d,(discounts,\d,)?id)$/.test(path.join()),
  );
  fc.assert(
    fc.property(figures, ([path, step]) => {
      const labels = listChangedClauses(FULL, changed(path, step)).map(([label]) => label);
      expect([labels.length > 0, labels.filter((label) => /[a-z]{3}/.test(label))]).toEqual([true, []]);
    }),
    { numRuns: 1500 },
  );
});

test("only wording, the version's end and one month's deductions are no revision", () => {
  const silent = keysOf(FULL).filter((path) => diffVersionFigures(FULL, changed(path, 1)).length === 0);
  expect(silent.filter((path) => !isWording(path)).map((path) => path.join("."))).toEqual([
    "until",
    "newCustomersFrom",
    "deductions.0.amounts.2026-12",
    "reliefs.0.amounts.2026-12",
  ]);
});

test("a key that no code knows of counts, and is shown", () => {
  const later = { ...FULL, plans: FULL.plans.map((plan, at) => (at ? plan : { ...plan, minimumCharge: "500" })) };
  expect(diffVersionFigures(FULL, later)).toEqual([
    { path: ["plans", "general", "minimumCharge"], before: null, after: "500" },
  ]);
  expect(listChangedClauses(FULL, later)).toHaveLength(1);
});

test("a default that is written out, or a figure that is spelt anew, is no difference", () => {
  const { adjustment, plans } = version();
  const spelt = version({
    adjustment: {
      ...adjustment,
      coefficient: "0.080",
      every: 1,
      movingBase: false,
      rounding: { unitPrice: "truncate 0.01" },
    },
    plans: [{ ...plans[0], earlyPaymentDays: 20, rounding: { charge: "truncate 1" } }],
  });
  expect(diffVersions(termsOf(version()), termsOf(spelt))).toEqual([]);
});

test("seasons in another order, and a plan or a discount under another id, give a customer no row", () => {
  const [general, heating, ...others] = FULL.plans;
  const plans = [
    { ...general, discounts: general.discounts.map((each) => ({ ...each, id: `${each.id}2` })) },
    { ...heating, id: "winter", seasons: heating.seasons.toReversed() },
    ...others,
  ];
  expect(listChangedClauses(FULL, { ...FULL, plans })).toEqual([]);
});
