import assert from "node:assert/strict";
import { rmSync, truncateSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { multiply, roundFraction, toFraction } from "../../support/fraction.ts";
import {
  approveMonths,
  correctMonths,
  findFirstUnrecordedMonth,
  importCustomTable,
  importFigures,
  listFiguresNeededForMonths,
  retractLatestImport,
} from "../clerk-tasks.ts";
import { CORRECT_DEDUCTION_YEN, findVersionForMonth } from "../model/tariff.ts";
import { buildFigureNeed, formatFraction, formatMonthNumber, parseMonthNumber } from "../model/world.ts";
import { buildNextTariffVersion, importTariffChange, saveEditedAreaFile } from "./routine.ts";
import { choiceIndexArbitrary, pickByIndex, pickEditableArea } from "./step.ts";

/** Picks a figure that the clerk would type by hand, for a month whose figures are just out or about to be. */
function pickFigureToType(simulation, { area: choice, figure, ahead }) {
  const area = pickByIndex(simulation.areas, choice);
  const month = simulation.model.today.month + ahead;
  const needs = findVersionForMonth(area, month) ? listFiguresNeededForMonths(area, [month]).reverse().slice(0, 4) : [];
  return pickByIndex(
    needs.filter(({ kind }) => kind !== "imports"),
    figure,
  );
}

const FIGURE_CHOICES = {
  area: choiceIndexArbitrary,
  figure: choiceIndexArbitrary,
  ahead: fc.constantFrom(2, 2, 3, 1, 0),
};

function scaleTrueFigure(simulation, figure, factor) {
  const unit = figure.kind === "average" ? "10" : "0.01";
  return {
    ...figure,
    value: roundFraction(
      multiply(simulation.model.world.calculateTrueFigure(figure), toFraction(factor)),
      `half-up ${unit}`,
    ),
  };
}

export const CLERK_MISTAKE_STEPS = {
  "a figure is mistyped": {
    weight: 4,
    choices: { ...FIGURE_CHOICES, size: fc.nat(3), beforeItIsDue: fc.boolean() },
    play(simulation, { size, beforeItIsDue, ...figureChoice }) {
      if (beforeItIsDue) simulation.model.today = { month: simulation.model.today.month + 1, day: 28 };
      simulation.addToStory(`  on ${simulation.day}`);
      const figure = pickFigureToType(simulation, figureChoice);
      const factors = figure?.kind === "average" ? ["1.02", "1.1", "1.5", "0.6"] : ["1.02", "1.6", "10", "0.1"];
      return Boolean(figure) && importFigures(simulation, [scaleTrueFigure(simulation, figure, factors[size])]);
    },
  },
  "a figure is typed under the next month": {
    choices: FIGURE_CHOICES,
    play(simulation, figureChoice) {
      const figure = pickFigureToType(simulation, figureChoice);
      return (
        Boolean(figure) &&
        importFigures(simulation, [{ ...scaleTrueFigure(simulation, figure, "1"), month: figure.month + 1 }])
      );
    },
  },
  "an average is guessed": {
    choices: { fuel: fc.constantFrom("propane", "lng") },
    play(simulation, { fuel }) {
      const month = simulation.model.world.getNewestReleasedMonth(simulation.model.today) + 4;
      return importFigures(simulation, [scaleTrueFigure(simulation, buildFigureNeed("average", fuel, month), "1.01")]);
    },
  },
  "a subsidy is given before tax, or before it is final": {
    choices: { isFinal: fc.boolean(), ahead: fc.nat(2) },
    play(simulation, { isFinal, ahead }) {
      const month = formatMonthNumber(simulation.model.today.month + ahead);
      const table = isFinal
        ? `支援額（税抜）\n検針月,支援単価\n${month},16.37`
        : `検針月,支援単価,備考\n${month},12.5,暫定`;
      return importCustomTable(simulation, table, () => assert.fail("gencho took the figure as it stands"));
    },
  },
  "an import is taken back": {
    weight: 2,
    choices: { figure: choiceIndexArbitrary, isCutShort: fc.boolean() },
    play(simulation, { figure: choice, isCutShort }) {
      const { model } = simulation;
      const all = simulation.areas.flatMap((area) =>
        listFiguresNeededForMonths(area, model.listDueMonths(area).slice(-3)),
      );
      const entered = all.filter((each) => model.listFigureImports(each).length > 0);
      const replaced = entered.filter((each) => model.listFigureImports(each).length > 1);
      const figure = pickByIndex(replaced.length > 0 ? replaced : entered, choice);
      if (figure && isCutShort) simulation.pendingWriteFailure = { kind: "lost", at: 1 };
      return Boolean(figure) && retractLatestImport(simulation, figure);
    },
  },
  "a revision is mistyped": {
    weight: 2,
    choices: {
      area: choiceIndexArbitrary,
      ahead: fc.nat(1),
      slip: fc.constantFrom({ level: 300 }, { level: 9 }, { skew: 70 }),
    },
    play(simulation, { area: choice, ahead, slip: typo }) {
      const area = pickEditableArea(simulation, choice);
      if (!area) return false;
      const version = buildNextTariffVersion(simulation, area, ahead, 12);
      return importTariffChange(simulation, area, {
        ...version,
        level: version.level + (typo.level ?? 0),
        skew: typo.skew ?? 0,
      });
    },
  },
  "a deduction is mistyped": {
    choices: { area: choiceIndexArbitrary },
    play(simulation, { area: choice }) {
      const area = pickEditableArea(simulation, choice);
      if (!area) return false;
      const month = Math.max(findFirstUnrecordedMonth(simulation, area.id), area.versions[0].from);
      area.deductions[month] = CORRECT_DEDUCTION_YEN * 10;
      return saveEditedAreaFile(
        simulation,
        area,
        `a deduction of ${formatFraction(toFraction(area.deductions[month]))} for ${formatMonthNumber(month)}`,
      );
    },
  },
  "a version is edited in place": {
    choices: { area: choiceIndexArbitrary },
    play(simulation, { area: choice }) {
      const area = pickEditableArea(simulation, choice);
      const version = area && findVersionForMonth(area, simulation.model.today.month + 1);
      if (!version || version.form.table === "none") return false;
      version.level += 15;
      return saveEditedAreaFile(
        simulation,
        area,
        `the prices from ${formatMonthNumber(version.from)} are 15 yen higher`,
      );
    },
  },
  "she approves without looking": {
    weight: 2,
    async play(simulation) {
      const status = await simulation.readAndCheckStatus();
      const { area, held = [] } = status?.areas.find((each) => each.held.some(({ figures }) => figures)) ?? {};
      const month = held.findLast(({ figures }) => figures)?.month;
      return Boolean(month) && approveMonths(simulation, area, [parseMonthNumber(month)]);
    },
  },
  "she corrects without looking": {
    async play(simulation) {
      const status = await simulation.readAndCheckStatus();
      const { area: id, differing = [] } = status?.areas.find((each) => each.differing.length > 0) ?? {};
      const area = simulation.model.folder.areas[id];
      const month = differing[0] && parseMonthNumber(differing[0].month);
      const hasFigures =
        area &&
        findVersionForMonth(area, month) &&
        listFiguresNeededForMonths(area, [month]).every((each) => simulation.model.findAcceptedFigure(each));
      return Boolean(hasFigures) && correctMonths(simulation, id, [month]);
    },
  },
  "a file of the tariff folder is deleted": {
    needs: "laptop",
    choices: { file: choiceIndexArbitrary },
    async play(simulation, { file }) {
      if (
        simulation.isTariffFileMissing ||
        (await simulation.runGenchoAndCheckSite("run", { repeats: true })).code !== 0
      )
        return false;
      const published = simulation.areas.filter(
        ({ id }) => simulation.model.listRecordedMonths(id).length > 0 && !simulation.model.withdrawn.has(id),
      );
      const name = pickByIndex(
        ["company.yaml", ...published.filter(({ until }) => !until).map(({ id }) => `areas/${id}.yaml`)],
        file,
      );
      simulation.addToStory(`  ${name} is deleted`);
      rmSync(join(simulation.office.tariffs, name));
      simulation.isTariffFileMissing = true;
    },
  },
  "a file of the site is deleted, or emptied by a power cut": {
    needs: "laptop",
    choices: { file: fc.nat(), isCut: fc.boolean() },
    async play(simulation, { file, isCut }) {
      if (
        simulation.isTariffFileMissing ||
        (await simulation.runGenchoAndCheckSite("run", { repeats: true })).code !== 0
      )
        return false;
      const path = pickByIndex(
        [...simulation.site.files.keys()].filter((each) => !/\/r\d+\//.test(each)),
        file,
      );
      const before = simulation.site.files.get(path);
      if (!path) return false;
      simulation.addToStory(`  ${path} is ${isCut ? "emptied" : "deleted"}`);
      (isCut ? truncateSync : rmSync)(join(simulation.office.site, path));
      simulation.site.forgetFiles((each) => each === path);
      await simulation.runGenchoAndCheckSite("run", { repeats: true });
      // A restored ledger may not know every month of a withdrawn area. Such a month has only an empty table and a
      // withdrawal notice (掲載終了).
      const mayBeUnknown =
        simulation.wasRestored && simulation.model.withdrawn.size > 0 && !simulation.site.files.has(path);
      assert(mayBeUnknown || simulation.site.files.get(path)?.equals(before), `${path} was not drawn again as it was`);
    },
  },
};
