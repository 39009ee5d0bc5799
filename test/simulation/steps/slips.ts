import assert from "node:assert/strict";
import { rmSync, truncateSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { fraction as f, multiply, rounded } from "../../support/fraction.ts";
import { RIGHT_DEDUCTION, versionIn } from "../model/tariff.ts";
import { iso, monthAt, need, textOf } from "../model/world.ts";
import { approve, correct, enter, firstOpenMonth, importTable, needsIn, retract } from "../work.ts";
import { changeFile, revise, revisionOf } from "./routine.ts";
import { any, openArea, pick } from "./step.ts";

/** A figure that is typed by hand, of a month that is just out or about to be. */
function typedFigure(life, { area: number, figure, ahead }) {
  const area = pick(life.areas, number);
  const month = life.model.today.month + ahead;
  const needs = versionIn(area, month) ? needsIn(area, [month]).reverse().slice(0, 4) : [];
  return pick(
    needs.filter(({ kind }) => kind !== "imports"),
    figure,
  );
}

const WHICH = { area: any, figure: any, ahead: fc.constantFrom(2, 2, 3, 1, 0) };

function times(life, figure, factor) {
  const unit = figure.kind === "average" ? "10" : "0.01";
  return { ...figure, value: rounded(multiply(life.model.world.figure(figure), f(factor)), `half-up ${unit}`) };
}

export const SLIPS = {
  "a figure is mistyped": {
    weight: 4,
    choices: { ...WHICH, size: fc.nat(3), beforeItIsDue: fc.boolean() },
    play(life, { size, beforeItIsDue, ...which }) {
      if (beforeItIsDue) life.model.today = { month: life.model.today.month + 1, day: 28 };
      life.tell(`  on ${life.day}`);
      const figure = typedFigure(life, which);
      const factors = figure?.kind === "average" ? ["1.02", "1.1", "1.5", "0.6"] : ["1.02", "1.6", "10", "0.1"];
      return Boolean(figure) && enter(life, [times(life, figure, factors[size])]);
    },
  },
  "a figure is typed under the next month": {
    choices: WHICH,
    play(life, which) {
      const figure = typedFigure(life, which);
      return Boolean(figure) && enter(life, [{ ...times(life, figure, "1"), month: figure.month + 1 }]);
    },
  },
  "an average is guessed": {
    choices: { fuel: fc.constantFrom("propane", "lng") },
    play(life, { fuel }) {
      const month = life.model.world.newestRelease(life.model.today) + 4;
      return enter(life, [times(life, need("average", fuel, month), "1.01")]);
    },
  },
  "a subsidy is given before tax, or before it is final": {
    choices: { isFinal: fc.boolean(), ahead: fc.nat(2) },
    play(life, { isFinal, ahead }) {
      const month = iso(life.model.today.month + ahead);
      const table = isFinal
        ? `支援額（税抜）\n検針月,支援単価\n${month},16.37`
        : `検針月,支援単価,備考\n${month},12.5,暫定`;
      return importTable(life, table, () => assert.fail("gencho took the figure as it stands"));
    },
  },
  "an import is taken back": {
    weight: 2,
    choices: { figure: any, isCutShort: fc.boolean() },
    play(life, { figure: number, isCutShort }) {
      const { model } = life;
      const all = life.areas.flatMap((area) => needsIn(area, model.monthsOf(area).slice(-3)));
      const entered = all.filter((each) => model.entriesOf(each).length > 0);
      const replaced = entered.filter((each) => model.entriesOf(each).length > 1);
      const figure = pick(replaced.length > 0 ? replaced : entered, number);
      if (figure && isCutShort) life.trouble = { kind: "lost", at: 1 };
      return Boolean(figure) && retract(life, figure);
    },
  },
  "a revision is mistyped": {
    weight: 2,
    choices: { area: any, ahead: fc.nat(1), slip: fc.constantFrom({ level: 300 }, { level: 9 }, { skew: 70 }) },
    play(life, { area: number, ahead, slip }) {
      const area = openArea(life, number);
      if (!area) return false;
      const version = revisionOf(life, area, ahead, 12);
      return revise(life, area, { ...version, level: version.level + (slip.level ?? 0), skew: slip.skew ?? 0 });
    },
  },
  "a deduction is mistyped": {
    choices: { area: any },
    play(life, { area: number }) {
      const area = openArea(life, number);
      if (!area) return false;
      const month = Math.max(firstOpenMonth(life, area.id), area.versions[0].from);
      area.deductions[month] = RIGHT_DEDUCTION * 10;
      return changeFile(life, area, `a deduction of ${textOf(f(area.deductions[month]))} for ${iso(month)}`);
    },
  },
  "a version is edited in place": {
    choices: { area: any },
    play(life, { area: number }) {
      const area = openArea(life, number);
      const version = area && versionIn(area, life.model.today.month + 1);
      if (!version || version.form.table === "none") return false;
      version.level += 15;
      return changeFile(life, area, `the prices from ${iso(version.from)} are 15 yen higher`);
    },
  },
  "she approves without looking": {
    weight: 2,
    async play(life) {
      const status = await life.status();
      const { area, held = [] } = status?.areas.find((each) => each.held.some(({ figures }) => figures)) ?? {};
      const month = held.findLast(({ figures }) => figures)?.month;
      return Boolean(month) && approve(life, area, [monthAt(month)]);
    },
  },
  "she corrects without looking": {
    async play(life) {
      const status = await life.status();
      const { area: id, differing = [] } = status?.areas.find((each) => each.differing.length > 0) ?? {};
      const area = life.model.folder.areas[id];
      const month = differing[0] && monthAt(differing[0].month);
      const hasFigures =
        area && versionIn(area, month) && needsIn(area, [month]).every((each) => life.model.accepted(each));
      return Boolean(hasFigures) && correct(life, id, [month]);
    },
  },
  "a file of the tariff folder is deleted": {
    onLaptop: true,
    choices: { file: any },
    async play(life, { file }) {
      if (life.lacksAFile || (await life.gencho("run", { repeats: true })).code !== 0) return false;
      const published = life.areas.filter(
        ({ id }) => life.model.recordedMonths(id).length > 0 && !life.model.withdrawn.has(id),
      );
      const name = pick(
        ["company.yaml", ...published.filter(({ until }) => !until).map(({ id }) => `areas/${id}.yaml`)],
        file,
      );
      life.tell(`  ${name} is deleted`);
      rmSync(join(life.office.tariffs, name));
      life.lacksAFile = true;
    },
  },
  "a file of the site is deleted, or emptied by a power cut": {
    onLaptop: true,
    choices: { file: fc.nat(), isCut: fc.boolean() },
    async play(life, { file, isCut }) {
      if (life.lacksAFile || (await life.gencho("run", { repeats: true })).code !== 0) return false;
      const path = pick(
        [...life.site.files.keys()].filter((each) => !/\/r\d+\//.test(each)),
        file,
      );
      const before = life.site.files.get(path);
      if (!path) return false;
      life.tell(`  ${path} is ${isCut ? "emptied" : "deleted"}`);
      (isCut ? truncateSync : rmSync)(join(life.office.site, path));
      life.site.forget((each) => each === path);
      await life.gencho("run", { repeats: true });
      // Of a withdrawn area, a restored ledger may not know every month. Those have only an empty table and a 掲載終了.
      const mayBeUnknown = life.wasRestored && life.model.withdrawn.size > 0 && !life.site.files.has(path);
      assert(mayBeUnknown || life.site.files.get(path)?.equals(before), `${path} was not drawn again as it was`);
    },
  },
};
