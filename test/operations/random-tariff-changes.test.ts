import fc from "fast-check";
import { expect, test } from "vitest";
import { addMonths, listMonthsInRange } from "../../functions/core/calendar.ts";
import { priceMonthIfPossible } from "../../functions/pricing/formula/figure-source.ts";
import { versionIn } from "../../functions/tariff/area.ts";
import { isTaxRateValidForMonth } from "../../functions/tariff/national.ts";
import { loadTariffs } from "../../functions/tariff/tariffs.ts";
import { createTestCompany } from "../support/gencho.ts";
import { buildContractPriceVersion, buildFixedPriceVersion, buildSingleTierPlan } from "../support/lp-gas-company.ts";
import { toTariffFolders } from "../support/workspace.ts";

// Makes random histories and random requests. Every month is priced before and after each request, and the months that
// differ are compared with the plan, and with what the request named.

const AREA_IDS = ["north", "south"];
const toMonth = (offset) => addMonths("2027-01", offset);
const ALL_MONTHS = listMonthsInRange({ from: toMonth(-2), to: toMonth(20) });
/** On the tests' day, no later month is priced. */
const LAST_PRICED_MONTH = "2027-02";
/** No two months have the same contract price, so that a shifted review always shows. */
const getContractPrice = (month) => 500 + 2 * ALL_MONTHS.indexOf(addMonths(month, 1));

const monthArbitrary = fc.integer({ min: 0, max: 9 }).map(toMonth);
const areaArbitrary = fc.record({
  starts: fc.uniqueArray(fc.constantFrom(0, 1, 3, 4, 6, 9), { minLength: 1, maxLength: 3 }),
  isQuarterly: fc.boolean(),
  reliefMonths: fc.uniqueArray(monthArbitrary, { maxLength: 4 }),
  ends: fc.boolean(),
  isPublished: fc.constantFrom(true, false, false),
});
const requestArbitrary = fc.record({
  kind: fc.constantFrom("add", "backdate", "backdate", "mend", "move", "move", "move-published", "tax", "remove"),
  area: fc.constantFrom(...AREA_IDS),
  month: monthArbitrary,
});

function buildArea(id, { starts, isQuarterly, reliefMonths, ends, isPublished }) {
  const months = starts.toSorted((a, b) => a - b).map(toMonth);
  const versions = months.map((from, index) => {
    const amounts = reliefMonths
      .filter((month) => month >= from && !(month >= months[index + 1]))
      .map((month) => [month, 50]);
    const more = {
      reliefs: amounts.length > 0 ? [{ label: "県の支援", amounts: Object.fromEntries(amounts) }] : undefined,
      until: ends && index === months.length - 1 ? toMonth(12) : undefined,
    };
    const plans = [buildSingleTierPlan(1000 + 10 * index)];
    return isQuarterly
      ? buildContractPriceVersion({ from, plans, ...more }, { every: 3 })
      : buildFixedPriceVersion(from, plans, more);
  });
  return { name: `${id}団地`, approval: isPublished ? "none" : "required", versions };
}

const summarisePrices = ({ plans, reliefs, tax }) =>
  JSON.stringify([plans[0].tiers[0].basicCharge, plans[0].tiers[0].unitPrice, reliefs, tax.rate]);

/** Prices every month of every area straight from the files, under keys such as "north 2027-01". */
async function priceAllMonths(company) {
  const { areas, national } = await loadTariffs(toTariffFolders(company.tariffs), { mayBeEmpty: true });
  const findFigure = (need) => ({ ...need, price: String(getContractPrice(need.window.to)) });
  const prices = new Map();
  for (const area of areas)
    for (const month of ALL_MONTHS.filter((each) => versionIn(area, each))) {
      const terms = versionIn(area, month);
      const priced = priceMonthIfPossible(findFigure, terms, month);
      prices.set(`${area.id} ${month}`, {
        summary: summarisePrices(priced),
        reliefs: priced.reliefs,
        hasValidTax: isTaxRateValidForMonth(national, month, terms.tax.rate),
      });
    }
  return { areas, prices };
}

/** Sends a request. The sheet has a row for both areas, and a basic charge that no version has had before. */
function sendRequest(company, { kind, area, month }, step) {
  if (kind === "tax") return company.run(`tax --rate 12% --from ${month}`);
  if (kind === "remove") return company.run(`areas remove ${area}`);
  const flags = {
    add: "",
    backdate: " --backdate",
    mend: " --mend",
    move: " --move",
    "move-published": " --move --backdate",
  }[kind];
  const rows = AREA_IDS.map((id) => `${id},${id}団地,${kind.startsWith("move") ? "" : 1041 + step}`);
  return company.run(
    `areas import --from ${month} --area ${area}${flags}`,
    company.file("表", ["コード,区域名,基本料金", ...rows].join("\n")),
  );
}

/** Tells whether a request names an area's month. `before` and `after` are that area's versions. */
function isNamedByRequest({ kind, area, month: named }, id, month, before, after) {
  if (kind === "tax") return month > named;
  if (id !== area) return false;
  const isBeforeNextVersion = (start) => before.every(({ from }) => from <= start || month < from);
  if (kind === "remove") return true;
  if (kind === "add" || kind === "backdate") return month >= named && isBeforeNextVersion(named);
  if (kind === "mend") {
    const start = (before.findLast(({ from }) => from <= named) ?? before[0]).from;
    return month >= start && isBeforeNextVersion(start);
  }
  const moved = before.find(({ from }) => after.every((terms) => terms.from !== from));
  const [first, last] = [moved.from, named].sort();
  // Moving the month from which quarterly reviews count moves those reviews too.
  return month >= first && (month < last || moved.adjustment !== "none");
}

test("the months whose prices change are those that the plan lists, and lie within what the request names", async () => {
  const appliedKinds = new Set();
  const property = fc.asyncProperty(
    fc.tuple(areaArbitrary, areaArbitrary),
    fc.array(requestArbitrary, { minLength: 5, maxLength: 5 }),
    async (histories, requests) => {
      const company = createTestCompany(
        Object.fromEntries(AREA_IDS.map((id, index) => [id, buildArea(id, histories[index])])),
      );
      company.put(
        "series.csv",
        ["年月,CP", ...["2026-12", "2027-01"].map((month) => `${month},${getContractPrice(month)}`)].join("\n"),
      );
      await company.run("run");
      const listPublishedSummary = (key) =>
        company.has(key.replace(" ", "/")) && summarisePrices(company.json(`${key.replace(" ", "/")}/notice.json`));

      for (const [step, request] of requests.entries()) {
        const before = await priceAllMonths(company);
        const result = await sendRequest(company, request, step);
        const after = await priceAllMonths(company);
        const keys = [...new Set([...before.prices.keys(), ...after.prices.keys()])].sort();
        const changed = keys.filter((key) => before.prices.get(key)?.summary !== after.prices.get(key)?.summary);
        if (result.code !== 0) {
          expect([changed, result.err]).toEqual([[], expect.not.stringContaining("    at ")]);
          continue;
        }
        if (changed.length > 0) appliedKinds.add(request.kind);

        const listed = (result.json.areas ?? []).flatMap(({ area, months }) =>
          months.flatMap(({ from, to }) =>
            listMonthsInRange({ from, to: to ?? ALL_MONTHS.at(-1) }).map((month) => `${area} ${month}`),
          ),
        );
        if (request.kind !== "remove") expect(listed.sort()).toEqual(changed);
        const findVersions = ({ areas }, id) => areas.find((area) => area.id === id)?.versions;
        const unnamed = changed.filter((key) => {
          const [id, month] = key.split(" ");
          return !isNamedByRequest(request, id, month, findVersions(before, id), findVersions(after, id));
        });
        expect(unnamed).toEqual([]);

        // The plan also quotes each price that can be calculated today, unless it returns to what was published.
        const getUsablePrice = ({ prices }, key) =>
          prices.get(key)?.hasValidTax ? prices.get(key).summary : undefined;
        const quotable = keys.filter(
          (key) =>
            key.split(" ")[1] <= LAST_PRICED_MONTH &&
            getUsablePrice(before, key) !== getUsablePrice(after, key) &&
            getUsablePrice(after, key) !== listPublishedSummary(key),
        );
        expect(result.json.priceChanges.map(({ area, month }) => `${area} ${month}`).sort()).toEqual(quotable);
        // No request changes the relief of a month that keeps a tariff.
        for (const key of keys.filter((each) => before.prices.has(each) && after.prices.has(each)))
          expect([key, after.prices.get(key).reliefs]).toEqual([key, before.prices.get(key).reliefs]);
      }
    },
  );
  await fc.assert(property, { numRuns: Number(process.env.TARIFF_HISTORIES ?? 40) });
  expect([...appliedKinds].sort()).toEqual(["add", "backdate", "mend", "move", "move-published", "remove", "tax"]);
});
