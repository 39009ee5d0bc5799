import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { unzipSync } from "fflate";
import { divide, toFraction } from "../../support/fraction.ts";
import { assertBillMatchesNotice, followGenchosAdvice } from "../clerk.ts";
import {
  approveMonths,
  exportBackup,
  fetchStatisticsFromMockEstat,
  findFirstUnrecordedMonth,
  importAvailableFigures,
  importCustomTable,
  importTrueFigures,
  previewAndImportAreaSheet,
  setAreaWithdrawn,
} from "../clerk-tasks.ts";
import { buildVersionFormula, CORRECT_DEDUCTION_YEN, getFirstReviewMonth, RELIEF_YEN } from "../model/tariff.ts";
import {
  buildFigureNeed,
  formatFraction,
  formatMonthNumber,
  parseMonthNumber,
  SIMULATED_FUELS,
} from "../model/world.ts";
import { tariffFormArbitrary } from "../random-company.ts";
import { choiceIndexArbitrary, pickByIndex, pickEditableArea } from "./step.ts";

/** Runs gencho, and checks that it publishes no month that status showed as held. */
async function runAndCheckHolds(simulation) {
  const status = await simulation.readAndCheckStatus();
  const held = status?.areas.flatMap(({ area, held }) => held.map(({ month }) => `${area}/${month}/r1`)) ?? [];
  const unpublished = held.filter(
    (key) => !simulation.site.published.has(key) && !simulation.model.ledger.possiblyRecorded[key],
  );
  const result = await simulation.runGenchoAndCheckSite("run");
  assert.deepEqual(
    unpublished.filter((key) => simulation.site.published.has(key)),
    [],
    "a month went out that status showed as held",
  );
  return { status, result };
}

/**
 * Builds an area's next version, with unit prices `rise` yen higher. It begins in the month of a price review, and
 * states a new base price where the base moves.
 */
export function buildNextTariffVersion(simulation, area, monthsAhead, rise) {
  const newest = area.versions.at(-1);
  const { every = 1, movingBase } = buildVersionFormula(newest) ?? {};
  const earliest = Math.max(findFirstUnrecordedMonth(simulation, area.id) + monthsAhead, newest.from + 1);
  const firstReview = getFirstReviewMonth(newest);
  const from = firstReview + Math.ceil((earliest - firstReview) / every) * every;
  const level = newest.right + rise;
  const base = newest.base + (movingBase ? 1000 : 0);
  return { ...newest, from, reviewsFrom: undefined, level, right: level, skew: 0, base };
}

export async function importTariffChange(simulation, area, version) {
  if (version.form.table === "none") return false;
  const { json, err } = await previewAndImportAreaSheet(
    simulation,
    area,
    version,
    `--from ${formatMonthNumber(version.from)}`,
    () => area.versions.push(version),
  );
  assert(json, `the revision was refused: ${err}`);
}

export async function saveEditedAreaFile(simulation, area, description) {
  simulation.addToStory(`  ${area.id}'s file: ${description}`);
  simulation.writeAreaFile(area);
  await simulation.deploy();
}

export const ROUTINE_WORK_STEPS = {
  "a month's work": {
    weight: 7,
    choices: { months: fc.constantFrom(1, 1, 1, 2, 4, 9), waitsForSubsidy: fc.constantFrom(false, false, false, true) },
    async play(simulation, { months, waitsForSubsidy }) {
      simulation.model.today = { month: simulation.model.today.month + months, day: 28 };
      simulation.addToStory(`  until ${simulation.day}`);
      await importAvailableFigures(simulation, waitsForSubsidy ? ["average", "imports", "series"] : undefined);
      const { status, result } = await runAndCheckHolds(simulation);
      for (const { area, held } of result.code === 0 ? status.areas : []) {
        const routine = held.filter(({ holds }) => holds.every(({ cause }) => cause === "approval"));
        if (routine.length > 0 && routine.length === held.length)
          await approveMonths(
            simulation,
            area,
            held.map(({ month }) => parseMonthNumber(month)).sort((a, b) => a - b),
          );
      }
      if (simulation.office.isLaptop && result.code === 0) await exportBackup(simulation);
    },
  },
  "days pass": {
    weight: 2,
    play({ model }) {
      const { month, day } = model.today;
      model.today = day === 28 ? { month: month + 1, day: 6 } : { month, day: 28 };
    },
  },
  "a run": { weight: 3, play: (simulation) => runAndCheckHolds(simulation) },
  "she follows gencho's advice": { weight: 2, play: (simulation) => followGenchosAdvice(simulation) },
  "statistics are fetched": {
    weight: 2,
    choices: { disagrees: fc.boolean() },
    async play(simulation, choices) {
      simulation.fetchedOn = undefined;
      if (simulation.isTariffFileMissing) return false;
      await fetchStatisticsFromMockEstat(simulation, choices);
      await simulation.readAndCheckStatus();
    },
  },
  "the announced averages are typed": {
    play(simulation) {
      const month = simulation.model.world.getNewestReleasedMonth(simulation.model.today) + 3;
      return importTrueFigures(
        simulation,
        SIMULATED_FUELS.map((fuel) => buildFigureNeed("average", fuel, month)),
      );
    },
  },
  "a subsidy is imported early, per 0.1 m³ and by month of use": {
    choices: { ahead: fc.nat(4) },
    play(simulation, { ahead: monthsAhead }) {
      const subsidy = buildFigureNeed("subsidy", "subsidy", simulation.model.today.month + monthsAhead);
      const value = simulation.model.world.calculateTrueFigure(subsidy);
      const table = `使用月,支援単価（円/0.1m³）\n${formatMonthNumber(subsidy.month - 1)},${formatFraction(divide(value, toFraction(10)))}`;
      return importCustomTable(simulation, table, () => simulation.model.noteImportedFigure(subsidy, value));
    },
  },
  "a subsidy is raised late": {
    play(simulation) {
      const month = simulation.model.today.month + 1;
      simulation.model.world.raised.add(month);
      return importTrueFigures(simulation, [buildFigureNeed("subsidy", "subsidy", month)]);
    },
  },
  "a revision by the sheet": {
    weight: 2,
    choices: { area: choiceIndexArbitrary, ahead: fc.nat(3), rise: fc.constantFrom(12, 12, 80) },
    play(simulation, { area: choice, ahead: monthsAhead, rise }) {
      const area = pickEditableArea(simulation, choice);
      return (
        Boolean(area) &&
        importTariffChange(simulation, area, buildNextTariffVersion(simulation, area, monthsAhead, rise))
      );
    },
  },
  "a coming revision is moved": {
    choices: { area: choiceIndexArbitrary },
    async play(simulation, { area: choice }) {
      const area = simulation.isTariffFileMissing
        ? undefined
        : pickByIndex(
            simulation.areas.filter(
              ({ id, until, versions }) =>
                !until && versions[1] && versions.at(-1).from >= findFirstUnrecordedMonth(simulation, id),
            ),
            choice,
          );
      const coming = area?.versions.at(-1);
      if (!coming || coming.form.table === "none") return false;
      const from = coming.from + (buildVersionFormula(area.versions.at(-2))?.every ?? 1);
      await previewAndImportAreaSheet(simulation, area, coming, `--move --from ${formatMonthNumber(from)}`, () =>
        Object.assign(coming, { from }),
      );
    },
  },
  "a revision to another form of tariff": {
    choices: { area: choiceIndexArbitrary, ahead: fc.nat(2), form: tariffFormArbitrary },
    play(simulation, { area: choice, ahead: monthsAhead, form }) {
      const area = pickEditableArea(simulation, choice);
      if (!area) return false;
      area.versions.push({ ...buildNextTariffVersion(simulation, area, monthsAhead, 0), form });
      return saveEditedAreaFile(
        simulation,
        area,
        `a version from ${formatMonthNumber(area.versions.at(-1).from)}: ${JSON.stringify(form)}`,
      );
    },
  },
  "a deduction or a relief": {
    choices: { area: choiceIndexArbitrary, ahead: fc.nat(2), isRelief: fc.boolean() },
    play(simulation, { area: choice, ahead: monthsAhead, isRelief }) {
      const area = pickEditableArea(simulation, choice);
      if (!area) return false;
      const month = Math.max(findFirstUnrecordedMonth(simulation, area.id), area.versions[0].from) + monthsAhead;
      if (isRelief) area.reliefs[month] = RELIEF_YEN;
      else area.deductions[month] = CORRECT_DEDUCTION_YEN;
      return saveEditedAreaFile(
        simulation,
        area,
        `a ${isRelief ? "relief" : "deduction"} for ${formatMonthNumber(month)}`,
      );
    },
  },
  "a new area": {
    choices: { form: tariffFormArbitrary, ahead: fc.integer({ min: -1, max: 2 }) },
    play: (simulation, { form, ahead: monthsAhead }) =>
      !simulation.isTariffFileMissing &&
      simulation.createdAreaCount < 3 &&
      simulation.addArea(form, simulation.model.today.month + monthsAhead) &&
      simulation.deploy(),
  },
  "an area ends": {
    weight: 2,
    choices: { area: choiceIndexArbitrary, ahead: fc.nat(5) },
    async play(simulation, { area: choice, ahead: monthsAhead }) {
      const area = pickEditableArea(simulation, choice + 1);
      if (!area || area === simulation.areas[0]) return false;
      const until = Math.max(findFirstUnrecordedMonth(simulation, area.id) - 1, area.versions[0].from) + monthsAhead;
      const accept = () => Object.assign(area, { until, versions: area.versions.filter(({ from }) => from <= until) });
      await simulation.runGenchoAndCheckSite(`areas end ${area.id} --month ${formatMonthNumber(until)}`, { accept });
      await simulation.deploy();
    },
  },
  "an end is taken back": {
    async play(simulation) {
      const area = simulation.isTariffFileMissing
        ? undefined
        : simulation.areas.find(({ until }) => until !== undefined);
      if (!area) return false;
      // The model does not follow an area that resumes after it has missed a change of tax.
      if (simulation.model.folder.newTaxFrom < Infinity && !area.versions.at(-1).hasNewTax) return false;
      await simulation.runGenchoAndCheckSite(`areas end ${area.id} --undo`, {
        accept: () => Object.assign(area, { until: undefined }),
      });
      await simulation.deploy();
    },
  },
  "the export is imported again": {
    choices: { back: fc.nat(4) },
    async play(simulation, { back }) {
      const month = formatMonthNumber(simulation.model.today.month + 2 - back);
      const file = simulation.writeInputFile("", "xlsx").replace(".xlsx", "-areas.xlsx");
      if (
        simulation.isTariffFileMissing ||
        !(await simulation.runGenchoAndCheckSite(`areas export ${file} --month ${month}`)).json
      )
        return false;
      const { json, err } = await simulation.runGenchoAndCheckSite(
        `areas import ${file} --mend --from ${month} --dry-run`,
      );
      assert.deepEqual(
        json?.areas.flatMap(({ changes }) => changes),
        [],
        `the export is not the tariff: ${err}`,
      );
    },
  },
  "approval is required, or no longer": {
    play(simulation) {
      if (simulation.isTariffFileMissing) return false;
      simulation.model.folder.approval = !simulation.model.folder.approval;
      simulation.writeCompanyFiles();
      return simulation.deploy();
    },
  },
  "an area is withdrawn, or brought back": {
    weight: 2,
    choices: { area: choiceIndexArbitrary },
    play(simulation, { area: choice }) {
      const { withdrawn } = simulation.model;
      const published = simulation.areas
        .map(({ id }) => id)
        .filter((id) => simulation.site.files.has(`${id}/latest.json`));
      const id = pickByIndex([...published, ...published.filter((each) => withdrawn.has(each))], choice);
      return Boolean(id) && !simulation.isTariffFileMissing && setAreaWithdrawn(simulation, id, !withdrawn.has(id));
    },
  },
  "a remark is added": {
    play(simulation) {
      if (simulation.isTariffFileMissing) return false;
      simulation.model.folder.remarks[formatMonthNumber(simulation.model.today.month)] = "窓口の時間が変わります。";
      simulation.writeCompanyFiles();
      return simulation.deploy();
    },
  },
  "a customer asks for a bill": {
    needs: "laptop",
    choices: { area: choiceIndexArbitrary, month: choiceIndexArbitrary },
    play(simulation, { area: choice, month }) {
      const area = pickEditableArea(simulation, choice);
      return (
        Boolean(area) &&
        assertBillMatchesNotice(
          simulation,
          area,
          pickByIndex(simulation.model.listRecordedMonths(area.id).reverse(), month),
        )
      );
    },
  },
  "a bundle goes to the web host": {
    needs: "laptop",
    weight: 2,
    async play(simulation) {
      const file = simulation.writeInputFile("", "zip").replace(".zip", "-site.zip");
      let bundle = await simulation.runGenchoAndCheckSite(`bundle ${file}`);
      if (bundle.wasInterrupted) bundle = await simulation.runGenchoAndCheckSite(`bundle ${file} --all`);
      if (!bundle.json) return false;
      const files = bundle.json.file ? unzipSync(readFileSync(file)) : {};
      for (const [path, bytes] of Object.entries(files)) simulation.webHostFiles.set(path, bytes);
      for (const path of bundle.json.removed) simulation.webHostFiles.delete(path);
      const differing = [...simulation.site.files].filter(
        ([path, bytes]) => !bytes.equals(simulation.webHostFiles.get(path) ?? Buffer.of(0)),
      );
      assert.deepEqual(
        differing.map(([path]) => path),
        [],
        "the web host's site is not the local one",
      );
    },
  },
};
