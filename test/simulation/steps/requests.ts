import assert from "node:assert/strict";
import fc from "fast-check";
import { stringify } from "yaml";
import { add, divide, multiply, roundFraction, toFraction } from "../../support/fraction.ts";
import {
  enterTaxChange,
  findFirstUnrecordedMonth,
  importAvailableFigures,
  importCustomTable,
  importStatisticsReleases,
  previewAndImportAreaSheet,
} from "../clerk-tasks.ts";
import {
  buildVersionFormula,
  findVersionForMonth,
  getFirstReviewMonth,
  insertVersion,
  renderAreaSheetCsv,
} from "../model/tariff.ts";
import { formatFraction, formatMonthNumber, listMonthsInRange } from "../model/world.ts";
import { buildNextTariffVersion } from "./routine.ts";
import { choiceIndexArbitrary, pickByIndex, pickEditableArea } from "./step.ts";

/** Lists the published months in which a new version could have begun. */
function listMonthsToBackdateTo({ model }, area) {
  return model.listRecordedMonths(area.id).filter((month) => {
    const version = findVersionForMonth(area, month);
    if (!version || version.from === month || version.form.table === "none") return false;
    return (month - getFirstReviewMonth(version)) % (buildVersionFormula(version)?.every ?? 1) === 0;
  });
}

const CONTRACTED_MONTHLY_VOLUMES = [4500, 4500, 4500, 4500, 5000, 5000, 5000, 5000, 5500, 5500, 5500, 5500];
const TAKE_OR_PAY_VOLUME = 42_000;
const ACTUAL_MONTHLY_VOLUME = 3000;

/** Gives the business plan's published unit price, if the ledger certainly has it and its prices include tax. */
function findContractUnitPrice({ model, site }, area, month) {
  const record = model.listRevisions(area.id, month).at(-1);
  const hasContractPlan = (version) => version?.form.extras && version.form.table !== "none";
  const isUsable = [record?.version, findVersionForMonth(area, month)].every(
    (version) => hasContractPlan(version) && version.form.prices === "included",
  );
  const isCertain = site.findNotice(area.id, month)?.revision === model.listRevisions(area.id, month).length;
  return isUsable && isCertain ? toFraction(record.shown.unitPrices.at(-1)) : undefined;
}

/** The requests that a clerk makes a few times in a company's life. */
export const RARE_REQUEST_STEPS = {
  "a forgotten revision is entered": {
    needs: "newest commands",
    weight: 2,
    choices: { area: choiceIndexArbitrary, month: choiceIndexArbitrary },
    async play(simulation, choices) {
      const area = pickEditableArea(simulation, choices.area);
      const from = area && pickByIndex(listMonthsToBackdateTo(simulation, area).reverse(), choices.month);
      if (!from) return false;
      const inForce = findVersionForMonth(area, from);
      const level = inForce.right + 7;
      const base = inForce.base + (buildVersionFormula(inForce)?.movingBase ? 500 : 0);
      const version = { ...inForce, from, reviewsFrom: undefined, level, right: level, skew: 0, base };
      const options = `--backdate --from ${formatMonthNumber(from)}`;
      const accept = () => insertVersion(area, version);
      const { json, err } = await previewAndImportAreaSheet(simulation, area, version, options, accept);
      assert(json, `the forgotten revision was refused: ${err}`);
    },
  },
  "the consumption tax rises": {
    needs: "newest commands",
    choices: { ahead: fc.nat(2) },
    async play(simulation, { ahead: monthsAhead }) {
      const { folder } = simulation.model;
      if (simulation.isTariffFileMissing || folder.newTaxFrom < Infinity) return false;
      const lawMonth = Math.max(...simulation.areas.map(({ id }) => findFirstUnrecordedMonth(simulation, id)));
      await enterTaxChange(simulation, lawMonth + monthsAhead);
    },
  },
  "an area is removed": {
    needs: "newest commands",
    weight: 2,
    async play(simulation) {
      const { model, site } = simulation;
      const area = simulation.areas.at(-1);
      const mayBeRecorded = Object.keys(model.ledger.possiblyRecorded).some((key) => key.startsWith(`${area.id}/`));
      if (simulation.isTariffFileMissing || simulation.areas.length === 1 || mayBeRecorded) return false;
      // A withdrawn area that a restored ledger has lost is nowhere any more, and may be removed.
      const isOnSite = Boolean(JSON.parse(site.files.get(`${area.id}/latest.json`) ?? "{}").month);
      const wasPublished = model.listRecordedMonths(area.id).length > 0 || isOnSite;
      const accept = () => {
        assert(!wasPublished, `${area.id} was removed although it has been published`);
        delete model.folder.areas[area.id];
      };
      const wasDone = wasPublished ? undefined : /no area/i;
      const { json } = await simulation.runGenchoAndCheckSite(`areas remove ${area.id}`, { accept, wasDone });
      if (json) await simulation.deploy();
    },
  },
  "a revision is undone from the history": {
    needs: "newest commands",
    choices: { area: choiceIndexArbitrary },
    async play(simulation, { area: choice }) {
      const area = simulation.office.desk && pickEditableArea(simulation, choice);
      const version = area && buildNextTariffVersion(simulation, area, 0, 30);
      if (!version || version.form.table === "none" || simulation.pendingWriteFailure) return false;
      const sheet = simulation.writeInputFile(renderAreaSheetCsv(area, version));
      const line = `areas import ${sheet} --from ${formatMonthNumber(version.from)}`;
      const { json, err } = await simulation.runGenchoAndCheckSite(line);
      assert(json, `the revision was refused: ${err}`);
      simulation.addToStory("  at the desk: この変更の前に戻す");
      await simulation.office.desk.revertNewestTariffChange(simulation.day);
      await simulation.deploy();
      await simulation.readAndCheckStatus();
    },
  },
  "a standing 0 is imported": {
    needs: "newest commands",
    play(simulation) {
      const { ledger, today } = simulation.model;
      if (ledger.zeroSubsidyFrom < Infinity) return false;
      const from = today.month + 3;
      const table = `検針月,支援単価\n${Math.floor(from / 12)}年${(from % 12) + 1}月以降,0`;
      return importCustomTable(simulation, table, () => Object.assign(ledger, { zeroSubsidyFrom: from }));
    },
  },
  "a release is missed, and its month is priced from revised statistics": {
    needs: "laptop",
    async play(simulation) {
      const { model } = simulation;
      const missed = model.world.getNewestReleasedMonth(model.today) + 1;
      const hasEarlierRelease = model.ledger.releases.has(missed - 1);
      if (!hasEarlierRelease || simulation.isTariffFileMissing) return false;
      await importAvailableFigures(simulation);
      model.today = { month: missed + 2, day: 28 };
      await importStatisticsReleases(simulation, [missed + 1]);
      await simulation.runGenchoAndCheckSite("run", { repeats: true });
      model.allowsRevised = true;
      await simulation.runGenchoAndCheckSite("run --allow-revised", { repeats: true });
      model.allowsRevised = false;
      await importAvailableFigures(simulation);
    },
  },
  "a contract's year is settled": {
    needs: "laptop",
    weight: 3,
    async play(simulation) {
      const years = simulation.areas.flatMap((area) =>
        simulation.model.listRecordedMonths(area.id).map((first) => {
          const months = listMonthsInRange(first, first + 11);
          return { area, first, prices: months.map((month) => findContractUnitPrice(simulation, area, month)) };
        }),
      );
      const year = years.findLast(({ prices }) => prices.every(Boolean));
      if (!year || simulation.isTariffFileMissing) return false;
      const contract = {
        area: year.area.id,
        plan: "business",
        firstMonth: formatMonthNumber(year.first),
        contracted: {
          maxHourly: 40,
          daytime: 4000,
          takeOrPay: TAKE_OR_PAY_VOLUME,
          monthly: CONTRACTED_MONTHLY_VOLUMES,
        },
        actual: { monthly: Array(12).fill(ACTUAL_MONTHLY_VOLUME) },
      };
      const file = simulation.writeInputFile(stringify(contract), "yaml");
      const { json, err } = await simulation.runGenchoAndCheckSite(`contract ${file}`);
      const volumes = CONTRACTED_MONTHLY_VOLUMES.map(toFraction);
      const yearlyCharge = year.prices.map((price, index) => multiply(price, volumes[index])).reduce(add);
      const meanPrice = roundFraction(divide(yearlyCharge, volumes.reduce(add)), "half-up 0.01");
      const shortfall = toFraction(TAKE_OR_PAY_VOLUME - 12 * ACTUAL_MONTHLY_VOLUME);
      const expected = formatFraction(roundFraction(multiply(shortfall, meanPrice), "truncate 1"));
      assert.equal(json?.settlements.takeOrPay, expected, `the take-or-pay settlement is not ${expected}. ${err}`);
    },
  },
};
